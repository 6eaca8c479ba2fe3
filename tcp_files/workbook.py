"""Turns a sheet of an Excel workbook into text, so that the rules for text apply to it."""

import os
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any
from xml.parsers import expat

from .schedule.spellings import PER_DAY, PER_GRAY, key
from .text import name_lines

_MOST_CELLS = 5_000_000  # in the rectangle from A1 to the last value
_MOST_HELD = 300_000  # rows, strings and styles, which openpyxl keeps in memory
_SIZES = {unit: -size for unit, size in PER_DAY.items()} | PER_GRAY
_MINUTES = re.compile(r"(?<!:)\b(m+:ss|min|sec|s\b)")


class _Refusal(ValueError):
    """Finishes a sentence that begins with the file's name."""


_TOO_BIG = "holds too large a table; copy just the table to a new workbook, or save it as CSV"


def is_workbook(path: str | os.PathLike[str]) -> bool:
    """Whether the file is a zip archive, as an .xlsx file is, whatever its name."""
    if not isinstance(path, str | os.PathLike) or not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def read_text(
    path: str | os.PathLike[str],
    max_bytes: int,
    doubts: list[str],
    merit: Callable[[str], int],
) -> str:
    """One sheet as tab-separated text, with no quoting. Line N is row N.

    Dates are written as 2026-03-02 09:00:00, times and durations as 00:04:30, a cell formatted
    as a percentage as 95%, and an error as Excel shows it. A merged cell has its value in its
    first column; a date or a word is repeated down its rows, but a number is not.

    Args:
        max_bytes: The most that the workbook may unpack to.
        doubts: What text cannot show is added here, with none of the file's own text.
        merit: 0 for a sheet with no table, 2 for the one wanted, and 1 for one that may do.
    """
    try:
        import openpyxl
    except ImportError:
        raise ValueError(
            f'{path} is a workbook, which needs the files extra: run pip install ".[files]", '
            "or save the sheet as CSV"
        ) from None
    with Path(path).open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of features that it would not save
        try:
            parts = _survey(zipfile.ZipFile(file), max_bytes)
            options = {"read_only": True, "data_only": True, "keep_links": False}
            with closing(openpyxl.load_workbook(file, **options)) as book:
                text, found = _choose(book.worksheets, parts, max_bytes, merit)
        except _Refusal as error:
            raise ValueError(f"{path} {error}") from None
        except Exception as error:  # a damaged archive can raise nearly anything
            raise ValueError(
                f"{path} is an archive, but not a readable .xlsx workbook; save it again as .xlsx "
                "or CSV"
            ) from error
    doubts += found
    return text


@dataclass
class _Part:
    """What one XML file of the archive holds. openpyxl's frugal reader does not tell."""

    height: int = 0  # to the last cell with a value
    width: int = 0
    held: int = 0
    merged: list[str] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    formulas: dict[str, int] = field(default_factory=dict)  # a row storing "", "0" or "other"
    is_stale: bool = False  # the workbook asks to be calculated, or was saved without
    has_text: bool = False
    comments: list[str] = field(default_factory=list)
    sheets: dict[str, str] = field(default_factory=dict)  # each title, and its link
    links: dict[str, str] = field(default_factory=dict)  # each link, and the part it leads to
    _row: int = 0
    _column: int = 0
    _held_before_row: int = 0
    _tag: str = ""
    _cell: dict[str, str] | None = None  # the text of each tag, while inside a cell

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = tag = name.rpartition(":")[2]
        self.held += 1
        if self.held > _MOST_HELD:
            raise _Refusal(_TOO_BIG)
        is_hidden = attributes.get("hidden") in ("1", "true")
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self._held_before_row = self.held
            if is_hidden:
                self.hidden_rows.add(self._row)
        elif tag == "c":
            self._cell = {"v": "0" if attributes.get("t") == "str" else ""}  # text may be empty
            self._column = _corners(attributes["r"])[0] if "r" in attributes else self._column + 1
        elif tag == "f" and self._cell:
            self._cell["f"] = ""
        elif tag == "calcPr":
            is_manual = attributes.get("calcOnSave") in ("0", "false")
            self.is_stale = is_manual or attributes.get("fullCalcOnLoad") in ("1", "true")
        elif tag == "col" and is_hidden:
            self.hidden_columns.append(range(int(attributes["min"]), int(attributes["max"]) + 1))
        elif tag == "mergeCell":
            self.merged.append(attributes["ref"])
        elif tag == "comment" and "ref" in attributes:
            self.comments.append(attributes["ref"])
        elif tag == "sheet":
            links = [value for key, value in attributes.items() if key.endswith(":id")]
            self.sheets[attributes.get("name", "")] = "".join(links)
        elif tag == "Relationship":
            if "purl.oclc.org" in attributes.get("Type", ""):
                raise _Refusal("is in Strict Open XML; save it as a plain Excel workbook, or CSV")
            self.links[attributes["Id"]] = attributes["Target"]

    def end(self, name: str) -> None:
        self._tag, tag = "", name.rpartition(":")[2]
        if tag == "row":
            self.held = self._held_before_row
        elif tag == "c":
            if self._cell and "f" in self._cell:
                value = self._cell["v"]
                self.formulas.setdefault(value if value in ("", "0") else "other", self._row)
            self._cell = None

    def text(self, text: str) -> None:
        self.has_text |= self._tag == "t"
        if self._tag in ("v", "t", "f") and self._cell:
            self.height, self.width = max(self.height, self._row), max(self.width, self._column)
            self._cell[self._tag] = text


def _corners(address: str) -> tuple[int, int, int, int]:
    """Left, top, right and bottom of a range such as A2:B5."""
    from openpyxl.utils import range_boundaries

    return range_boundaries(address)


def _refuse_entities(*_: object) -> None:
    raise ValueError("a workbook declares no entities, which could expand without limit")


def _survey(archive: zipfile.ZipFile, max_bytes: int) -> dict[str, _Part]:
    """Looks through every part, a little at a time, before openpyxl is trusted with any."""
    too_large = _Refusal(
        f"unpacks to more than the limit of {max_bytes / 1e6:g} MB; copy just the table to a new "
        "workbook, or save it as CSV"
    )
    if sum(member.file_size for member in archive.infolist()) > max_bytes:
        raise too_large
    parts, unpacked = {}, 0
    for member in archive.infolist():
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("Excel packs in no other way")
        part = parts[member.filename] = _Part()
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = part.start, part.end
        parser.CharacterDataHandler, parser.EntityDeclHandler = part.text, _refuse_entities
        member.file_size = max_bytes + 1  # the stated size may be wrong
        with archive.open(member) as source:
            while chunk := source.read(1 << 20):
                if (unpacked := unpacked + len(chunk)) > max_bytes:
                    raise too_large
                if member.filename.endswith((".xml", ".rels")):
                    parser.Parse(chunk)
    return parts


def _by_title(parts: dict[str, _Part]) -> dict[str, _Part]:
    """Each sheet's own part, found by the links in the workbook's list of sheets."""
    path = next(path for path, part in parts.items() if part.sheets)
    folder, name = posixpath.split(path)
    links = parts[posixpath.join(folder, "_rels", f"{name}.rels")].links
    found = {}
    for title, link in parts[path].sheets.items():
        target = posixpath.normpath(posixpath.join(folder, links.get(link, "")))
        found[title] = parts.get(target.lstrip("/"), _Part())
    return found


def _choose(
    sheets: list[Any], parts: dict[str, _Part], max_bytes: int, merit: Callable[[str], int]
) -> tuple[str, list[str]]:
    surveyed = _by_title(parts)
    filled = [sheet for sheet in sheets if surveyed[sheet.title].height]
    visible = [sheet for sheet in filled if sheet.sheet_state == "visible"]
    if not visible:
        raise _Refusal("has no visible sheet with anything in it")
    if sum(part.height * part.width for part in parts.values()) > min(max_bytes, _MOST_CELLS):
        raise _Refusal(_TOO_BIG)
    best = 0
    for each in visible:
        reading = _sheet_text(each, surveyed[each.title], max_bytes)
        # If none is a table, the reader of the text will say what the last one lacks.
        if (score := merit(reading[0])) > best or not best:
            best, sheet, (text, doubts) = score, each, reading
        if best == 2:
            break
    # A program that writes formulas without calculating them stores nothing, or else 0.
    formulas = surveyed[sheet.title].formulas
    remedy = "recalculate the workbook in Excel or LibreOffice and save it, or type the values"
    zero = any(part.is_stale for part in parts.values()) and formulas.get("0")
    if line := formulas.get("") or ("other" not in formulas and zero):
        raise _Refusal(f"has a formula with no stored value on line {line}; {remedy}")
    if zero:
        doubts.append(f"a formula on line {zero} may never have been calculated; {remedy}")
    if any(part.has_text and "drawings/" in name for name, part in parts.items()):
        doubts.append("a text box was not read; if it changes the table, correct the cells")
    if len(filled) > 1:
        doubts.append(
            f"only sheet {sheets.index(sheet) + 1} was read, though {len(filled)} sheets are in "
            "use; keep just the one that is meant"
        )
    if rows := [_corners(cell)[1] for other in parts.values() for cell in other.comments]:
        doubts.append(
            f"a comment on a cell ({name_lines(rows)}) was not read; if it changes the table, "
            "correct the cell and delete the comment"
        )
    return text, doubts


def _sheet_text(sheet: Any, part: _Part, max_bytes: int) -> tuple[str, list[str]]:
    merged_until = {(top, left): bottom for left, top, _, bottom in map(_corners, part.merged)}
    repeated: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    headings: dict[int, str] = {}  # the last text in each column
    lines, hidden, struck, labelled, size = [], [], [], [], 0
    for line, row in enumerate(sheet.iter_rows(max_row=part.height, max_col=part.width), 1):
        texts = []
        for column, cell in enumerate(row, 1):
            last, above = repeated.get(column, (0, ""))
            texts.append(text := above if line <= last else _cell_text(cell))
            if (size := size + len(text)) > max_bytes:
                raise _Refusal(_TOO_BIG)
            if cell.value is None:
                continue
            if isinstance(cell.value, str):
                headings[column] = text.lower()
            elif (shown := _as_shown(cell, text, headings.get(column, ""))) is None:
                labelled.append(line)
            else:
                texts[-1] = shown
            # A dose that is repeated would be counted twice.
            if (line, column) in merged_until and (cell.is_date or not text[:1].isdigit()):
                repeated[column] = merged_until[line, column], text
            if line in part.hidden_rows or any(column in span for span in part.hidden_columns):
                hidden.append(line)
            if cell.font.strike:
                struck.append(line)
        lines.append("\t".join(texts))
    doubts = [
        f"{kind} cells on {name_lines(rows)} were read like any others; delete any not meant"
        for kind, rows in (("hidden", hidden), ("struck-out", struck))
        if rows
    ]
    if labelled:
        doubts.append(f"the cells' format on {name_lines(labelled)} gives a unit that was not used")
    return "\n".join(lines), doubts


def _as_shown(cell: Any, text: str, heading: str) -> str | None:
    """A number with any unit that its format adds to the heading's. None if that is unclear."""
    pattern = cell.number_format.lower()
    if cell.is_date:  # Excel takes a typed 0:45 for hours, whatever the heading, and may hide them
        if not (re.fullmatch(r"[\d:]+", text) and _MINUTES.search(heading)):
            return text
        if text.endswith(":00") and ("s" not in pattern or int(text[:-6]) >= 24):
            return text[:-3] if ":s" in heading else None
        return text if "h" in pattern or text.startswith("00") else None
    label = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)', pattern)))
    # A unit is compared by its size, so that min and minutes are the same.
    own, stated = ({_SIZES.get(w, w) for w in re.findall("[a-z]+", x)} for x in (label, heading))
    if own <= stated:
        return text
    return (
        f"{text} {label.strip()}" if key(label) in _SIZES and PER_DAY.get(key(label)) != 1 else None
    )


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        moment = value + timedelta(seconds=0.5)  # to the nearest second
        return moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A % in quotes or after a backslash is only a label, and does not scale the number.
        is_percent = "%" in cell.number_format
        is_scaled = "%" in "".join(cell.number_format.replace("\\%", "").split('"')[::2])
        text = f"{value * (100 if is_scaled else 1):.15g}"
        # 1.125 could be taken for a thousand and more; 1.1250 cannot.
        return text + "0" * (text[-4:-3] == ".") + "%" * is_percent
    text = re.sub("_x00(0[9AD]|[2A]0)_", " ", "" if value is None else str(value))  # stored blanks
    return " ".join(text.replace('"', "'").split())
