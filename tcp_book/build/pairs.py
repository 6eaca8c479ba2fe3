"""A chapter is a ``.py`` and an ``.ipynb``, and either may be edited. No edit may be lost.

Times of change cannot say which was edited, since a save or a checkout renews them. So the
``.ipynb`` holds a checksum of the cells that the two last shared.
"""

import hashlib
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import jupytext
import nbformat

from .. import UsageError, _records
from . import cells

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}


def files(stem: Path) -> list[Path]:
    return [path for path in (stem.with_suffix(".py"), stem.with_suffix(".ipynb")) if path.exists()]


def inputs(notebook: Any) -> list[tuple[str, str, list[str]]]:
    return [(cell.cell_type, cell.source.strip(), cells.tags(cell)) for cell in notebook.cells]


def checksum(notebook: Any) -> str:
    return hashlib.sha256(json.dumps(inputs(notebook)).encode()).hexdigest()[:16]


def last_shared(notebook: Any) -> str | None:
    return notebook.metadata.get(_records.KEY, {}).get("shared_cells")


def in_step(stem: Path) -> bool:
    paths = files(stem)
    return len(paths) < 2 or inputs(jupytext.read(paths[0])) == inputs(jupytext.read(paths[1]))


def read(stem: Path) -> Any:
    """A notebook's inputs, from whichever file of its pair has been edited."""
    try:
        versions = {path: jupytext.read(path) for path in files(stem)}
    except ValueError as error:
        raise UsageError(f"cannot read the notebook {stem}: {error}") from None
    notebook = versions[_edited(versions)]
    notebook.metadata.kernelspec = dict(KERNELSPEC)
    notebook.metadata.pop(_records.KEY, None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    cells.fold(notebook)
    return notebook


def _edited(versions: dict[Path, Any]) -> Path:
    script, stored = min(versions, key=_is_ipynb), max(versions, key=_is_ipynb)
    shared = last_shared(versions[stored])
    if checksum(versions[stored]) in (checksum(versions[script]), shared):
        return script
    if checksum(versions[script]) == shared:
        return stored
    if shared:
        raise UsageError(
            f"{script} and {stored.name} differ, and both have changed since the last "
            "tcp-book refresh. Put your edits in one, move the other away, and run tcp-book refresh"
        )
    older, newer = sorted([stored, script], key=os.path.getmtime)
    print(
        f"warning: {newer} is used, since it is newer than {older.name}, which differs from it. "
        f"To use {older.name}, move {newer.name} away",
        file=sys.stderr,
    )
    return newer


def _is_ipynb(path: Path) -> bool:
    return path.suffix == ".ipynb"


def write(notebook: Any, stem: Path) -> None:
    """Store an executed notebook as both files."""
    script, stored = stem.with_suffix(".py"), stem.with_suffix(".ipynb")
    before = {path: jupytext.read(path) for path in files(stem)}
    if len(before) == 2 and not last_shared(before[stored]):
        for path, old in before.items():
            if inputs(old) != inputs(notebook):  # it may be the one that was edited
                _keep_a_copy(path)

    if script not in before or _as_script(before[script]) != _as_script(notebook):
        script.write_text(_as_script(notebook), encoding="utf-8", newline="\n")
    notebook.metadata[_records.KEY] = {"shared_cells": checksum(jupytext.read(script))}
    save(notebook, stored)
    script.touch()  # jupytext will not open a notebook that is newer than its script


def save(notebook: Any, path: Path) -> None:
    notebook.metadata.get("jupytext", {}).pop("text_representation", None)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def _as_script(notebook: Any) -> str:
    text = jupytext.writes(notebook, fmt="py:percent")
    return re.sub(r"#     text_representation:\n(#       .*\n)+", "", text, count=1)


def _keep_a_copy(path: Path) -> None:
    handle, copy = tempfile.mkstemp(prefix=f"{path.name}.", suffix=".bak", dir=path.parent)
    os.close(handle)
    shutil.copyfile(path, copy)
    print(f"the earlier {path.name} is kept as {copy}", file=sys.stderr)
