"""Sets a notebook's computed prose, captions and tables as part of the page, not as outputs."""

import json
from base64 import b64decode
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from .. import records
from ..markup import data_link
from ..parameters import describe_changes

Cell = dict[str, Any]


def changes_banner(values: dict[str, Any]) -> str:
    changes = describe_changes(values)
    title = "Built with changed values"
    return changes and f":::{{admonition}} {title}\n:class: important\n\n{changes}\n:::"


def rewrite(app: Sphinx, docname: str, source: list[str]) -> None:
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        return
    notebook, cells = json.loads(source[0]), []
    for number, cell in enumerate(notebook["cells"], 1):
        if cell["cell_type"] != "code":
            cells.append(cell)
            continue
        failed = any(output["output_type"] == "error" for output in cell["outputs"])
        if failed or (cell["execution_count"] is None and "".join(cell["source"]).strip()):
            raise ExtensionError(
                f"{docname}, cell {number}, has no good output; run tcp-book refresh"
            )
        cells += _set_cell(cell, Path(app.outdir, "figures"), "../" * docname.count("/"))
    if banner := changes_banner(records.summary(notebook)["parameters"]):
        title, _, rest = "".join(cells[0]["source"]).partition("\n")
        cells[0]["source"] = f"{title}\n\n{banner}\n{rest}"
    for index, cell in enumerate(cells):
        cell["id"] = f"cell-{index}"
    source[0] = json.dumps(notebook | {"cells": cells})


def _set_cell(cell: Cell, figures: Path, to_root: str) -> list[Cell]:
    tags = cell["metadata"].get("tags", [])
    if "hide-cell" in tags:  # a solution stays together, folded
        return [_with_prompt(cell, "solution")]
    if "injected-parameters" in tags:
        return [_with_prompt(cell | {"metadata": {"tags": ["hide-cell"]}}, "this build's values")]
    code: Cell = cell | {"outputs": []}
    result = [] if "remove-input" in tags else [_with_prompt(code, "code")]
    for output in cell["outputs"]:
        record = records.of(output)
        if "figure" in record:
            figures.mkdir(parents=True, exist_ok=True)
            name = record["figure"]
            (figures / f"{name}.csv").write_text(record["csv"], encoding="utf-8")
            (figures / f"{name}.png").write_bytes(b64decode("".join(output["data"]["image/png"])))
            link = data_link(name, to_root)
            options = {
                "image": {"alt": record["alt"], "width": "680px"},
                "figure": {"name": f"fig-{name}", "caption": f"{record['caption']} {link}"},
            }
            result.append(_output_only(output | {"metadata": {}}, options))
        elif "table_of" in record:
            opening = ":::{dropdown} Numbers behind the figure\n:class-container: numbers"
            result.append(_prose(f"{opening}\n\n{records.markdown(output)}\n:::"))
        elif record.get("prose"):
            result.append(_prose(records.markdown(output)))
        elif not record:
            result.append(_output_only(output, {}))
    return result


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
