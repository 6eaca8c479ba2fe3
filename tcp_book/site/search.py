"""Lists the book's prose for the search page. ``book/_static/search`` does the searching."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_PASSAGES = {"title", "desc_signature", "paragraph", "caption", "row", "math_block"}
_FOLDED = {"numbers", "tag_hide-cell"}  # the tables behind the figures, and the solutions
_pages: dict[str, list[Any]] = {}


def collect(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Record each passage as [kind, anchor, pieces], and give it an anchor if it has none."""
    _pages[page] = []
    for number, passage in enumerate(_passages(doctree)):
        target = passage.parent if passage.tagname in ("title", "caption") else passage
        target["ids"] = target["ids"] or [f"passage-{number}"]
        _pages[page].append([passage.tagname, target["ids"][0], _pieces(passage)])


def _passages(node: Any) -> Iterator[Any]:
    if node.tagname in _PASSAGES:
        if node.tagname != "title" or node.parent.tagname == "section":  # not a box's title
            yield node
    elif isinstance(node, nodes.Element) and not _FOLDED & {*node["classes"]}:
        for child in node.children:
            yield from _passages(child)


def _pieces(passage: Any) -> list[tuple[str, str]]:
    """Each run of text with its style, such as "strong" or "math". "entry" starts a table cell."""
    pieces = []
    for node in passage.findall():
        if node.tagname == "entry":
            pieces.append(("entry", ""))
        elif isinstance(node, nodes.Text) and node.parent.tagname != "raw":
            pieces.append((node.parent.tagname, node.astext()))
    return pieces


def write(app: Sphinx) -> None:
    """As a script, since a page opened from disk may not fetch a file."""
    pages = [(page, _pages[page]) for page in app.env.collect_relations() if page in _pages]
    script = f"window.tcpPassages = {json.dumps(pages, separators=(',', ':'))};\n"
    Path(app.outdir, "_static/passages.js").write_text(script, encoding="utf-8")
