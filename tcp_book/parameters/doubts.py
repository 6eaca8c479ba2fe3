"""The one path of a warning, from its cause to the reader.

1. Whatever is doubtful raises an InputWarning, in the library or in `review`.
2. While parameters are checked, `collected` gathers these as Doubts, each about one parameter.
   The command prints them. Those about a file are `Stored` with its numbers.
3. A notebook's setup cell raises them as ordinary Python warnings.
4. `_records.warnings` reads them from the executed notebook, for the box at the top of its page.
"""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from tcp_core import InputWarning

_QUOTED = re.compile(r"""(?<!\w)(['"])(?:\\.|(?!\1).)*\1""")


class Doubt(NamedTuple):
    subject: str  # "schedule", or "compare (Comparison 1)"
    message: str  # may be published
    private: str  # the same with a file's name and text left in, for the terminal alone

    @property
    def parameter(self) -> str:
        """The pages that use this parameter show the doubt."""
        return self.subject.split()[0]

    def __str__(self) -> str:
        return f"{self.subject}: {self.message}"


def warn(subject: str, message: str, file: str | None = None) -> None:
    """Raise a doubt. If it is about a ``file``, its public form neither names nor quotes it."""
    public = _publishable(message, file) if file else message
    warnings.warn(InputWarning(Doubt(subject, public, message)), stacklevel=2)


def raise_once(found: list[Any]) -> None:
    """In a notebook. It varies a course many times, and no variant should warn of the same."""
    for text in dict.fromkeys(map(str, found)):
        warnings.warn_explicit(text, InputWarning, "parameters", lineno=0)
    for doubt in found:
        if isinstance(doubt, Doubt):
            words = re.split(r"\d[\d.,e+-]*", doubt.message)
            warnings.filterwarnings("ignore", r"\S*".join(map(re.escape, words)), InputWarning)


@contextmanager
def collected() -> Iterator[list[Any]]:
    """Holds back each InputWarning, once, in a list that is filled at the end of the block."""
    held: list[Any] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield held
    for each in caught:
        if not isinstance(each.message, InputWarning):
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
        elif each.message.args[0] not in held:
            held.append(each.message.args[0])


@contextmanager
def about(subject: str, file: str | None = None) -> Iterator[None]:
    """Turns the library's warnings into doubts about ``subject``."""
    with collected() as messages:
        yield
    for message in messages:
        warn(subject, message, file)


@contextmanager
def reading(subject: str, file: Any) -> Iterator[str]:
    """The path of a parameter's file. Warnings and errors in the block name the parameter."""
    path = os.path.expanduser(file)
    try:
        with about(subject, path):
            yield path
    except OSError as error:
        raise ValueError(f"{subject}: cannot read {file}: {error.strerror}") from None


def _publishable(message: str, file: str) -> str:
    """A file's name may be a patient's, and so may anything that a reader quotes from it."""
    spellings = [name for name in (file, str(Path(file)), Path(file).name) if name.strip("./")]
    if names := "|".join(map(re.escape, spellings)):
        message = re.sub(rf"^(?:{names})[,:] ", "", message)
        message = re.sub(rf"(?<!\w)(?:{names})(?!\w)", "the file", message)
    return _QUOTED.sub("…", message)
