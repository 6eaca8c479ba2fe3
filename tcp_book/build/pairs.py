"""A chapter is a ``.py`` and an ``.ipynb``, and either may be edited. No edit may be lost.

Times of change cannot say which was edited, since a save or a checkout renews them. So the
``.ipynb`` holds a checksum of the cells that the two last shared, and the reader's metadata then.
"""

import hashlib
import json
import os
import secrets
import shutil
import sys
from pathlib import Path
from typing import Any

import jupytext
from jupytext.combine import combine_inputs_with_outputs, map_outputs_to_inputs

from .. import UsageError, _records
from . import cells, install

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
# Metadata that is taken from the same file as the text.
_WITH_THE_TEXT = ("tags", "lines_to_next_cell", "jupytext", _records.KEY)


def files(stem: Path) -> list[Path]:
    return [path for path in (Path(f"{stem}.py"), Path(f"{stem}.ipynb")) if path.exists()]


def inputs(notebook: Any) -> list[tuple[str, str, list[str]]]:
    return [(cell.cell_type, cell.source.strip(), cells.tags(cell)) for cell in notebook.cells]


def checksum(notebook: Any) -> str:
    return hashlib.sha256(json.dumps(inputs(notebook)).encode()).hexdigest()[:16]


def last_shared(notebook: Any) -> str | None:
    return notebook.metadata.get(_records.KEY, {}).get("shared_cells")


def in_step(stem: Path) -> bool:
    return len({checksum(jupytext.read(path)) for path in files(stem)}) < 2


def read(stem: Path) -> Any:
    """A notebook's text from whichever file has been edited, and what a reader added to either."""
    try:
        versions = {path: jupytext.read(path) for path in files(stem)}
    except ValueError as error:
        raise UsageError(f"cannot read the notebook {stem}: {error}") from None
    notebook = versions[_edited(versions)]
    if len(versions) == 2:
        _merge_into(notebook, *versions.values())
    notebook.metadata.setdefault("kernelspec", dict(KERNELSPEC))
    notebook.metadata.pop(_records.KEY, None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        if folding := cells.folding(cell):
            cell.metadata.jupyter = cell.metadata.get("jupyter", {}) | folding
    return notebook


def _edited(versions: dict[Path, Any]) -> Path:
    newer, *older = sorted(versions, key=os.path.getmtime, reverse=True)
    if not older or checksum(versions[newer]) == checksum(versions[older[0]]):
        return newer
    script, stored = versions
    shared = last_shared(versions[stored])
    changed = [path for path in versions if checksum(versions[path]) != shared]
    if shared and len(changed) == 2:
        raise UsageError(
            f"{script} and {stored.name} differ, and both have changed since the last "
            "tcp-book refresh. Put your edits in one, move the other away, and run tcp-book "
            "refresh. If jupytext has been keeping them in step, run jupytext --sync instead"
        )
    used = changed[0] if shared else newer
    if not shared or used != newer:  # or an edit was undone after jupytext had copied it
        other = script if used == stored else stored
        why = "has changed since the last refresh, unlike" if shared else "is newer than"
        advice = f"To use {other.name}, move {used.name} away"
        print(f"warning: {used} is used, since it {why} {other.name}. {advice}", file=sys.stderr)
    return used


def _readers_metadata(part: Any) -> dict[str, Any]:
    """What a reader has added to the metadata of a notebook or a cell."""
    ours = {"kernelspec": KERNELSPEC, "jupyter": cells.folding(part)}
    found = {key: value for key, value in part.metadata.items() if key not in _WITH_THE_TEXT}
    return {key: value for key, value in found.items() if key not in ours or value != ours[key]}


def _merge_into(edited: Any, script: Any, stored: Any) -> None:
    """Give the edited one the pasted pictures, and the other's changes to the metadata."""
    shared = stored.metadata.get(_records.KEY, {}).get("shared_metadata", {})
    places = zip(script.cells, map_outputs_to_inputs(script.cells, stored.cells), strict=True)
    twins = [(cell, stored.cells[place]) for cell, place in places if place is not None]
    for in_script, in_stored in [(script, stored), *twins]:
        part, other = (in_script, in_stored) if edited is script else (in_stored, in_script)
        before = shared.get(in_stored.get("id", "notebook"), {})
        here, there = _readers_metadata(part), _readers_metadata(other)
        for key in before | there:
            if here.get(key) == before.get(key):
                part.metadata.pop(key, None)
                part.metadata.update({key: there[key]} if key in there else {})
        if "attachments" in other:
            part.attachments = other.attachments
    for cell in stored.cells:  # a picture also follows its link into another cell
        for name, picture in cell.get("attachments", {}).items():
            for shown in script.cells:
                if shown.cell_type != "code" and f"attachment:{name}" in shown.source:
                    shown.setdefault("attachments", {}).setdefault(name, picture)


def write(notebooks: dict[Path, Any]) -> None:
    """Store each executed notebook as both files, just as ``jupytext --sync`` would leave them."""
    texts = {}
    for stem, notebook in notebooks.items():
        before = {path: jupytext.read(path) for path in files(stem)}
        if len(before) == 2 and not any(map(last_shared, before.values())):
            for path, old in before.items():
                if inputs(old) != inputs(notebook):  # it may be the one that was edited
                    copy = shutil.copyfile(path, f"{path}.{secrets.token_hex(4)}.bak")
                    print(f"the earlier {path.name} is kept as {copy}", file=sys.stderr)

        notebook = jupytext.reads(jupytext.writes(notebook, "ipynb"), "ipynb")  # sorts the keys
        # Otherwise jupytext writes its own version into the script.
        options = notebook.metadata.setdefault("jupytext", {})
        options.setdefault("notebook_metadata_filter", "-jupytext.text_representation")
        texts[Path(f"{stem}.py")] = text = jupytext.writes(notebook, "py:percent")
        script = jupytext.reads(text, "py:percent")
        shared = {"notebook": _readers_metadata(script)}
        if inputs(script) == inputs(notebook):  # a line such as "# %%" splits a cell
            notebook = combine_inputs_with_outputs(script, notebook)
            for cell, twin in zip(notebook.cells, script.cells, strict=True):
                shared[cell.id] = _readers_metadata(twin)
        notebook.metadata[_records.KEY] = {
            "shared_cells": checksum(script),
            "shared_metadata": {place: found for place, found in shared.items() if found},
        }
        texts[Path(f"{stem}.ipynb")] = jupytext.writes(notebook, "ipynb") + "\n"
    install.replace_whole({path: text.encode() for path, text in texts.items()})
    for stem in notebooks:
        Path(f"{stem}.py").touch()  # jupytext will not open a notebook newer than its script
