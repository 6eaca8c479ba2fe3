"""Puts a finished build into the output folder: all of it or none, and over nobody else's file.

A manifest holds a checksum of each file that was written. A file that is not in it, or that has
been edited since, belongs to the user.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path, PurePosixPath

from filelock import BaseFileLock, FileLock

from .. import UsageError
from .signals import uninterrupted

MANIFEST = ".tcp-book.json"
_FOLDERS = ("html", "notebooks", "figures")


def files_in(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _read_manifest(out: Path) -> dict[str, list[str]]:
    if not os.path.lexists(out / MANIFEST):
        return {}
    try:
        files = json.loads((out / MANIFEST).read_bytes())["files"]
        return {name: list(sums) for name, sums in files.items() if _is_output(name)}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise UsageError(f"{out / MANIFEST} is damaged; choose another --out") from None


def _is_output(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return name == "results.json" or (
        parts[0] in _FOLDERS and ".." not in parts and "\\" not in name
    )


def replace_whole(contents: dict[Path, bytes]) -> None:
    """Draft every file before replacing any, so that a full disk leaves them all as they were."""
    with ExitStack() as stack:
        drafts = {}
        for path, content in contents.items():
            target = path.resolve()  # a link stays a link
            scratch = tempfile.TemporaryDirectory(dir=target.parent, prefix=".tcp-book-")
            drafts[target] = Path(stack.enter_context(scratch), "draft")
            drafts[target].write_bytes(content)
            with suppress(FileNotFoundError):
                shutil.copymode(target, drafts[target])
        with uninterrupted():
            for target, draft in drafts.items():
                draft.replace(target)


def lock(out: Path) -> BaseFileLock:
    """Keeps other commands out of the folder. Its holder may take it again."""
    out.mkdir(parents=True, exist_ok=True)
    return FileLock(out / ".tcp-book.lock", is_singleton=True)


def _write_manifest(out: Path, files: dict[str, list[str]]) -> None:
    replace_whole({out / MANIFEST: json.dumps({"format_version": 1, "files": files}).encode()})


def _is_ours(out: Path, name: str, manifest: dict[str, list[str]]) -> bool:
    path = out / name
    return path.is_file() and not path.is_symlink() and _checksum(path) in manifest.get(name, [])


def check_free(out: Path, names: Iterable[str]) -> None:
    """Refuse if writing any of ``names`` would replace something that we did not write."""
    existing = next(folder for folder in (out, *out.absolute().parents) if os.path.lexists(folder))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise UsageError(f"--out {out}: {existing} is not a folder that can be written to")
    with lock(out) if (out / MANIFEST).exists() else nullcontext():  # another may be installing
        manifest, in_the_way = _read_manifest(out), {}
        for name in names:
            folders = [out / parent for parent in PurePosixPath(name).parents]
            blocked = [path for path in folders if os.path.lexists(path) and not path.is_dir()]
            if blocked or (os.path.lexists(out / name) and not _is_ours(out, name, manifest)):
                why = "edited since tcp-book wrote it" if name in manifest else "not tcp-book's"
                in_the_way[blocked[0] if blocked else out / name] = why
    if listed := [f"{path} ({why})" for path, why in in_the_way.items()]:
        more = f" and {len(listed) - 5} more" * (len(listed) > 5)
        raise UsageError(
            f"{', '.join(listed[:5])}{more} would be overwritten; "
            f"move {'them' if listed[1:] else 'it'}, or choose another --out"
        )


def adopt(out: Path, names: Iterable[str]) -> None:
    """Count what a plain ``jupyter-book build`` wrote as ours, so that we may replace it."""
    _write_manifest(out, _read_manifest(out) | {name: [_checksum(out / name)] for name in names})


def install(built: Path, out: Path, superseded: Callable[[str], bool]) -> None:
    """Copy ``built`` into ``out``, and remove our earlier files that are ``superseded``."""
    names = files_in(built)
    # The scratch folder is inside `out` so that each file arrives by a rename.
    with lock(out), tempfile.TemporaryDirectory(dir=out, prefix=".tcp-book-") as scratch:
        check_free(out, names)
        incoming = Path(shutil.copytree(built, Path(scratch, "new"), copy_function=shutil.copyfile))
        old, new = _read_manifest(out), {name: [_checksum(built / name)] for name in names}
        kept = {name: sums for name, sums in old.items() if not superseded(name)}
        leaving = [n for n in old if (n in new or n not in kept) and _is_ours(out, n, old)]
        moves = [(out / name, Path(scratch, "old", name)) for name in leaving]
        moves += [(incoming / name, out / name) for name in names]
        with uninterrupted():
            # If the power fails half way, both versions of each file are still known as ours.
            _write_manifest(out, {n: old.get(n, []) + new.get(n, []) for n in old | new})
            _move_all_or_none(moves)
            _write_manifest(out, kept | new)
            for name in set(leaving) - set(names):
                with suppress(OSError):
                    os.removedirs((out / name).parent)


def _move_all_or_none(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            done.append((source, target))
    except OSError:
        for source, target in reversed(done):
            shutil.move(target, source)
        raise
