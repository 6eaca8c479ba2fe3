"""Markdown and CSV in which a reader's text stays text."""

import re
import string
from collections.abc import Sequence
from html import escape
from unicodedata import normalize

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Verbatim(str):
    """A reader's text, which a table shows as it is and does not take for Markdown."""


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


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = []
    for row in [header, ["---"] * len(header), *rows]:
        cells = [re.sub(r"(?<!\\)\|", r"\\|", cell) for cell in row]  # a bar would end its cell
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def as_csv_cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def data_link(figure: str, to_root: str) -> str:
    return f'<a href="{to_root}figures/{figure}.csv" download>Data (CSV)</a>'


def html_figure(name: str, alt: str, caption: str, to_root: str) -> str:
    """A figure with no number, from its file. The caption is Markdown."""
    image = f'<img src="{to_root}figures/{name}.png" width="680" alt="{escape(alt)}">'
    link = data_link(name, to_root)
    return f"<figure>{image}<figcaption>\n\n{caption} {link}\n\n</figcaption></figure>"
