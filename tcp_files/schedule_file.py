"""Reads a schedule from text or a workbook. Whatever could change the answer is used, or named.

What cannot be read is refused, by line. What is only doubtful is read, and reported as a doubt.
"""

import os
from typing import NamedTuple

from . import workbook
from .schedule import calendar, doubts, merging, phases, rows, statements, timing, units
from .schedule.table import LineError, merit, read_table
from .shorthand import MAX_FRACTIONS
from .text import MAX_BYTES, clean, read_text


class Reading(NamedTuple):
    """Fractions in order of time. The doubts hold no patient detail, so may be published."""

    days: list[float]
    doses: list[float]
    durations: list[float]
    lines: list[int]
    doubts: list[str]


def read_schedule(path: str | os.PathLike[str]) -> Reading:
    noted: list[str] = []
    if workbook.is_workbook(path):
        text = workbook.read_text(path, MAX_BYTES, noted, merit)
    else:
        text = read_text(path)
    try:
        return _parse(clean(text), noted)
    except LineError as error:
        raise ValueError(f"{path}, {error}") from None


def _parse(text: str, noted: list[str]) -> Reading:
    table = read_table(text)
    units.check_headings(table)
    rows.drop_totals(table, table.dose)
    rows.check_one_patient(table)
    rows.fill_down(table)
    left_out = rows.drop_undelivered(table)

    days = calendar.read(table)
    starts = timing.starts(table, days)
    durations = timing.durations(table, starts)
    phased = phases.find(table, days, left_out)
    doses = units.doses(table, table.dose, durations, phases.shares(table, phased))
    entries = merging.entries(table, starts, doses, durations)
    if phased:
        entries = phases.expand(table, phased, entries)
    fractions = merging.fractions(table, entries)
    if len(fractions) > MAX_FRACTIONS:
        line = fractions[MAX_FRACTIONS].line
        raise LineError(line, f"a schedule may have at most {MAX_FRACTIONS} fractions")

    if not phased:
        statements.check_numbers(table, fractions, left_out)
    statements.check(table, fractions)
    doubts.look_over(table, entries, fractions)
    return Reading(
        days=[fraction.start for fraction in fractions],
        doses=[fraction.dose for fraction in fractions],
        durations=[fraction.duration for fraction in fractions],
        lines=[fraction.line for fraction in fractions],
        doubts=list(dict.fromkeys(noted + table.doubts)),
    )
