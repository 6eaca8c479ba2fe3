"""Doses in Gy and durations in days, wherever the file gives their units."""

import re
from collections.abc import Iterator, Mapping
from functools import partial

from .. import cells
from ..dose_units import in_symbols
from ..shorthand import LARGEST_DOSE, LARGEST_UNLABELLED_DOSE
from ..text import name_lines
from .headings import Column
from .spellings import (
    FURTHER_DOSE,
    HOURS_AND_MINUTES,
    IMPLIED_UNITS,
    MINUTES_AND_SECONDS,
    NOT_GRAY,
    PER_DAY,
    PER_GRAY,
    UNIT_WORDS,
    WEEKS,
    key,
)
from .table import LineError, Table
from .words import english

LARGEST_SLOW_DOSE = 200  # an implant gives more, over days or months

_DOSE_UNITS = PER_GRAY | dict.fromkeys(NOT_GRAY, 0)
# A comment gives a unit by such words as "all doses are in cGy" or "Dose unit: cGy".
# "Total dose (cGy): 6000" is about something else.
_OPENING = r"(?:^|[^a-z ] *|\b(?:all|the|fraction|treatment|delivered|beam|field) )"
_SUBJECTS = {"dose": r"doses?|units?|values|^(?=(?:in )?\w+\W*$)", "duration": "durations?"}
_FILLERS = r"(?:\W|\b(?:are|is|in|given|units?|values|per|fraction)\b)*"


def largest_dose(duration: float) -> float:
    """The most Gy that a fraction of so many days is allowed."""
    return LARGEST_SLOW_DOSE if duration >= 1 else LARGEST_DOSE


def check_headings(table: Table) -> None:
    """Refuse a plain heading that appears twice, or with a unit that contradicts it."""
    plain = [column for column in table.columns if column.plain]
    for column in plain:
        size = None if column.unit in HOURS_AND_MINUTES else PER_DAY.get(column.unit)
        cause = ""
        if sum(other.role == column.role for other in plain) > 1:
            cause = f"there are two {column.role} columns; keep one"
        elif column.role == "day":
            check_day_unit(table, column)
        elif column.role == "time" and size in (PER_DAY["min"], PER_DAY["s"]):
            cause = "the time column must hold the time of day; head a duration 'Duration (min)'"
        elif column.role == "duration" and size in (PER_DAY["h"], PER_DAY["s"]):
            cause = f"the minute column must hold minutes; head it 'Duration ({column.unit})'"
        if cause:
            raise LineError(table.header_line, cause)


def check_day_unit(table: Table, column: Column) -> None:
    if PER_DAY.get(column.unit, 1) != 1 or column.unit in WEEKS:
        raise LineError(table.header_line, f"the day column must hold days, not {column.unit!r}")


def holds_doses(table: Table, column: Column) -> bool:
    """Whether a column that has no known use seems to hold doses."""
    heading = in_symbols(english(column.heading))
    values = table.values(column) - ({"0"} if "gy" in heading else {"0", "1"})  # or yes and no
    amounts = any(re.fullmatch(r"[\d.,]+ ?([cm]?gy)?", in_symbols(text)) for text in values)
    return amounts and not column.role and bool(re.search(r"(?<![a-z])[cm]?gy|dose|boost", heading))


def doses(table: Table, column: Column, durations: list[float], shares: list[int]) -> list[float]:
    """The dose of each row in Gy, divided by the number of fractions that share it."""
    for other in table.columns:
        if holds_doses(table, other) and FURTHER_DOSE.search(english(other.heading)):
            raise LineError(
                next(row.line for row in table.rows if row.text(other)),
                f"{other} holds a further dose, such as a boost. If it is a fraction of its own, "
                "give it a row, with a column headed 'Time' if it shares a day; if it is given "
                f"with the first, add it to {column}. Then delete the column",
            )
    table.use(column)
    units = _row_units(table, column, column.unit, _DOSE_UNITS)
    result = []
    for row, unit, duration, share in zip(table.rows, units, durations, shares, strict=True):
        if unit and unit not in PER_GRAY:
            line = table.header_line if column.unit else row.line
            raise LineError(line, f"the dose must be in Gy or cGy, not {unit[:40]!r}")
        parser = partial(_dose, unit=unit, largest=largest_dose(duration), share=share)
        result.append(row.parse(column, parser))
    return result


def durations(table: Table, column: Column) -> list[float]:
    """The duration of each row, in days. A blank is an instant."""
    stated = "min" if column.plain else column.unit
    implied = IMPLIED_UNITS.get(column.name, "")
    if implied == "d" and not table.best("day"):  # beside dates, it is not the library's table
        implied = ""
    units = _row_units(table, column, stated, PER_DAY)
    result = []
    for row, unit in zip(table.rows, units, strict=True):
        parser = partial(_duration, unit=unit or implied, thousands=table.thousands)
        result.append(row.parse(column, parser) if row.text(column) else 0.0)
    return result


def _row_units(table: Table, column: Column, stated: str, sizes: Mapping[str, int]) -> list[str]:
    """Each row's unit: from the heading, or else a column of units, or else a comment."""
    units = [stated] * len(table.rows)
    for other in _unit_columns(table, sizes):
        given = [key(text) for text in table.texts(other)]
        if not any(units):
            distinct = set(given) - {""}
            if len(distinct) > 1 and "" in given:
                raise LineError(table.rows[given.index("")].line, "the unit is missing")
            units = [unit or min(distinct) for unit in given]
        if all(sizes.get(a) == sizes[b] for a, b in zip(units, given, strict=True) if b):
            table.use(other)
    if all(text[-1].isalpha() for text in table.values(column)):  # each cell has its own
        return units

    declared = _declared(table, "duration" if sizes is PER_DAY else "dose", sizes)
    if not any(units) and len({sizes[unit] for unit in declared.values()}) == 1:
        return [min(declared.values())] * len(units)
    used = {sizes.get(unit) for unit in units}
    unused = [line for line, unit in declared.items() if sizes[unit] not in used]
    if column.role == "dose" and not any(units):
        unused += [line for line, text in table.comments.items() if re.search("cgy|centig", text)]
    if unused:
        table.doubts.append(
            f"the unit named on {name_lines(unused)} was not applied to {column}; "
            "put the right unit in the heading, in brackets"
        )
    return units


def _unit_columns(table: Table, sizes: Mapping[str, int]) -> Iterator[Column]:
    """They are known by their cells, since a column headed Unit may name the machine."""
    after_other_numbers = False  # in "Meterset,Unit" the unit is not the dose's
    for column in table.columns:
        texts = table.values(column)
        holds_units = texts and all(key(text) in sizes for text in texts)
        if holds_units and not column.role and not after_other_numbers:
            yield column
        is_unread = column.role in ("", "harmless")
        after_other_numbers = is_unread and any(text[0].isdigit() for text in texts)


def _declared(table: Table, role: str, sizes: Mapping[str, int]) -> dict[int, str]:
    """The unit that each comment or title declares for doses, or for durations."""
    declaration = re.compile(rf"{_OPENING}(?:{_SUBJECTS[role]}){_FILLERS}\b([a-z]+)\b(?!\W*\d)")
    words = [word for word in UNIT_WORDS if word in sizes]
    declared = {}
    for line, text in table.comments.items():
        text = " ".join(text[:1000].replace("_", " ").split()).lstrip("#\"'([ ")
        named = {sizes[word] for word in re.findall("[a-z]+", text) if word in words}
        for unit in declaration.findall(text):
            # "Doses in cGy were converted to Gy" declares nothing.
            if unit in words and len(named) == 1:
                declared[line] = unit
    return declared


def _dose(text: str, unit: str, largest: float, share: int) -> float:
    if re.search(r"\d\s*(gy)?\s*[x×*]\s*\d", text):
        raise ValueError("stands for several fractions; put the count in a column headed Fractions")
    if (own := re.fullmatch(r"([\d.,e+-]+)\s*([a-z].*)", text)) and key(own[2]) in PER_GRAY:
        if unit and PER_GRAY[key(own[2])] != PER_GRAY[unit]:
            raise ValueError("is not in the unit that the header gives")
        text, unit = own[1], key(own[2])
    per_gray = PER_GRAY.get(unit, 1)
    dose = cells.number(text, thousands=".," * (per_gray > 1)) / per_gray / share
    if dose > (largest if unit else LARGEST_UNLABELLED_DOSE):
        if per_gray > 1:
            raise ValueError(f"is above the limit of {largest} Gy for one fraction")
        hint = "" if unit or dose > largest else ", or 'Dose (Gy)' if it is not"
        raise ValueError(
            f"looks like cGy; head the column 'Dose (cGy)' if it is{hint}. "
            "If it is a total, head it 'Total dose (Gy)' and add a column headed 'Fractions'"
        )
    return dose


def _duration(text: str, unit: str, thousands: str) -> float:
    if re.fullmatch(r"\d{1,4}(:[0-5]\d){1,2}(\.\d+)?", text, re.ASCII):
        return _stopwatch(text, unit)
    amounts = re.findall(r"([\d.,e+-]+)\s*([a-z]+)", text[:100])  # as in 1 h 30 min
    spelt_out = "".join(number + own for number, own in amounts) == "".join(text.split())
    if spelt_out and all(own in PER_DAY for _, own in amounts):
        return sum(cells.number(n, thousands=thousands) / PER_DAY[own] for n, own in amounts)
    if not (amount := cells.number(text, thousands=thousands)):
        return 0.0
    if unit not in PER_DAY or unit in HOURS_AND_MINUTES + MINUTES_AND_SECONDS:
        raise ValueError("has no unit")
    return amount / PER_DAY[unit]


def _stopwatch(text: str, unit: str) -> float:
    parts = [float(part) for part in text.split(":")]
    if len(parts) == 2 and unit in MINUTES_AND_SECONDS:
        parts = [0, *parts]
    elif len(parts) == 2 and unit in HOURS_AND_MINUTES:
        parts = [*parts, 0]
    elif len(parts) == 2:
        raise ValueError("could be hours or minutes; write it as 00:04:30")
    hours, minutes, seconds = parts
    return (hours * 3600 + minutes * 60 + seconds) / PER_DAY["s"]
