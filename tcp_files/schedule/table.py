"""Finds the table in a file's text, and keeps account of which columns have been read."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from ..dose_units import STATED_RATE
from . import dates, headings, words
from .headings import Column
from .spellings import HEADINGS, NOT_DELIVERED, NOT_GRAY, PER_DAY, PER_GRAY, key

T = TypeVar("T")

_HEADER_SEARCH_LINES = 100
_MOST_COLUMNS = 1000
_MOST_ROWS = 20_000
_GOALS = re.compile(r"(?!.*(date|day))(^|.*\t)(structure|organ|roi|target|goal|constraint)", re.I)


class LineError(ValueError):
    """A refusal. Unlike a doubt it stays in the terminal, so it may quote the file."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line = line


class Row(NamedTuple):
    line: int
    cells: dict[int, str]  # by position, in lower case

    def text(self, column: Column | None) -> str:
        return self.cells.get(column.position, "") if column else ""

    def parse(self, column: Column, parser: Callable[[str], T]) -> T:
        """The value of one cell, or an error that names the line."""
        if not (text := self.text(column)):
            raise LineError(self.line, f"the {column.role} is missing")
        try:
            return parser(text)
        except ValueError as error:
            raise LineError(self.line, f"the {column.role} {text[:40]!r} {error}") from None


@dataclass
class Table:
    columns: list[Column]
    delimiter: str
    header_line: int
    rows: list[Row] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)  # by line, with the title's lines
    # Doubts are published, so they hold nothing of the file but Column labels and line numbers.
    doubts: list[str] = field(default_factory=list)
    accounted_for: set[int] = field(default_factory=set)  # positions of columns
    day_zero: set[date] = field(default_factory=set)  # each date that it could be

    @property
    def thousands(self) -> str:
        """Where semicolons part the columns, the comma is surely the decimal mark."""
        return "" if self.delimiter == ";" else ","

    @property
    def dose(self) -> Column:
        """The column of doses, or failing that of totals."""
        if not (found := self.having("dose") or self.having("total")):
            raise LineError(self.header_line, "there is no dose column; head one 'Dose (Gy)'")
        return found[0]

    def texts(self, column: Column | None) -> list[str]:
        return [row.text(column) for row in self.rows]

    def values(self, column: Column | None) -> set[str]:
        return set(self.texts(column)) - {""}

    def having(self, *roles: str) -> list[Column]:
        """The columns with these roles, best first. Empty ones come last."""
        found = [column for column in self.columns if column.role in roles]
        return sorted(found, key=lambda column: (not self.values(column), column.rank))

    def best(self, role: str) -> Column | None:
        """The best column with this role, unless it is empty."""
        found = self.having(role)
        return found[0] if found and self.values(found[0]) else None

    def use(self, column: Column) -> None:
        """Account for a column, and for any rival that only repeats it."""
        self.accounted_for.add(column.position)
        for rival in self.having(column.role) if column.role else []:
            if self.texts(rival) == self.texts(column):
                self.accounted_for.add(rival.position)

    @contextmanager
    def attempt(self, column: Column, wanted: str) -> Iterator[None]:
        """Use a column whose meaning may have been mistaken. If it cannot be read, say so."""
        self.use(column)
        try:
            yield
        except LineError as error:
            if column.plain:
                raise
            self.doubts.append(f"{column} was ignored, since line {error.line} holds no {wanted}")


def read_table(text: str) -> Table:
    lines = text.split("\n")
    headers = _possible_headers(lines)
    _, skip, delimiter = min(headers, key=lambda header: header[:2])
    records = _records(lines, skip, delimiter)
    header_line, header = next(records)
    table = Table(_columns(header), delimiter, header_line)
    table.comments = {
        n: STATED_RATE.sub("", text.lower()) for n, text in enumerate(lines[:skip], 1)
    }
    if headers[0][1] < skip - 1:
        table.doubts.append(
            f"what looks like another table, on line {headers[0][1] + 1}, was ignored"
        )
    _add_rows(table, records)
    if not table.rows:
        raise LineError(header_line, "there are no fractions below this header")
    # A title may stand beside the header, over empty columns.
    beside = [column.heading.lower() for column in table.columns if not table.values(column)]
    if any(re.search(r"^\d|\d ?c?gy", text) for text in beside):
        table.comments[header_line] = ";".join(beside)
    table.columns = [_by_content(table, column) for column in table.columns]
    return table


def merit(sheet: str) -> int:
    """A sheet of goals has doses and fractions too, but in a row for each structure."""
    lines = sheet.split("\n")
    try:
        _, index, _ = min(_possible_headers(lines))
    except LineError:
        return 0
    return 1 if _GOALS.match(lines[index]) else 2


def _columns(record: list[str]) -> list[Column]:
    return [headings.column(*pair) for pair in enumerate(record[:_MOST_COLUMNS])]


def _possible_headers(lines: list[str]) -> list[tuple[int, int, str]]:
    """The rank, index and delimiter of each line that names a dose and when it was given."""
    found: list[tuple[int, int, str]] = []
    for index, line in enumerate(lines[:_HEADER_SEARCH_LINES]):
        for delimiter in "\t;,|":
            reader = csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True)
            columns = _columns(next(reader, []))
            plain = {column.role for column in columns if column.plain}
            roles = {column.role for column in columns}
            if "dose" in plain and plain & {"day", "date"}:
                return [*found, (0, index, delimiter)]
            # A title such as "Start date,2026-03-02,Prescribed dose,60" holds values too.
            has_values = any(re.fullmatch(r"[\d.,:/ -]+", column.heading) for column in columns)
            if roles & {"dose", "total"} and not has_values:
                if roles & {"day", "date", "time"}:
                    found.append((1 if "dose" in roles else 2, index, delimiter))
                elif roles & {"weekday", "count"}:
                    found.append((3, index, delimiter))
    if not found:
        raise LineError(
            1,
            f"no header with a dose column and a day or date column in the first "
            f"{_HEADER_SEARCH_LINES} lines. Write one row for each fraction, under a header such "
            "as 'Date,Dose (Gy)', 'Day,Dose (Gy)' or 'Week,Weekday,Dose (Gy)'; or one row for each "
            "phase, under 'Start date,Dose per fraction (Gy),Fractions'",
        )
    return found


def _records(lines: list[str], skip: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO("\n".join(lines[skip:])), delimiter=delimiter, skipinitialspace=True
    )
    line = skip + 1
    try:
        for record in reader:
            if reader.line_num + skip > line and any(delimiter in c and "\n" in c for c in record):
                _check_quotes(lines[line - 1 : reader.line_num + skip], line, delimiter)
            yield line, [cell.strip() for cell in record]
            line = skip + reader.line_num + 1
    except csv.Error as error:
        raise LineError(line, f"cannot be read as CSV ({error})") from None


def _check_quotes(lines: list[str], line: int, delimiter: str) -> None:
    """An unclosed quote in a note would silently swallow the fractions below it."""
    row_start = re.compile(rf'\s*"?\d[\d/.:\- ]*"?{re.escape(delimiter)}')
    if "".join(lines).count('"') % 2 or any(row_start.match(later) for later in lines[1:]):
        raise LineError(line, "a quotation mark is not closed before the next row")


def _add_rows(table: Table, records: Iterator[tuple[int, list[str]]]) -> None:
    """Sort the records below the header into rows, comments, units and repeated headers."""
    header, units_row = table.columns, None
    for line, record in records:
        row = Row(line, {position: cell.lower() for position, cell in enumerate(record)})
        is_blank = not "".join(record).strip("-–—= ")  # or only a rule
        if is_blank or record == units_row or _repeats(header, record):
            continue
        if not table.rows and _is_units_row(record) and not record[0].startswith("# "):
            units_row = record
            table.columns = [_with_unit(column, row) for column in table.columns]
        elif _is_comment(table, row):
            table.comments[line] = table.delimiter.join(record).lower()
        else:
            _check_width(table, row)
            table.rows.append(row)
        if len(table.rows) > _MOST_ROWS:
            raise LineError(line, f"a schedule file may have at most {_MOST_ROWS} rows")


def _repeats(header: list[Column], record: list[str]) -> bool:
    """Whether this is the header again, as at the top of each page."""
    if len(record) != len(header) or any(cell[:1].isdigit() for cell in record):
        return False
    return all(
        (old.role, old.unit) == (new.role, new.unit)
        for old, new in zip(header, _columns(record), strict=False)
        if old.plain or new.plain or (old.role and new.role) or old.role == "dose"
    )


def _is_comment(table: Table, row: Row) -> bool:
    """A subheading alone in its row, or a line after "# ". "#DIV/0!" and "#3" are neither."""
    first, *others = [text for text in row.cells.values() if text]
    if not others and re.match(r"[-*=( ]*[^\W\d]", first):
        return not (dates.is_date(first) or words.weekdays([first]))
    if len(others) == 1 and first[0].isalpha() and headings.column(0, first).role == "count":
        return True  # a footer, such as "Fractions,35"
    if row.cells[0].split()[:1] != ["#"]:
        return False
    doses = sorted((c for c in table.columns if c.role == "dose"), key=lambda c: c.rank)
    return not any(re.fullmatch(r"[\d.,]+\s*(c?gy.*)?", row.text(dose)) for dose in doses[:1])


def _is_units_row(record: list[str]) -> bool:
    has_unit = any(key(cell) in (*PER_GRAY, *PER_DAY, *NOT_GRAY) for cell in record)
    return has_unit and not any(re.search(r"\d", cell) for cell in record)


def _with_unit(column: Column, row: Row) -> Column:
    unit = key(row.text(column))
    if not unit or not column.role:
        return column
    if column.unit:
        sizes = PER_GRAY if column.role == "dose" else PER_DAY
        if column.role in ("dose", "duration") and sizes.get(unit) != sizes.get(column.unit):
            raise LineError(row.line, f"the unit {unit[:40]!r} is not the one in the header")
        return column
    with_unit = headings.column(column.position, f"{column.heading} ({unit})")
    return with_unit._replace(heading=column.heading)


def _by_content(table: Table, column: Column) -> Column:
    """The cells settle what a heading such as Day, Delivered, Start or End leaves open."""
    role, values = column.role, table.values(column)
    if not values:
        return column
    if role == "is delivered" and column.name in HEADINGS["dose"]:
        amounts = values - {"0", "1"}
        if amounts and all(text[0].isdigit() for text in amounts):
            return column._replace(role="dose")
    if role == "day" and any(words.weekdays([text]) for text in values):
        if not any(text[0].isdigit() for text in values):
            return column._replace(role="weekday", name="weekday")
    elif not role and len(values) > 2 and words.weekdays([*values]):
        return column._replace(role="weekday", name="weekday")
    if not role and any(key(words.english(text)) in NOT_DELIVERED for text in values):
        return column._replace(role="remark", name="note")  # it may be about another treatment
    if role in ("time", "end", "end date") and not column.plain and all(map(dates.is_date, values)):
        has_times = any(dates.split_time(text)[1].strip("0:.") for text in values)
        if role == "time" and not has_times:
            return column._replace(role="date", name="startdate")
        if role == "end" and not has_times:
            return column._replace(role="end date", name="enddate")
        if role == "end date" and has_times and not table.best("end"):
            return column._replace(role="end", name="end")
    return column


def _check_width(table: Table, row: Row) -> None:
    """An unquoted decimal comma pushes digits past the last column, or into one for words."""
    commas, cells = table.delimiter == ",", list(row.cells.values())
    hint = '; put a decimal comma in quotes, as in "1,8"' * commas
    named = max(column.position for column in table.columns if column.heading) + 1
    if any(cells[len(table.columns) :]) or (commas and "".join(cells[named:]).isdigit()):
        raise LineError(row.line, f"there are more values than column names{hint}")
    after_whole_number = False
    for column in table.columns if commas else []:
        if not row.text(column).isdigit():
            continue
        if column.role == "remark" and after_whole_number:
            cause = f"{row.text(column)[:40]!r} looks like part of a split number{hint}"
            raise LineError(row.line, cause)
        after_whole_number |= column.role == "dose" or column.name == "minutes"
