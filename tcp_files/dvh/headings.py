"""Finds the headings of a plain table, and says what each column holds and whose it is."""

import re
from bisect import bisect
from itertools import zip_longest
from typing import NamedTuple

from ..dose_units import STATED_RATE
from . import notes
from .rows import Line, Passage, Rows, cell, is_comment, is_number, split
from .units import GRAYS, is_only_a_unit, unit_of, without_bracket, without_unit
from .words import BIOLOGICAL, meanings

TITLE_LINES = 100  # how far down the headings may be
LABELS = {"structure", "plan", "patient", "name"}
# A heading made of these alone, such as Relative volume, names no structure.
_GENERIC = {"volume", "qualifier", "total", "structure", "cumulative", "differential", "change"}
_NO_STRUCTURE = LABELS | {"index", "note", "fraction", "each", "scaled"}
_NEXT_FIELD = re.compile(r"[,;|\t]|\s+\w+ ?:")
_TOMO = "(STANDARD)"  # TomoTherapy adds this to a name
_PERSONAL = re.compile(r":(\s|$)|\b\d{5}|\d+[/.-]\d+[/.-]\d+")  # a key, a record number or a date
_TARGET = re.compile(r"\w?[gcip]tv[^,;\t]{0,12}$", re.I)


class Header(NamedTuple):
    title: list[Line]
    line: int
    headings: list[str]  # with their units, even if those have a row of their own
    last_row: list[str]  # of the header, as written
    rows: Rows
    doses: list[int]  # columns
    volumes: list[int]


class Volume(NamedTuple):
    column: int
    name: str
    aliases: tuple[str, ...]


def find(file: Passage) -> Header | None:
    """The first line that names a dose and a volume above numbers."""
    head = [(line, STATED_RATE.sub("-", text)) for line, text in file.head(2 * TITLE_LINES)]
    unitless = spoilt = None  # second best; reading them will point out the fault
    for i, (_, text) in enumerate(head[:TITLE_LINES]):
        for delimiter in (mark for mark in "\t;,| " if mark in text or mark == " "):
            header, first = _header(file, head, i, delimiter)
            if not (header.doses and header.volumes):
                continue
            units = {k: unit_of(header.headings[k]) for k in header.doses}
            if sum(map(is_number, first)) >= 2:
                if any(unit and is_number(cell(first, k)) for k, unit in units.items()):
                    return header
                unitless = unitless or header
            elif delimiter != " " and any(units.values()):
                spoilt = header
    return unitless or spoilt


def _cells(text: str, delimiter: str, width: int = 0) -> list[str]:
    """Between blanks, a heading is one word, unless wider gaps or brackets give ``width`` cells."""
    text = text.lstrip("# ")  # as numpy.savetxt writes a header
    if delimiter != " ":
        return split(text, delimiter)
    words = re.findall(r"[\[(][^\])]*[\])]|[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?", text)
    ways = words, re.split(r"\s\s+", text.strip()), re.split(r"(?<=[\])])\s+", text.strip())
    return next((cells for cells in ways if len(cells) == width), words)


def _header(file: Passage, head: list[Line], i: int, delimiter: str) -> tuple[Header, list[str]]:
    """The header if its headings are ``head[i]``, and the first row under it."""
    line, text = head[i]
    top = line
    widths = [len(row.split()) for _, row in head[i + 1 : i + 3] if row.strip()[0].isdigit()]
    headings = last_row = _cells(text, delimiter, max(widths, default=0))
    if i + 1 < len(head) and (meanings(text) & {"dose", "volume"} or BIOLOGICAL.match(text)):
        below = _cells(head[i + 1][1], delimiter)
        units = [(cell(headings, k), unit) for k, unit in enumerate(below) if unit.strip("-")]
        if units and all(_takes_unit(name, unit) for name, unit in units):
            top, last_row = head[i + 1][0], below
            headings = [
                f"{name} ({unit.strip('[]()')})" if unit.strip("-") else name
                for name, unit in zip_longest(headings, below, fillvalue="")
            ]
    body = (split(text, delimiter) for n, text in head if n > top and not is_comment(text))
    first = next(filter(None, body), [])
    rows = Rows(file, top, delimiter, len(headings))
    return Header(head[:i], line, headings, last_row, rows, *_roles(headings, first)), first


def _takes_unit(heading: str, below: str) -> bool:
    agrees = without_unit(heading) == heading or unit_of(heading) == unit_of(below)
    return bool(heading) and ":" not in heading and is_only_a_unit(below) and agrees


def _roles(headings: list[str], first: list[str]) -> tuple[list[int], list[int]]:
    """The columns of dose and of volume, by their words, their units and the first row."""
    doses: list[int] = []
    volumes, bare = [], {}
    for i, heading in enumerate(headings):
        words, unit, value = meanings(heading), unit_of(heading), cell(first, i)
        if not value and cell(first, i + 1) and without_unit(heading) == heading:
            continue  # an empty column, whose heading may name the next ones
        # A column that starts so is a cumulative curve, even if it is named High dose PTV.
        is_full = bool(re.fullmatch(r"100([.,]0*)? ?%?", value))
        is_curve = doses and (is_full or (not unit and "unknown" in words and value.strip("0.,")))
        if words & {"volume", "change"} or unit == "cm3":
            volumes.append(i)
        elif "prescription" in words and not is_full:
            doses += [i] if unit == "%" else []
        elif unit in GRAYS or (("dose" in words or BIOLOGICAL.match(heading)) and not is_curve):
            doses.append(i)
        elif unit == "%":
            volumes.append(i)
        elif heading and is_number(value) and not (words and words <= _NO_STRUCTURE):
            bare[i] = is_full
    # Beside a column called Volume, a bare name is more likely an index or an error.
    beside = any(_is_unnamed(headings[i]) for i in volumes)
    return doses, sorted(volumes + [i for i, is_full in bare.items() if is_full or not beside])


def volume_columns(header: Header) -> tuple[list[Volume], list[Line]]:
    """Each structure's column and name, and the title less any row of names.

    A structure that is given both in cm³ and in per cent is read in cm³.
    """
    headings, title = header.headings, header.title
    names = {i: without_unit(headings[i]) for i in header.volumes}
    unnamed = [i for i in names if _is_unnamed(headings[i])]
    above = _names_above(header, unnamed)
    # A title above a lone structure may be the patient's name, so it is accepted but not shown.
    if len(set(above.values())) > 1 or any(map(_TARGET.match, above.values())):
        names, title = names | above, title[:-1]
    names |= _names_before(header, unnamed)
    if len(set(names.values())) == 1 and len(unnamed) == len(names) and (name := _stated(header)):
        names = dict.fromkeys(names, name)

    absolute = {names[i] for i in names if unit_of(headings[i]) == "cm3"}
    volumes = [
        Volume(i, name, (without_bracket(cell(header.last_row, i)), above.get(i, name + _TOMO)))
        for i, name in names.items()
        if name not in absolute or unit_of(headings[i]) != "%"
    ]
    return volumes, title


def _is_unnamed(heading: str) -> bool:
    """A structure may be called A or 12, though that holds no word."""
    name = without_unit(heading)
    return meanings(name) <= _GENERIC and not re.fullmatch(r"[A-UW-Z]|.*\d.*", name)


def _names_above(header: Header, columns: list[int]) -> dict[int, str]:
    """As PlanIQ exports: each name is above the first of its structure's columns."""
    text = header.title[-1][1] if header.title and columns else ""
    cells = _cells(text, header.rows.delimiter)
    if "patient" in meanings(text) or _PERSONAL.search(text):
        return {}
    if header.rows.delimiter == " " and len(cells) == len(columns):
        return dict(zip(columns, cells, strict=True))
    filled = [i for i, text in enumerate(cells) if text]
    owners = {i: filled[k - 1] for i in columns if (k := bisect(filled, i))}
    # Each structure has a name of its own, and only a word such as Structure is left over.
    unused = " ".join(cells[i] for i in set(filled) - set(owners.values()))
    distinct = {(owner, header.headings[i]) for i, owner in owners.items()}
    is_key = any(meanings(cells[owner]) == {"name"} for owner in owners.values())
    if is_key or len(distinct) < len(columns) or not meanings(unused) <= {"structure", "name"}:
        return {}
    return {i: cells[owner] for i, owner in owners.items()}


def _names_before(header: Header, columns: list[int]) -> dict[int, str]:
    """As TomoTherapy exports: each name heads an empty column before its structure's."""
    first = next(header.rows.each(), (0, []))[1]
    names, name, known = {}, "", {*header.doses, *header.volumes}
    for i, heading in enumerate(header.headings):
        if i not in known:
            is_name = not cell(first, i) and i + 1 in known and not meanings(heading) & {"patient"}
            name = heading.removesuffix(_TOMO).strip() if is_name else ""
        elif name:
            names[i] = name
    return {i: names[i] for i in columns} if names.keys() >= {*columns} else {}


def _stated(header: Header) -> str:
    """A lone structure's name, from a line such as ``Structure: PTV`` or from such a column."""
    keys = ({"structure"}, {"structure", "name"})
    first = next(header.rows.each(), (0, []))[1]
    labels = [cell(first, i) for i, text in enumerate(header.headings) if meanings(text) in keys]
    return labels[0] if labels else _NEXT_FIELD.split(notes.field(header.title, *keys))[0]
