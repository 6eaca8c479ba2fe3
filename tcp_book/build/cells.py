"""What a build does to a notebook's cells, besides running them."""

import ast
import re
from collections.abc import Mapping, Sequence
from typing import Any

import nbformat

from .. import UsageError, _records
from ..parameters.doubts import Doubt
from ..parameters.stored import as_code
from ..parameters.table import DEFAULTS

_FOLDED = {"hide-input", "remove-input", "hide-cell"}
_LONGEST_VALUE = 100  # characters
_STORED_INPUT = """# What tcp-book read from your input, for the parameters below.
from tcp_book.chapter import Stored
"""
REMARK_LABEL = "*At the default values:*"
NO_REMARKS = (
    "*This chapter's values have changed, so its remarks on the default figures are left out.*"
)


def tags(cell: Mapping[str, Any]) -> list[str]:
    return cell["metadata"].get("tags", [])


def _assignments(notebook: Any) -> list[tuple[Any, str, ast.expr]]:
    """Each parameter's cell, name and value, from the last to the first."""
    found = []
    for cell in notebook.cells:
        if {"parameters", "injected-parameters"} & {*tags(cell)}:
            for line in _statements(cell):
                match line:
                    case ast.Assign([ast.Name(name)], value):
                        found.append((cell, name, value))
                    case ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                        found.append((cell, name, value))
    return found[::-1]


def _statements(cell: Any) -> list[ast.stmt]:
    try:
        return ast.parse(re.sub(r"(?m)^[%!]", "#", cell.source)).body  # less IPython's magics
    except SyntaxError as error:
        raise UsageError(f"a parameters cell is not valid Python: {error.text or error}") from None


def declared(notebook: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The ``values`` that the notebook's parameters cell names."""
    names = {name for _, name, _ in _assignments(notebook)}
    return {name: value for name, value in values.items() if name in names}


def inject(notebook: Any, values: Mapping[str, Any]) -> None:
    """Write ``values`` into the parameters cell, where an edit or papermill can change any one.

    A bulky value goes in a folded cell before it, and so does one that papermill would misread.
    """
    # A notebook that does not check its parameters needs each in its standard form.
    checks = any("read_parameters(" in cell.source for cell in notebook.cells)
    texts, folded = {name: as_code(value, checks) for name, value in values.items()}, []
    if checks and values.get("cell_density"):  # it works these out afresh
        texts |= {"course_n_a": "None", "course_n_q": "None"}
    for name in values:
        if len(texts[name]) > _LONGEST_VALUE or "=" in texts[name]:
            folded.append(f"your_{name} = {texts[name]}")
            texts[name] = f"your_{name}"
    for cell, name, old in _assignments(notebook):
        if name in texts:
            lines = cell.source.encode().splitlines(keepends=True)  # ast counts in bytes
            start = len(b"".join(lines[: old.lineno - 1])) + old.col_offset
            end = len(b"".join(lines[: (old.end_lineno or 1) - 1])) + (old.end_col_offset or 0)
            source = b"".join(lines)
            cell.source = source[:start].decode() + texts[name] + source[end:].decode()
    if folded:
        cell = nbformat.v4.new_code_cell("\n".join([_STORED_INPUT, *folded]))
        cell.metadata.update(tags=["hide-input", "stored-input"], jupyter={"source_hidden": True})
        notebook.cells.insert(notebook.cells.index(_assignments(notebook)[-1][0]), cell)


def add_warnings(notebook: Any, doubts: Sequence[Doubt]) -> None:
    """Those about the notebook's parameters that it could not raise, as they involve others."""
    raised = _records.warnings(notebook)
    for cell, name, _ in _assignments(notebook):
        for doubt in doubts:
            if doubt.parameter == name and str(doubt) not in raised:
                text = f"InputWarning: {doubt}\n"
                cell.outputs.append(nbformat.v4.new_output("stream", name="stderr", text=text))


def folding(cell: Any) -> dict[str, bool]:
    """What JupyterLab, which ignores the site's tags, needs to fold away what the site does."""
    if "hide-cell" in tags(cell):
        return {"source_hidden": True, "outputs_hidden": True}
    return {"source_hidden": True} if _FOLDED & {*tags(cell)} else {}


def drop_remarks(notebook: Any) -> None:
    """Put one line in place of the remarks, if the chapter ran with any but the default values."""
    values = _records.summary(notebook)["parameters"]
    remarks = [cell for cell in notebook["cells"] if "remark" in tags(cell)]
    if remarks and any(value != DEFAULTS[name] for name, value in values.items()):
        remarks[0]["source"] = NO_REMARKS
        remarks[0]["metadata"]["tags"] = []
        notebook["cells"] = [cell for cell in notebook["cells"] if "remark" not in tags(cell)]
