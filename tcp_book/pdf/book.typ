// The look of the PDF, its title page and its contents. Pandoc writes body.typ.

#import "parts.typ": blue, grey
#let (title, author, version) = sys.inputs

#set document(title: title, author: author, date: none) // so the same site gives the same bytes
#set page(paper: "a4", margin: (x: 2.6cm, y: 2.5cm))
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 11pt, lang: "en", region: "gb")
#set text(overhang: false, hyphenate: false) // whole words, which a search can find
#set par(justify: true, leading: 0.6em, spacing: 1.05em)
#set math.mat(column-gap: 1em)
#set smartquote(enabled: false)
#show link: set text(fill: blue)

// A reader's name for something may be longer than a line.
#let break-anywhere(word) = word.text.clusters().map(box).join()
#show regex("[^ ]{50,}"): break-anywhere

// The levels are parts, chapters, sections and subsections.
#show heading: set par(justify: false)
#show heading: set text(size: 11pt)
#show heading: set block(above: 1.7em, below: 0.9em)
#show heading.where(level: 1): set text(size: 12pt, weight: "regular", fill: grey)
#show heading.where(level: 1): smallcaps
#show heading.where(level: 2): set text(size: 21pt)
#show heading.where(level: 2): set block(above: 0.6em)
#show heading.where(level: 3): set text(size: 13.5pt)

#show raw: set text(font: ("DejaVu Sans Mono", "DejaVu Sans"))
#show raw.where(block: true): it => block(
  width: 100%,
  inset: 0.8em,
  fill: luma(246),
  breakable: it.lines.len() > 20,
  { set par(justify: false); it },
)

// Pandoc puts each table in a figure.
#show figure: set block(breakable: true)
#set table(inset: (x: 0.55em, y: 0.45em), stroke: (_, y) => (bottom: 0.4pt + luma(190)))
#set table.hline(stroke: 0.7pt)
#set table.cell(breakable: false)
#show table.cell.where(y: 0): strong
#show table: it => {
  // Nothing may run into the next column: the type shrinks, and a very long word breaks anywhere.
  let columns = it.columns.len()
  set text(size: calc.min(9pt, 72pt / columns), hyphenate: columns > 6)
  show regex("[^ ]{22,}"): break-anywhere
  set par(justify: false, leading: 0.5em)
  // Only a table of many rows may run on to the next page.
  block(breakable: it.children.len() > 9 * columns, align(left, it))
}

#page({
  set par(justify: false)
  v(5cm)
  text(size: 30pt, weight: "bold", title)
  parbreak()
  text(size: 14pt, author)
  v(1fr)
  [
    *The paper.* For the model and the final-value method, cite: Andrew Dhawan, Kamran Kaveh,
    Mohammad Kohandel and Siv Sivaloganathan (2014). Stochastic model for tumor control probability:
    effects of cell cycle and (a)symmetric proliferation. _Theoretical Biology and Medical
    Modelling_ 11, 49. #link("https://doi.org/10.1186/1742-4682-11-49")[doi:10.1186/1742-4682-11-49]

    *This book.* For the book or its software, cite also: The tcp-core contributors. _tcp-core: a
    reproducible companion to a stochastic model of tumour control probability_, version #version.
    The paper’s authors did not write it and have not endorsed it.

    *Licence.* Copyright © 2026 The tcp-core contributors. The book and its software are free to
    use, copy and change under the MIT License, and come with no warranty.

    *The website* that was built with this file also has the live explorer, the manual, the
    notebooks with all their code, and the data behind each figure.
  ]
})

#set page(numbering: "1", header: context {
  let chapters = query(heading.where(level: 2)).filter(it => it.location().page() <= here().page())
  if chapters != () and chapters.last().location().page() < here().page() {
    align(right, text(size: 9pt, fill: grey, chapters.last().body))
  }
})

// Typst's own entries hold an invisible character, which spoils the digits in copied text.
#show outline.entry: it => {
  let row(fill) = link(it.element.location(), {
    set text(fill: black)
    [#it.body() #box(width: 1fr, fill) #it.page()]
  })
  if it.level == 1 {
    block(sticky: true, above: 1.5em, below: 0.8em, text(fill: grey, smallcaps(it.body())))
  } else if it.level == 2 {
    block(above: 0.9em, below: 0.55em, strong(row(none)))
  } else {
    block(spacing: 0.5em, inset: (left: 1.2em), text(size: 10pt, row(repeat(gap: 0.4em)[.])))
  }
}
#block(below: 1.5em, text(size: 21pt, weight: "bold")[Contents])
#outline(title: none, depth: 3)

#include "body.typ"
