"""A chapter that is given no values need not run again while nothing that it rests on changes.

Such a run holds nothing from a reader's course or plan, so it is kept in the user's cache folder.
"""

import hashlib
import io
import json
import os
import sys
import zipfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat
import platformdirs

import tcp_core
import tcp_files

from .. import _records, sources
from . import install, pairs

FOLDER_VARIABLE = "TCP_BOOK_CACHE"
MOST_KEPT = 40
# A reader's own notebook may read anything on the machine, so it always runs.
CHAPTERS = (
    *("model", "phase_diagram", "final_value", "gillespie", "f_sensitivity"),
    *("schedules", "approximations", "trials", "uneven_dose", "comparison", "own_model"),
    *("reproduces", "slips"),
)


class Runs:
    """Earlier runs of the chapters in ``root``. A cache that fails is merely not used."""

    def __init__(self, root: Path) -> None:
        default = platformdirs.user_cache_dir("tcp-book", appauthor=False)
        self.folder = Path(os.environ.get(FOLDER_VARIABLE) or default)
        self.setting = _setting(root)

    def _path(self, source: Any) -> Path:
        added = [(part.metadata, part.get("attachments")) for part in (source, *source.cells)]
        digest = hashlib.sha256(json.dumps([pairs.inputs(source), added], sort_keys=True).encode())
        return self.folder / f"{self.setting}-{digest.hexdigest()[:16]}.zip"

    def fetch(self, source: Any, figures: Path) -> Any:
        """The executed notebook, with its files put in ``figures``; None if there is none."""
        try:
            with zipfile.ZipFile(self._path(source)) as archive:
                notebook = nbformat.reads(archive.read("notebook").decode(), as_version=4)
                for name in _records.figure_files(notebook):
                    (figures / name).write_bytes(archive.read(name))
        except (OSError, KeyError, ValueError, zipfile.BadZipFile):
            return None
        return notebook

    def keep(self, source: Any, executed: Any, figures: Path) -> None:
        with suppress(OSError):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            draft = io.BytesIO()
            with zipfile.ZipFile(draft, "w") as archive:
                archive.writestr("notebook", nbformat.writes(executed))
                for name in _records.figure_files(executed):
                    archive.write(figures / name, name)
            install.replace_whole({self._path(source): draft.getvalue()})
            kept = self.folder.glob(f"{'[0-9a-f]' * 16}-{'[0-9a-f]' * 16}.zip")
            for old in sorted(kept, key=os.path.getmtime)[:-MOST_KEPT]:
                old.unlink()


def _setting(root: Path) -> str:
    """A checksum of our three packages, the book's other files and the installed versions."""
    paths = []
    for package in (tcp_core.__file__, tcp_files.__file__, sources.__file__):
        found = sorted(Path(package).parent.rglob("*.py"))
        paths += [path for path in found if "book_sources" not in path.parts]
    for book in (root, sources.packaged()):  # a chapter falls back on the packaged data
        stems = sources.notebooks(book).values()
        chapters = {path for stem in stems for path in pairs.files(book / stem)}
        paths += [book / name for name in sources.files(book) if book / name not in chapters]
    versions = {f"{found.name} {found.version}" for found in metadata.distributions()}
    digest = hashlib.sha256(repr([sys.version, *sorted(versions)]).encode())
    for path in paths:
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]
