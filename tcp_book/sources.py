"""Finds, reads and copies the book's sources."""

import os
import re
import shutil
from pathlib import Path
from typing import Any

import yaml

from . import UsageError
from . import packaged as packaged
from .build import pairs
from .build.pairs import inputs as inputs
from .build.pairs import read as read

PARTS = ("_config.yml", "_toc.yml", "book", "notebooks")
_LITTER = shutil.ignore_patterns("__pycache__", ".*", "_build", "*.bak")
_ORPHAN = re.compile(rb'^\s*(orphan:|:orphan:|"orphan":)', re.M)  # a page meant to be unlisted


def find() -> Path:
    """The sources in or above the working folder, or else the packaged ones."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        has_parts = all((folder / part).exists() for part in PARTS)
        if has_parts and re.search(rb"tcp_(core|book)", (folder / "_config.yml").read_bytes()):
            return folder
    return packaged()


def _listed(root: Path) -> list[Path]:
    """Each page in the table of contents, with no suffix."""

    def names(entry: Any) -> list[str]:
        if isinstance(entry, list):
            return [name for item in entry for name in names(item)]
        if not isinstance(entry, dict):
            return []
        found = [entry[key] for key in ("root", "file") if key in entry]
        if "glob" in entry:
            found += [path.relative_to(root) for path in sorted(root.glob(entry["glob"]))]
        return found + names([*entry.values()])

    try:
        listed = names(yaml.safe_load((root / "_toc.yml").read_bytes()))
    except yaml.YAMLError as error:
        raise UsageError(f"_toc.yml is not valid YAML: {' '.join(str(error).split())}") from None
    return [without_suffix(name) for name in listed]


def without_suffix(name: str | Path) -> Path:
    """A page's path. Any other dot is part of its name, as in f_0.7."""
    return Path(re.sub(r"\.(ipynb|md|py|rst)$", "", str(name)))


def notebooks(root: Path) -> dict[str, Path]:
    """Each notebook in the table of contents: its name, and its path with no suffix."""
    found: dict[str, Path] = {}
    for stem in _listed(root):
        if pairs.files(root / stem) and found.setdefault(stem.name, stem) != stem:
            raise UsageError(f"{found[stem.name]} and {stem} in _toc.yml share a name; rename one")
    return found


def strays(root: Path) -> list[str]:
    """Notebooks and pages that the table of contents does not list."""
    listed, found = _listed(root), []
    for name in files(root):
        is_page = name.suffix in (".ipynb", ".md", ".rst") and "_static" not in name.parts
        unlisted = is_page and name.with_suffix("") not in listed
        if unlisted and not _ORPHAN.search((root / name).read_bytes()):
            found.append(name.as_posix())
    return found


def files(root: Path) -> list[Path]:
    """Every source, relative to ``root``."""
    found = []
    for part in PARTS:
        walk = os.walk(root / part) if (root / part).is_dir() else [(str(root), [], [part])]
        for folder, folders, names in walk:
            skipped = _LITTER(folder, folders + names)
            folders[:] = set(folders) - skipped
            found += [Path(folder, name).relative_to(root) for name in set(names) - skipped]
    return sorted(found)


def copy(root: Path, destination: Path) -> None:
    """Copy with ordinary permissions, even from a read-only install."""
    for name in files(root):  # in this order a notebook is older than its script, as jupytext asks
        (destination / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(root / name, destination / name)


def init(destination: Path) -> None:
    if taken := [part for part in PARTS if os.path.lexists(destination / part)]:
        raise UsageError(f"{destination / taken[0]} already exists; choose another folder")
    copy(packaged(), destination)
