// Cuts the passages that tcp_book/site/search.py lists into sentences, and text into words.
window.tcpSentences = (() => {
  "use strict";
  const GREEK = {
    α: "alpha", β: "beta", γ: "gamma", δ: "delta", ε: "epsilon", θ: "theta", κ: "kappa", λ: "lambda",
    μ: "mu", µ: "mu", π: "pi", ρ: "rho", σ: "sigma", τ: "tau", φ: "phi", χ: "chi", ω: "omega",
  };
  const WORD = /[\p{L}\p{N}_]+(?:\.\d+)?|\//gu; // with the stroke, α/β is not “α, β”
  const FULL_STOP = /(?<=[.?!][”)]?\s)(?<!\b(?:Eqs?|Figs?|al|e\.g|i\.e|vs|[A-Z])\.\s)(?![a-z(\s])/;
  const stemmer = new Stemmer(); // Sphinx's, from language_data.js

  // One spelling for γ and gamma, for Källman and Kallman, for tumour and tumor, and for fraction and fractions.
  function stem(word) {
    const latin = word.toLowerCase().replace(/./g, (letter) => GREEK[letter] ?? letter).normalize("NFKD").replace(/\p{M}/gu, "");
    return stemmer.stemWord(latin.replace(/(?<=...)our(?=s?$)/, "or").replace(/(?<=...)is(?=e[ds]?$|ing$|ation)/, "iz"));
  }

  const words = (text) => (text.match(WORD) ?? []).map(stem);

  // TeX as a reader would type it: D_{50} is D50, and \text{BED} is BED. Of the commands, only letters stay.
  function spoken(tex) {
    const isLetter = (name) => Object.values(GREEK).includes(name.toLowerCase());
    return tex.replace(/\\([a-z]+)/gi, (_, name) => (isLetter(name) ? ` ${name}` : " ")).replace(/_\{?(?=\d)/g, "").replace(/_/g, " ");
  }

  // A piece is [style, text].
  const plain = (pieces) => pieces.map(([style, text]) => (style === "math" ? spoken(text) : text)).join("");

  function split(pieces) {
    const sentences = [[]];
    for (const [style, text] of pieces) {
      // A sentence may end with a piece, as after a bold opening.
      if (/[.?!]$/.test(sentences.at(-1).at(-1)?.[1] ?? "") && /^\s+(?![a-z(\s])/.test(text)) sentences.push([]);
      const parts = ["math", "literal"].includes(style) ? [text] : text.split(FULL_STOP);
      for (const [i, part] of parts.entries()) {
        if (i > 0) sentences.push([]);
        sentences.at(-1).push([style, part]);
      }
      if (/[.?!]\s$/.test(text)) sentences.push([]);
    }
    return sentences.filter((each) => plain(each).trim());
  }

  // A displayed equation is part of the sentence that leads to it, and of any that carries on after it.
  function withEquations(passages) {
    const joined = [];
    let afterEquation = false;
    for (const [kind, anchor, pieces] of passages) {
      const text = pieces.map((piece) => piece[1]).join("").trim();
      const before = joined.at(-1);
      if (kind === "math_block") {
        const formula = /\\begin|\\\\|\\q?quad|&/.test(text) ? ["", `…${text.match(/[.,]?(?=\s*(\\end\S+)?$)/)[0]}`] : ["math", text];
        if (before?.kind === "paragraph") before.pieces.push(["", " "], formula);
      } else if (afterEquation && kind === "paragraph" && /^[a-z]/.test(text)) before.pieces.push(["", " "], ...pieces);
      else joined.push({ kind, anchor, pieces: [...pieces] });
      afterEquation = kind === "math_block";
    }
    return joined;
  }

  // A row of a table is one sentence, which names its first cell and then gives those with words.
  function rowAsSentence(pieces) {
    const cells = [];
    for (const piece of pieces) {
      if (piece[0] === "entry") cells.push([]);
      else cells.at(-1).push(piece);
    }
    const [first, ...others] = cells;
    const told = others.filter((cell) => cell.length);
    return { term: plain(first), pieces: [...first, ...told.flatMap((cell, i) => [["", i ? "; " : ": "], ...cell])] };
  }

  // The terms that a sentence sets in one style. A bold opening is a label, and defines nothing.
  const styled = (pieces, wanted) => pieces.filter(([style, text]) => style === wanted && !/[.?:]$/.test(text)).map(([, text]) => text);

  // "**equivalent uniform dose**" is also found as EUD.
  function initials(terms) {
    const letters = terms.map((term) => (term.match(/\p{L}+/gu) ?? []).map((word) => word[0]).join(""));
    return letters.filter((each) => each.length > 2);
  }

  function sentence({ pieces, term }, section, kind, anchor) {
    const text = plain(pieces);
    const bold = styled(pieces, "strong");
    const short = initials(bold);
    return {
      section, kind, anchor, pieces, term, text,
      words: words(`${text} ${short.join(" ")}`), bold: [...bold, ...short], italic: styled(pieces, "emphasis"),
    };
  }

  // Every section of the book, in order, with its sentences. Each entry of the API reference is one.
  function ofBook(pages) {
    const sections = [];
    for (const [page, passages] of pages) {
      let section;
      for (const { kind, anchor, pieces } of withEquations(passages)) {
        if (kind === "title" || kind === "desc_signature") {
          const isApi = kind !== "title";
          const heading = isApi ? [["literal", anchor]] : pieces;
          section = { page, title: section?.title ?? heading, heading, words: words(plain(heading)), isApi, anchor, sentences: [] };
          sections.push(section);
        } else if (section) {
          const found = kind === "row" ? [rowAsSentence(pieces)] : split(pieces).map((pieces) => ({ pieces }));
          section.sentences.push(...found.map((each) => sentence(each, section, kind, section.isApi ? section.anchor : anchor)));
        }
      }
    }
    return sections.filter(({ sentences }) => sentences.length);
  }

  return { WORD, stem, words, ofBook };
})();
