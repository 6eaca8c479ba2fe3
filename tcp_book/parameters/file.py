"""Parameter files: the one to start from, and reading them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tcp_files.text import read_text

from .. import UsageError, packaged
from . import courses, yaml_text
from .describe import as_text
from .table import PARAMETERS, check

MAX_BYTES = 3_000_000  # room for the largest plan, written out


def template() -> str:
    lines = ["# Edit any of these, then: tcp-book build -f THIS_FILE"]
    for name, (default, unit, meaning, _, allowed) in PARAMETERS.items():
        lines += ["", f"# {meaning} ({unit}; {allowed})", f"{name}: {as_text(default)}"]
    return _in_ascii("\n".join(lines))


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(packaged().glob("book/examples/*.yml"))}


def example(name: str) -> str:
    files = examples()
    if name not in files:
        raise UsageError(f"there is no example {name!r}; choose from {', '.join(files)}")
    return _in_ascii(files[name].read_text(encoding="utf-8").rstrip())


def _in_ascii(text: str) -> str:
    """ASCII survives any shell's redirection."""
    return text.translate({ord("α"): "alpha", ord("β"): "beta", ord("²"): "^2", ord("³"): "^3"})


def read(path: Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The checked values in a file, or their ``overrides``. Its paths are relative to itself."""
    values, places = dict(overrides or {}), {}
    for line, name, value in _entries(path):
        if name not in values:
            values[name] = courses.beside(path.parent, name, value)
            places[name] = f"{path}, line {line}"
    return check(values, places)


def _entries(path: Path) -> list[tuple[int, str, Any]]:
    try:
        return yaml_text.entries(read_text(path, MAX_BYTES), str(path))
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise UsageError(str(error)) from None
