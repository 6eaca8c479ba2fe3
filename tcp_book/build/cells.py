"""What a build does to a notebook's cells, besides running them."""

from collections.abc import Mapping
from typing import Any

import nbformat

from .. import _records
from ..parameters.table import DEFAULTS

_FOLDED = {"hide-input", "remove-input", "hide-cell"}
NO_REMARKS = (
    "*This chapter's values have changed, so its remarks on the default figures are left out.*"
)


def tags(cell: Mapping[str, Any]) -> list[str]:
    return cell["metadata"].get("tags", [])


def declared(notebook: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The ``values`` that the notebook's parameters cell names."""
    assigned = set()
    for cell in notebook.cells:
        if "parameters" in tags(cell):
            for line in cell.source.splitlines():
                assigned.add(line.partition("=")[0].partition(":")[0].strip())
    return {name: value for name, value in values.items() if name in assigned}


def inject(notebook: Any, values: Mapping[str, Any]) -> None:
    """Set ``values`` after the parameters cell, one to a line.

    Papermill would do the same, but where black is installed it gives each number its own line.
    """
    if values:
        lines = ["# Parameters", *(f"{name} = {value!r}" for name, value in values.items())]
        cell = nbformat.v4.new_code_cell("\n".join(lines))
        cell.metadata.tags = ["injected-parameters"]
        cells = [cell for cell in notebook.cells if "injected-parameters" not in tags(cell)]
        place = 1 + next(i for i, cell in enumerate(cells) if "parameters" in tags(cell))
        notebook.cells = [*cells[:place], cell, *cells[place:]]


def fold(notebook: Any) -> None:
    """Have JupyterLab, which ignores the site's tags, fold away what the site does."""
    for cell in notebook.cells:
        if _FOLDED & {*tags(cell)}:
            cell.metadata.jupyter = {"source_hidden": True}
            if "hide-cell" in tags(cell):
                cell.metadata.jupyter["outputs_hidden"] = True
        else:
            cell.metadata.pop("jupyter", None)


def drop_remarks(notebook: Any) -> None:
    """Put one line in place of the remarks, if the chapter ran with any but the default values."""
    values = _records.summary(notebook)["parameters"]
    remarks = [cell for cell in notebook["cells"] if "remark" in tags(cell)]
    if remarks and any(value != DEFAULTS[name] for name, value in values.items()):
        remarks[0]["source"] = NO_REMARKS
        remarks[0]["metadata"]["tags"] = []
        notebook["cells"] = [cell for cell in notebook["cells"] if "remark" not in tags(cell)]
