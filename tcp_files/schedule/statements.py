"""What a file says besides its rows is checked against them, or is named as not understood."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from itertools import accumulate, pairwise

from ..dose_units import in_symbols
from ..shorthand import LARGEST_DOSE
from ..text import name_lines
from . import dates, headings
from .headings import Column
from .merging import Entry
from .rows import adds_up, leading_number
from .spellings import NOT_DELIVERED, PARTLY, PER_GRAY, ROUTINE_WORDS, UNIT_WORDS
from .table import Table
from .weeks import doubt
from .words import english

_NUMBER = r"(?<![\d.,])(\d{1,6}(?:[.,]\d{1,4})?)"
# Other ways to state a course, and the plain wording that replaces each.
_REWORDED = {
    r"(?<=\b\d)[ .,](?=\d{3} ?cgy)": "",  # 7,000 cGy
    r"(?<=\d) (daily fractions|treatments)": " fractions",
    r"(?<![\w/.-])((3[2-9]|[4-8]\d)(\.\d+)?)/(?=\d\d?(?![\d/]))": r"\1 gy in ",  # 70/35
    r"\b(rx|prescription)\W+(\d\d([.,]\d+)?)[,;\s]*$": r"\2 gy",
    r"\b(rx|prescription)\W+(\d{3}0)[,;\s]*$": r"\2 cgy",
    r"\b\d ?x ?(?=[\d.,]+ ?c?gy ?(/|per |a )week)": "",  # 5 x 2 Gy/week
    r"(max|mean|limit|<)( dose)?\W*[\d.,]+ ?c?gy": "",  # of an organ
}
# A dose has a unit or follows a count. PTV_60Gy is a name, and 10 x 10 cm a field.
_DOSE = re.compile(rf"(?<![a-wyz_]){_NUMBER} ?([cm]?gy)\b|\d ?[x×*] ?{_NUMBER}(?![.,]?\d| ?[a-z/])")
_COUNT = re.compile(
    r"(?<![\w.])(?<!\d,)(\d{1,3}) ?(?:[x×*](?= ?\d)(?! ?\d+ ?cm)|fractions|fx|sessions|(?<! )#)"
    r"(?! ?(?:/|a |per |each )? ?(?:day|daily|week))"
    r"|gy ?(?:in|en|/|[x×*]) ?(\d{1,3})\b(?![.,]\d| ?(?:c?gy|days|weeks|[x×]))"
)
_SPAN = re.compile(rf"\b(?:in|en|over|time|duration|ott)\W+{_NUMBER} (day|week)s")
_SEVERAL_A_DAY = re.compile(
    r"\b(bid|tid|twice (a |per )?da|[23] ?(x|fractions|fx)? ?(/|a |per )da)"
)
_SECOND_FRACTION = re.compile(r"second (fraction|fx|dose|treatment|of).*(day|pm|noon|evening)")
# Such as "week 3", "fraction 3 of 35" or "no problems".
_ROUTINE = re.compile(
    r"\b(week|phase|day|fraction|fx) ?(\d+( of \d+)?|i+)\b"
    r"|\bno (issues?|problems?|complaints?|concerns?|changes?|toxicity)|\bas planned|\bn/a\b"
    r"|\b(weekly|daily) (?=review|check|otv|cbct|imag|kv|igrt|blood|weight)"
)
_ALREADY_READ = re.compile(rf"\b({'|'.join(UNIT_WORDS)}|total|doses|are|fractions)\b")

Stated = list[tuple[int, float]]  # each line, and a number that it gives
Labelled = list[tuple[int, Column, str]]  # each line, and a label on it with its value


def check(table: Table, fractions: list[Entry]) -> None:
    comments = {line: english(text[:1000]) for line, text in table.comments.items()}
    texts = comments | _prescriptions(table)
    doses = [fraction.dose for fraction in fractions if fraction.dose]
    labelled = list(_labelled(table))
    totals, counts = _amounts(texts, labelled)
    totals = [pair for pair in totals if not any(adds_up(pair[1], [dose]) for dose in set(doses))]
    has_parts = any(re.search(r"\+|boost|phase", texts[line]) for line, _ in totals + counts)
    slips = _against(totals, sum(doses), "Gy", has_parts)
    slips += _against(counts, len(doses), "fractions", has_parts)
    slips += _against_days(table, fractions, texts, labelled)
    if slips:
        table.doubts.append(
            f"a title or note states {' and '.join(slips[:4])}, but the rows were used as they "
            f"stand: {len(doses)} fraction{'s' * (len(doses) > 1)} and {sum(doses):.4g} Gy; "
            "check that none is missing"
        )
    _check_total_columns(table, fractions)
    _name_notes(table, fractions, comments, {line for line, _, _ in labelled})


def _prescriptions(table: Table) -> dict[int, str]:
    """A column may repeat the prescription on each row. Each is taken once, like a title."""
    lines: dict[str, int] = {}
    for column in table.having("plan"):
        if column.name in ("prescription", "schedule"):
            for row in table.rows:
                lines.setdefault(english(row.text(column)[:1000]), row.line)
    return {line: text for text, line in lines.items() if text}


def _labelled(table: Table) -> Iterator[tuple[int, Column, str]]:
    """Values in a title whose label is a known heading, as in "End date: 2026-04-17"."""
    for line, text in table.comments.items():
        span = re.search(r"\d (?:to|until|bis|au|[-–]) (.+)", text)
        if span and dates.is_date(span[1]):
            yield line, headings.column(0, "end date"), span[1]
        marks = r"[:=;|\t]|(?<!\d),|,(?!\d)"
        parts = [part.strip('#" ') for part in re.split(marks, text[:1000]) if part.strip('#" ')]
        for label, value in pairwise(parts):
            is_value = value[0].isdigit() or dates.is_date(value)
            if is_value and (column := headings.column(0, label)).role not in ("", "remark"):
                yield line, column, value


def _amounts(texts: dict[int, str], labelled: Labelled) -> tuple[Stated, Stated]:
    """The doses in Gy, and the counts of fractions, that titles and notes give."""
    doses: Stated = []
    counts: Stated = []
    for line, text in texts.items():
        text = in_symbols(text)
        for wording, plain in _REWORDED.items():
            text = re.sub(wording, plain, text)
        for number, unit, bare in _DOSE.findall(text):
            doses.append((line, _in_gray(number or bare, unit)))
        counts += [(line, int(before or after)) for before, after in _COUNT.findall(text)]
    for line, column, value in labelled:
        if column.role == "count" and re.fullmatch("[0-9]{1,3}", value):
            counts.append((line, int(value)))
        elif column.role in ("dose", "total") and re.fullmatch(_NUMBER, value):
            doses.append((line, _in_gray(value, column.unit)))
    return doses, counts


def _in_gray(text: str, unit: str) -> float:
    number = leading_number(text)
    return number / PER_GRAY.get(unit, 100 if number > LARGEST_DOSE else 1)


def _against(stated: Stated, found: float, unit: str, has_parts: bool) -> list[str]:
    """The numbers agree if they are parts that add up, or if the largest is the whole."""
    numbers = [number for _, number in stated]
    others = [number for number in numbers if not adds_up(found, [number])]
    if not others or adds_up(found, others) or (adds_up(found, [max(numbers)]) and not has_parts):
        return []
    lines = [line for line, number in stated if number in others]
    said = " and ".join(f"{number:g}" for number in list(dict.fromkeys(others))[:4])
    return [f"{said} {unit} ({name_lines(lines)})"]


def _against_days(
    table: Table, fractions: list[Entry], texts: dict[int, str], labelled: Labelled
) -> list[str]:
    days = {int(fraction.start) for fraction in fractions}
    span = int(fractions[-1].end) - min(days)
    slips = []
    for line, text in texts.items():
        for number, unit in _SPAN.findall(text):
            length, slack = (7, 7) if unit == "week" else (1, 1)
            stated = length * leading_number(number)
            if abs(stated - span - 1) > slack and stated != len(days):  # or days of treatment
                slips.append(f"another number of {unit}s (line {line})")
        if _SEVERAL_A_DAY.search(text) and len(days) == len(fractions):
            slips.append(f"several fractions a day (line {line})")
    for line, column, value in labelled:
        is_end = column.role in ("end", "end date")
        if (is_end or "start" in column.name) and dates.is_date(value) and table.day_zero:
            found = {f"{zero + timedelta(span * is_end):%m%d}" for zero in table.day_zero}
            if not any(day and f"{day:%m%d}" in found for day in dates.readings(value)):
                slips.append(f"another {'end' if is_end else 'start'} date (line {line})")
    return slips


def _check_total_columns(table: Table, fractions: list[Entry]) -> None:
    """Such a column holds a running total, the course's total, or that of each phase."""
    by_line: dict[int, float] = defaultdict(float)
    for fraction in fractions:
        by_line[fraction.line] += fraction.dose
    whole = sum(by_line.values())
    running = dict(zip(by_line, accumulate(by_line.values()), strict=True))
    for column in table.having("total"):
        table.use(column)
        numbers = {row.line: leading_number(row.text(column)) for row in table.rows}
        totals = {line: total for line, total in numbers.items() if total >= 0}
        if totals and not _is_one_of(whole, max(totals.values()), sum(totals.values())):
            table.doubts.append(
                f"{column} was ignored, and does not end at the sum of the doses that were read, "
                f"{whole:.4g} Gy (see line {max(totals)}); check that each fraction has a row"
            )
        elif len(by_line) < len(fractions):  # each phase must agree too
            for line in sorted(totals.keys() & by_line):
                if not _is_one_of(totals[line], by_line[line], running[line], whole):
                    doubt(table, line, "total", "dose of each fraction")


def _is_one_of(dose: float, *others: float) -> bool:
    """Either side may be in cGy."""
    return any(adds_up(other * scale, [dose]) for other in others for scale in (1, 100, 0.01))


def check_numbers(table: Table, fractions: list[Entry], left_out: int) -> None:
    """Fractions must be numbered from 1, or 1 again for a new plan, up to any stated count."""
    rows = {row.line: row for row in table.rows}
    days = [int(fraction.start) for fraction in fractions]
    for role, span in (("per day", 1), ("per week", 7)):  # used if the busiest stretch agrees
        most = max(bisect_left(days, day + span) - index for index, day in enumerate(days))
        if (rate := table.best(role)) and table.values(rate) == {str(most)}:
            table.use(rate)
    for column in table.having("count", "number"):
        numbered, stated = [], set()
        for fraction in fractions:
            text = rows[fraction.line].text(column)
            if digits := re.search(r"([0-9]{1,9})(?: ?(?:/|of) ?([0-9]{1,9}))?", text):
                numbered.append((fraction, int(digits[1])))
                stated |= {int(digits[2])} if digits[2] else set()
        if not numbered:
            continue
        table.use(column)
        numbers = {number for _, number in numbered}
        # Thirty daily rows that each say 30 only give the length of the course.
        is_daily = any(b.start - a.start < len(fractions) for a, b in pairwise(fractions))
        if numbers == {1} or (numbers == {len(fractions)} and is_daily):
            continue
        slips = [numbered[0][0].line] if numbered[0][1] > 1 + left_out else []
        for (earlier, before), (later, number) in pairwise(numbered):
            restarts = number == 1 < before
            repeats = (int(later.start), number) == (int(earlier.start), before)
            counts_up = 0 < number - before <= 1 + left_out
            if not (counts_up or (column.role == "number" and (restarts or repeats))):
                slips.append(later.line)
        if stated and max(stated) > max(numbers):
            slips.append(numbered[-1][0].line)
        if slips:
            table.doubts.append(
                f"no row was read as more than one fraction, but {column} does not count up "
                f"from 1 to the last (see line {slips[0]}); if rows are missing, or one stands for "
                "several fractions, write one row for each"
            )


def _name_notes(
    table: Table, fractions: list[Entry], comments: dict[int, str], labelled: set[int]
) -> None:
    """A note among the rows is named unless it is routine. A title is, if it tells of a change."""
    lines = []
    for line, text in comments.items():
        is_title = line <= table.header_line and not re.match(r"\W*(note|comment|remark|nb)", text)
        unread = _ALREADY_READ.sub("", _DOSE.sub("", _COUNT.sub("", _DOSE.sub(" gy", text))))
        if _tells_of_a_change(text) or not (is_title or line in labelled or _is_routine(unread)):
            lines.append(line)
    once_a_day = len({int(fraction.start) for fraction in fractions}) == len(fractions)
    for column in table.having("remark", "harmless"):
        for row in table.rows:
            text = english(row.text(column))
            is_odd = not _is_routine(text) or (once_a_day and _SECOND_FRACTION.search(text))
            if _tells_of_a_change(text) or (column.role == "remark" and is_odd):
                lines.append(row.line)
    if lines:
        table.doubts.append(
            f"a note on {name_lines(lines)} was not understood, and every row was counted as it "
            "stands; if it says that a dose was not given as listed, correct or delete that row"
        )


def _is_routine(text: str) -> bool:
    return set(re.findall(r"\w+|[?%+&/]", _ROUTINE.sub("", text))) <= ROUTINE_WORDS


def _tells_of_a_change(text: str) -> bool:
    words = re.findall("[a-z]+", text)
    phrases = {"".join(words[i : i + n]) for i in range(len(words)) for n in (1, 2, 3)}
    return not phrases.isdisjoint(NOT_DELIVERED + PARTLY)
