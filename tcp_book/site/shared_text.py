"""What the prose pages take from the executed notebooks, as MyST substitutions."""

import json
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from .. import _records, sources
from .._markup import html_figure, markdown_table
from ..parameters.describe import as_markdown
from ..parameters.table import PARAMETERS
from . import banners
from .references import Page, equation_anchors


def executed_notebooks(app: Sphinx) -> dict[str, Any]:
    """Each notebook, by the name of its page."""
    root = Path(app.srcdir)
    stems = sources.notebooks(root).values()
    paths = {stem.as_posix(): root / f"{stem}.ipynb" for stem in stems}
    return {name: json.loads(path.read_bytes()) for name, path in paths.items() if path.exists()}


def built_with(notebooks: dict[str, Any], key: str) -> dict[str, Any]:
    return _records.merged({name: _records.summary(nb) for name, nb in notebooks.items()}, key)


def anchor_homes(notebooks: dict[str, Any]) -> dict[str, str]:
    """The page that holds each equation's and each figure's anchor."""
    homes: dict[str, str] = {}
    for page, notebook in notebooks.items():
        anchors = [f"fig-{name}" for name in _records.summary(notebook)["figures"]]
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                anchors += equation_anchors("".join(cell["source"]))
        homes |= dict.fromkeys(anchors, page)
    return homes


def substitutions(notebooks: dict[str, Any], homes: dict[str, str]) -> dict[str, str]:
    values, versions = built_with(notebooks, "parameters"), built_with(notebooks, "versions")
    doubts = _records.warnings(*notebooks.values())
    text = {
        "changes": banners.both(values, doubts),
        "changed_values": banners.changed_values(values),
        "warnings": banners.warnings(doubts),
        "seed": str(values.get("seed")),
        "versions": markdown_table(["Software", "Version"], list(versions.items())),
        "parameters": _parameter_table(values),
    }
    page = Page("book/index", homes)  # or any page beside it
    for origin, notebook in notebooks.items():
        for name, quote in _records.quotes(notebook).items():
            text[name] = page.myst(quote, written_in=origin)
        for record in map(_records.of, _records.outputs(notebook)):
            if name := record.get("figure", ""):
                caption = page.myst(record["caption"], written_in=origin)
                text[f"figure_{name}"] = html_figure(name, record["alt"], caption, page.to_root)
    return text | {"own_results": _own_results(values, text)}


def _own_results(values: dict[str, Any], text: dict[str, str]) -> str:
    parts = []
    for answer in _records.answers(values, text):
        if answer.title:
            parts.append(f"**{answer.title}**")
        quotes = "\n\n".join(text[name] for name in answer.quotes)
        parts.append(f"{quotes} [Read the chapter.](../notebooks/{answer.chapter}.ipynb)")
        parts.append(text.get(f"figure_{answer.figure}", ""))
    return "\n\n".join(parts)


def _parameter_table(values: dict[str, Any]) -> str:
    rows = []
    for name, (default, unit, meaning, _, allowed) in PARAMETERS.items():
        value = as_markdown(name, values.get(name, default))
        rows.append([f"`{name}`", meaning, unit, value, allowed])
    return markdown_table(["Name", "Meaning", "Unit", "This build", "Allowed"], rows)
