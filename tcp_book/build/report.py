"""What the command prints once its notebooks have run."""

import re
import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from .. import _records
from .._markup import without_markup
from ..parameters.doubts import Doubt

_WIDEST = 88  # characters in a line of prose


def late_warnings(notebooks: Mapping[str, Any], printed: Sequence[Doubt]) -> list[str]:
    """Those that arose only as the chapters ran."""
    lines = []
    for name, notebook in notebooks.items():
        for message in _records.warnings(notebook):
            if message not in map(str, printed):
                lines.append(f"warning in {name}: {message}")
    return lines


def of_book(notebooks: Mapping[str, Any], values: Mapping[str, Any]) -> list[str]:
    """The answer for the reader's own courses or plan, and the paper's result if it changed."""
    quotes = _records.quotes(*notebooks.values())
    names = [name for answer in _records.answers(values, quotes) for name in answer.quotes]
    if not names or values.keys() & {"death_a", "death_q", "n_a", "n_q"}:
        names = [*(names or ["course_headline"]), "headline"]
    return [_for_terminal(quotes[name]) for name in names if name in quotes]


def of_chapter(notebook: Any) -> list[str]:
    """The numbers that one chapter adds to ``results.json``, and its headlines."""
    lines, quotes = [], _records.quotes(notebook)
    for key, number in _records.summary(notebook)["numbers"].items():
        if number is None:
            lines.append(f"  {key} = never or undefined")
        else:
            lines.append(f"  {key} = {number:.{12 if 0.9999 < number < 1 else 6}g}")  # not quite 1
    if sys.stdout.isatty() and "comparison_table" in quotes:  # a person has them in the tables
        lines = []
    return lines + [_for_terminal(quote) for quote in quotes.values()]


def _for_terminal(markdown: str) -> str:
    if not markdown.startswith("| "):
        text = without_markup(markdown)
        width = min(shutil.get_terminal_size().columns, _WIDEST)
        return (
            textwrap.fill(text, width, break_on_hyphens=False) + "\n"
            if sys.stdout.isatty()
            else text
        )
    header, _, *body = (re.split(r"(?<!\\)\|", line)[1:-1] for line in markdown.splitlines())
    rows = [[without_markup(cell.strip()) for cell in row] for row in (header, *body)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*lines, ""])
