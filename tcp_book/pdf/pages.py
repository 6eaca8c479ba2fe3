"""Joins the site's pages into one plain HTML document, without what only a screen can use.

Numbers are copied from the pages, never counted again, so they are the site's. An element made by
``_call`` becomes a call to the function of that name in ``parts.typ``.
"""

import posixpath
import re
import shutil
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from statistics import mean
from typing import Any
from urllib.parse import unquote, urlsplit

import yaml
from bs4 import BeautifulSoup, Tag

from .. import BuildError

MANUAL = "book/manual/"
EXPLORER_PICTURE = "book/explorer.png"
SOLUTIONS = "solutions-to-the-exercises"  # the name of the one page that the site does not have
SCREEN_ONLY = (
    "script, style, svg, .headerlink, .toctree-wrapper, .bibtex-citation, p:has(a.pdf-link), "
    ".how-to-run, .paper-figures img, details.numbers, details.hide, figcaption a[download]"
)
HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
# Widths in a table, in characters. book.typ breaks any longer word.
LINE, PADDING, LONGEST_WORD = 100, 3, 21


def as_one_document(site: Path, sources: Path, work: Path) -> str:
    """The HTML of the whole book. Its images are copied into ``work``."""
    toc = yaml.safe_load((sources / "_toc.yml").read_bytes())
    parts = {name: part for name, part in _listed(toc, site) if not name.startswith(MANUAL)}
    pages = {name: _read(site, name) for name in parts}
    solutions = _new("div")
    for name, page in pages.items():
        _set_explorer(page, sources / EXPLORER_PICTURE, work)
        _set_images(page, site, name, work)
        _qualify_links(page, name)
        solutions.extend(_take_solutions(page, name))
    if solutions.contents:
        note = _call("aside", "The code that computes each solution is in the chapter's notebook.")
        title = _new("h1", "Solutions to the exercises", id=SOLUTIONS)
        pages[SOLUTIONS], parts[SOLUTIONS] = _new("div", title, note, solutions), "Appendix"

    book, part = _new("div"), ""
    for name, page in pages.items():
        for unwanted in page.select(SCREEN_ONLY):
            unwanted.extract()
        for heading in page.find_all(HEADINGS):  # the first level is for the parts
            heading.name = f"h{min(int(heading.name[1]) + 1, 6)}"
        book.append(_call("new-page"))
        if parts[name] not in (part, ""):
            part = parts[name]
            book.append(_new("h1", part))
        book.append(page)
    _set_maths(book)
    _set_blocks(book)
    for table in book.select("table:not(:has(colgroup))"):
        _set_columns(table)
    _set_links(book)
    return str(book)


def _listed(entry: dict[str, Any], site: Path, part: str = "") -> Iterator[tuple[str, str]]:
    """Each page under an entry of the table of contents, with the caption of its part."""
    part = entry.get("caption", part)
    if name := entry.get("root", entry.get("file")):
        yield re.sub(r"\.(md|ipynb|rst|py)$", "", name), part
    if "glob" in entry:
        for path in sorted(site.glob(f"{entry['glob']}.html")):
            yield path.relative_to(site).with_suffix("").as_posix(), part
    for key in ("parts", "chapters", "sections"):
        for child in entry.get(key, []):
            yield from _listed(child, site, part)


def _read(site: Path, name: str) -> Tag:
    path = site / f"{name}.html"
    html = path.read_text("utf-8") if path.exists() else ""
    article = re.search(r'<article class="bd-article.*</article>', html, re.S)
    if article is None:
        raise BuildError(f"the PDF needs {name}, which is in _toc.yml but not in the site")
    # Most of a page's tags colour its code, which Typst does itself, and they are slow to parse.
    html = re.sub(r"(?s)<pre>.*?</pre>", lambda pre: re.sub("</?span.*?>", "", pre[0]), article[0])
    return _new("div", *BeautifulSoup(html, "html.parser").contents)


def _set_explorer(page: Tag, picture: Path, work: Path) -> None:
    for explorer in page.select("[data-explorer]"):
        if picture.exists():
            image = _new("img", src=_copied(picture, work), **{"data-ready": ""})
            caption = "A picture of the explorer, with example values. On the website it is live."
            explorer.replace_with(_new("figure", image, _new("figcaption", caption)))
        else:
            explorer.replace_with(_call("aside", "The explorer is on the website."))


def _set_images(page: Tag, site: Path, name: str, work: Path) -> None:
    for image in page.select("img:not([data-ready])"):
        address = urlsplit(str(image["src"]))
        if address.scheme or address.netloc:  # nothing is fetched
            image.replace_with(f"[{image.get('alt') or 'An image on the website'}]")
            continue
        path = (site / name).parent / unquote(address.path)
        if path.with_suffix(".svg").exists():
            path = path.with_suffix(".svg")
        if not path.exists():
            raise BuildError(f"{name} shows the image {address.path}, which is not in the site")
        image.attrs = {"src": _copied(path, work)}


def _copied(image: Path, work: Path) -> str:
    name = f"{len(list(work.iterdir()))}-{re.sub(r'[^a-zA-Z0-9.]', '_', image.name)}"
    shutil.copyfile(image, work / name)
    return name


def _qualify_links(page: Tag, name: str) -> None:
    """Two pages may use the same id, so each becomes "page#id", and a page's own is "page#"."""
    for element in page.select("[id]"):
        element["id"] = f"{name}#{element['id']}"
    for title in page.select("h1", limit=1):
        title["id"] = f"{name}#"
    for link in page.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if not address.scheme:
            path = posixpath.normpath(posixpath.join(posixpath.dirname(name), address.path))
            target = unquote(path).removesuffix(".html") if address.path else name
            link["data-to"] = f"{target}#{unquote(address.fragment)}"


def _take_solutions(page: Tag, name: str) -> list[Tag]:
    """Remove the solutions and return them, with a link each way between exercise and solution."""
    taken, exercise = [], "Exercise"
    for number, element in enumerate(page.select("p > strong:first-child, .tag_hide-cell")):
        if element.name == "strong":
            if element.text.startswith("Exercise"):
                exercise = element.text.rstrip(".")
        elif output := element.select_one(".cell_output"):
            there, here = f"{name}#solution:{number}", f"{name}#exercise:{number}"
            back = _new("a", exercise, **{"data-to": here})
            taken += [_call("solution", back, id=there), output.extract()]
            forward = _new("a", "Solution", **{"data-to": there, "data-with-page": ""})
            element.replace_with(_call("aside", forward, id=here))
        elif "this build" in element.text:  # the cell of values that papermill added
            note = "These are the defaults. Any changes are listed at the start of the chapter."
            element.replace_with(_call("aside", note))
    if taken and (title := page.select_one("h1")):
        taken.insert(0, _new("h2", title.text.removesuffix("#")))
    return taken


def _set_maths(book: Tag) -> None:
    for maths in book.select(".math"):
        number = "".join(label.extract().text for label in maths.select(".eqno"))
        tex = re.sub(r"^\\[(\[]|\\[)\]]$", "", maths.text.strip())
        if maths.name == "span":
            maths.replace_with(_new("script", tex, type="math/tex"))
        else:
            formula = _new("script", tex, type="math/tex; mode=display")
            _become(maths, _call("equation", formula, number))


def _set_blocks(book: Tag) -> None:
    for code in book.select("pre"):
        is_python = code.find_parent(class_=re.compile("highlight-i?python"))
        plain = _new("code", code.text.rstrip())
        code.replace_with(_new("pre", plain, **{"class": "python" if is_python else ""}))
    for figure in book.select("figure"):
        for number in figure.select(".caption-number"):
            number.name = "strong"
        caption = [part.extract() for part in figure.select("figcaption")]
        for part in caption:
            part.name = "div"
        _become(figure, _call("illustration", _new("div", *figure.contents), _new("div", *caption)))
    for box in book.select("div.admonition"):
        title = "".join(part.extract().text for part in box.select(":scope > .admonition-title"))
        kind = "warning" if {"warning", "important"} & set(box["class"]) else "note"
        _become(box, _call(kind, title, _new("div", *box.contents)))
    for entry in book.select("div.citation"):
        number = "".join(label.extract().text for label in entry.select(".label"))  # type: ignore
        _become(entry, _call("reference", number, _new("div", *entry.contents)))
    for reference in book.select(".std-numref"):
        reference.string = reference.text.replace(" ", "\u00a0")


def _set_columns(table: Tag) -> None:
    """In a table that must wrap, each column gets its longest word, and a share of the rest."""
    for paragraph in table.select("td > p:only-child, th > p:only-child"):
        paragraph.unwrap()  # or pandoc gives all the columns one width
    rows = [[cell.text for cell in row.find_all(["td", "th"])] for row in table.find_all("tr")]
    columns = list(zip_longest(*rows, fillvalue=""))
    if sum(max(map(len, column)) + PADDING for column in columns) <= LINE:
        return
    least, wanted = [], []
    for column in columns:
        word = max(map(len, " ".join(column).split(" ")))
        least.append(min(word, LONGEST_WORD) + PADDING)
        wanted.append(max(mean(map(len, column)) - word, 1))
    spare = max(LINE - sum(least), 0)
    widths = [low + spare * more / sum(wanted) for low, more in zip(least, wanted, strict=True)]
    shares = [_new("col", style=f"width: {width / sum(widths):.1%}") for width in widths]
    table.insert(0, _new("colgroup", *shares))


def _set_links(book: Tag) -> None:
    """Point each link at a label. One to a file, or to a page that is left out, keeps its words."""
    targets = {str(element["id"]): element for element in book.select("[id]")}
    for element in targets.values():
        del element["id"]
    labels: dict[str, str] = {}
    for link in book.select("a[data-to]"):
        name = str(link["data-to"])
        if name not in targets:
            name = name.partition("#")[0] + "#"
        if name not in targets:
            link.attrs, link.name = {}, "span"
            continue
        link["href"] = "#" + labels.setdefault(name, f"link-{len(labels)}")
    for name, label in labels.items():
        target = targets[name]
        if target.name == "section":
            target = target.find(HEADINGS) or target
        if target.has_attr("data-call") or (target.name in HEADINGS and not target.has_attr("id")):
            target["id"] = label
        else:
            target.insert_before(_new("span", id=label))


def _new(name: str, /, *children: Any, **attributes: str) -> Tag:
    tag = Tag(name=name, attrs=attributes, is_xml=False)  # unless told, it searches to find out
    tag.extend(list(children))
    return tag


def _call(function: str, *arguments: Any, **attributes: str) -> Tag:
    children = [_new("div", argument) for argument in arguments]
    return _new("div", *children, **{"data-call": function}, **attributes)


def _become(old: Tag, new: Tag) -> None:
    if old.has_attr("id"):
        new["id"] = old["id"]
    old.replace_with(new)
