"""Markup and wording that the chapters, the prose pages and the command share."""

import re
import string
from collections.abc import Sequence
from unicodedata import normalize


def plain(text: str) -> str:
    """Markdown that shows ``text`` as it is, on one line, whatever characters it holds."""
    characters = []
    for character in " ".join(str(text).split()):
        if character in "$\\":  # a notebook looks for maths after it has removed backslashes
            characters.append(f"<span>\\{character}</span>")
        elif character in string.punctuation and character != ",":
            characters.append(f"\\{character}")
        elif character.isprintable():
            characters.append(character)
    return "".join(characters)


def without_markup(text: str) -> str:
    """A sentence of Markdown as a terminal should show it."""
    escaped_or_markup = rf"\\([{re.escape(string.punctuation)}])|</?span>|[*`$\\]"
    text = re.sub(r"(?<!\\)\[([^\[\]]*)\]\([\w./#-]+\)", r"\1", text)  # a link keeps its words
    text = re.sub(escaped_or_markup, lambda found: found[1] or "", text)
    # Not every terminal has raised digits.
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: f"^{normalize('NFKC', power[0])}", text)
    return text.replace("−", "-").replace("\u00a0", " ")


def count(number: float, noun: str, plural: str | None = None) -> str:
    """A number with its noun: "1 fraction", "2 fractions", "1.5 days"."""
    digits = f"{number:,.0f}" if float(number).is_integer() else f"{number:.4g}"
    return f"{digits} {noun if digits == '1' else plural or noun + 's'}"


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def data_link(figure: str, to_root: str) -> str:
    return f'<a href="{to_root}figures/{figure}.csv" download>Data (CSV)</a>'
