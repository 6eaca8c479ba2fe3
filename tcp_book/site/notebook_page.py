"""Sets a notebook's computed prose, captions and tables as part of the page, not as outputs."""

import json
import re
from base64 import b64decode
from pathlib import Path
from typing import Any

from sphinx.errors import ExtensionError

from .. import _records
from .._markup import data_link, html_figure
from ..build.cells import REMARK_LABEL, drop_remarks
from . import banners
from .references import Page

Cell = dict[str, Any]


def rewrite(source: str, page: Page, figures: Path) -> str:
    """A notebook's JSON as the site should read it. Its figures are saved in ``figures``."""
    notebook, cells = json.loads(source), []
    drop_remarks(notebook)
    for number, cell in enumerate(notebook["cells"], 1):
        if cell["cell_type"] == "code":
            failed = any(output["output_type"] == "error" for output in cell["outputs"])
            if failed or (cell["execution_count"] is None and "".join(cell["source"]).strip()):
                raise ExtensionError(
                    f"{page.name}, cell {number}, has no good output; run tcp-book refresh"
                )
            cells += _set_cell(cell, page, figures)
        elif "remove-cell" not in cell["metadata"].get("tags", []):
            # A remark that is left is about this page's values, and needs no label.
            text = "".join(cell["source"]).removeprefix(REMARK_LABEL).lstrip("\n")
            cells.append(cell | {"source": page.myst(text)})
    if boxes := banners.both(_records.summary(notebook)["parameters"], _records.warnings(notebook)):
        title, _, rest = "".join(cells[0]["source"]).partition("\n")
        cells[0]["source"] = f"{title}\n\n{boxes}\n{rest}"
    for index, cell in enumerate(cells):
        cell["id"] = f"cell-{index}"
    return json.dumps(notebook | {"cells": cells})


def _set_cell(cell: Cell, page: Page, figures: Path) -> list[Cell]:
    tags = cell["metadata"].get("tags", [])
    if "hide-cell" in tags:  # a solution stays together, folded
        outputs = [_in_solution(output, page, figures) for output in cell["outputs"]]
        return [_with_prompt(cell | {"outputs": [x for x in outputs if x]}, "solution")]
    if {"injected-parameters", "stored-input"} & {*tags}:
        # A plan has thousands of numbers. The download keeps them all.
        source = re.sub(r"(?m)^(.{300}\S* ).+", r"\1...", "".join(cell["source"]))
        folded = cell | {"source": source, "metadata": {"tags": ["hide-cell"]}}
        return [_with_prompt(folded, "this build's values")]
    code: Cell = cell | {"outputs": []}
    what = next((tag for tag in tags if tag in ("parameters", "setup")), "code")
    result = [] if "remove-input" in tags else [_with_prompt(code, what)]
    for output in cell["outputs"]:
        record = _records.of(output)
        if "figure" in record:
            result.append(_figure(output, page, figures))
        elif "table_of" in record:
            result.append(_prose(_numbers(output, page)))
        elif record.get("prose"):
            result.append(_prose(page.myst(_records.markdown(output))))
        elif not record:
            result.append(_output_only(output, {}))
    return result


def _in_solution(output: dict[str, Any], page: Page, figures: Path) -> dict[str, Any] | None:
    """A figure here has no number, since the PDF moves the solutions to its end."""
    record = _records.of(output)
    if record.keys() & {"anchor_of", "caption_of"}:
        return None
    if "figure" in record:
        _save(output, figures)
        caption = page.myst(record["caption"])
        text = html_figure(record["figure"], record["alt"], caption, page.to_root)
    elif "table_of" in record:
        text = _numbers(output, page)
    elif record:
        text = page.myst(_records.markdown(output))
    else:
        return output
    return output | {"data": {"text/markdown": text}, "metadata": {}}


def _numbers(output: dict[str, Any], page: Page) -> str:
    opening = ":::{dropdown} Numbers behind the figure\n:class-container: numbers"
    return f"{opening}\n\n{page.myst(_records.markdown(output))}\n:::"


def _save(output: dict[str, Any], figures: Path) -> None:
    record = _records.of(output)
    name = record["figure"]
    figures.mkdir(parents=True, exist_ok=True)
    (figures / f"{name}.csv").write_text(record["csv"], encoding="utf-8")
    (figures / f"{name}.png").write_bytes(b64decode("".join(output["data"]["image/png"])))


def _figure(output: dict[str, Any], page: Page, figures: Path) -> Cell:
    _save(output, figures)
    record = _records.of(output)
    name = record["figure"]
    caption = f"{page.myst(record['caption'])} {data_link(name, page.to_root)}"
    options = {
        "image": {"alt": record["alt"], "width": "680px"},
        "figure": {"name": f"fig-{name}", "caption": caption},
    }
    return _output_only(output | {"metadata": {}}, options)


def _prose(text: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def _output_only(output: dict[str, Any], options: dict[str, Any]) -> Cell:
    metadata = {"tags": ["remove-input"], "mystnb": options}
    return {
        "cell_type": "code",
        "execution_count": None,
        "metadata": metadata,
        "source": "pass",  # myst-nb drops a cell with no source
        "outputs": [output],
    }


def _with_prompt(cell: Cell, what: str) -> Cell:
    prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
    return cell | {"metadata": cell["metadata"] | {"mystnb": prompts}}
