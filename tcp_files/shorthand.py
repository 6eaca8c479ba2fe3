"""Reads a course written as "25x2 + 5 × 3 Gy". It is understood whole, or refused."""

import re
from collections.abc import Callable, Iterator
from itertools import count, islice

from . import cells
from .dose_units import PER_GRAY, in_symbols
from .text import clean

Doubt = Callable[[str], object]

MAX_FRACTIONS = 5000
LARGEST_UNLABELLED_DOSE = 40  # Gy in one fraction; anything above looks like cGy
LARGEST_DOSE = 100
HOURS_APART = 6
_LARGEST_IN_A_LONG_COURSE = 10  # Gy in one fraction, where the course would pass 200 Gy
_SMALLEST_SHARE = 0.25  # Gy; a total that gives less is probably the dose of one fraction
# The days that are used for so many treatment days a week. Monday is 0.
WEEKDAYS = {
    1: (0,),
    2: (0, 3),
    3: (0, 2, 4),
    4: (0, 1, 3, 4),
    5: (0, 1, 2, 3, 4),
    6: (0, 1, 2, 3, 4, 5),
    7: (0, 1, 2, 3, 4, 5, 6),
}

_COUNT = r"(?P<count>\d{1,9})(?![.,]?\d)(?: ?(?:fractions?|fx|#))?"
_DOSE = r"(?P<dose>\d*[.,]?\d+)(?![.,]?\d)"
_UNIT = r" ?(?P<unit>[cm]?gy)(?: ?\(rbe\))?"
_EACH = re.compile(rf"{_COUNT} ?(?:[x×*]|of) ?{_DOSE}(?:{_UNIT})?")
_DOSE_FIRST = re.compile(rf"{_DOSE}{_UNIT} ?[x×*] ?{_COUNT}")
_TOTAL = re.compile(rf"{_DOSE}{_UNIT} ?(?:in|/) ?{_COUNT}")
_HOW_OFTEN = re.compile(r"(\d) ?(?:x|×|times|days|fractions|fx)? ?(?:/|a |per ) ?(day|week)\b")
_IN_FIGURES = {
    r"\bonce": "1",
    r"\btwice": "2",
    r"\bthree": "3",
    r"\bfour": "4",
    r"\bfive": "5",
    r"\bsix": "6",
    r"\bseven": "7",
    r"b\.?i\.?d\b": " 2/day",
    r"t\.?i\.?d\b": " 3/day",
    r"\bm(on)?\W*w(ed)?\W*f(ri)?\b": "3/week",
    r"\b(\d(?: times|x)?)[ -]daily": r"\1/day",
    r"\b(\d(?: times|x)?)[ -]weekly": r"\1/week",
}
_ADVICE = (
    "write each phase as fractions x dose, such as '25x2 + 5x3', '60 Gy in 30', "
    "'68x1.2 twice a day' or '5x7.25 three times a week'"
)


def looks_like(text: str) -> bool:
    """Whether this is an attempt at shorthand, right or wrong, and not the name of a file."""
    text = in_symbols(clean(text).strip())
    begins_so = re.match(r"[-+]?[\d.,]+\s*([x×*/+#]|[cm]?gy|in\b|fx|fraction)", text)
    return bool(begins_so) and not re.search(r"\.[a-z]\w+$", text)


def parse(text: str, doubt: Doubt = lambda _: None) -> tuple[list[float], list[float]]:
    """The day and the dose of each fraction. Day 0 is a Monday. ``doubt`` is told of any doubt."""
    days: list[float] = []
    doses: list[float] = []
    for phase in re.split(r"\+|\bthen\b", text):
        try:
            fractions, dose, often = _phase(in_symbols(" ".join(clean(phase).split())), doubt)
            if len(days) + fractions > MAX_FRACTIONS:
                raise ValueError(f"a schedule may have at most {MAX_FRACTIONS} fractions")
        except ValueError as error:
            raise ValueError(f"cannot read {phase.strip()[:60]!r} as a course: {error}") from None
        first = int(days[-1]) + 1 if days else 0
        days += islice(starts(first, often), fractions)
        doses += [dose] * fractions
    return days, doses


def starts(first: int, often: dict[str, int], shift: int = 0) -> Iterator[float]:
    """The start of every fraction from day ``first`` on. Day ``shift`` is taken as a Monday."""
    for day in count(first):
        if (day - shift) % 7 in WEEKDAYS[often.get("week", 5)]:
            for slot in range(often.get("day", 1)):
                yield day + slot * HOURS_APART / 24


def _phase(text: str, doubt: Doubt) -> tuple[int, float, dict[str, int]]:
    """The number of fractions, the Gy in each, and how many times a day or a week."""
    match = _TOTAL.match(text[:100]) or _DOSE_FIRST.match(text[:100]) or _EACH.match(text[:100])
    if not match:
        raise ValueError(_ADVICE)
    often = how_often(text[match.end() :])
    fractions, unit = int(match["count"]), match["unit"]
    try:
        dose = cells.number(match["dose"], thousands=".," if unit in ("cgy", "mgy") else ",")
    except ValueError as error:
        raise ValueError(f"the dose {error}") from None
    if not fractions or not dose:
        raise ValueError("the number of fractions and the dose must be above 0")
    dose /= PER_GRAY.get(unit, 1) * (fractions if match.re is _TOTAL else 1)
    if dose > (LARGEST_DOSE if unit else LARGEST_UNLABELLED_DOSE):
        raise ValueError(
            f"{dose:g} Gy is too much for one fraction (at most {LARGEST_DOSE}, or "
            f"{LARGEST_UNLABELLED_DOSE} with no unit); write a dose in cGy as in '30x200 cGy', "
            "and a total as in '60 Gy in 30'"
        )
    if dose > _LARGEST_IN_A_LONG_COURSE and dose * fractions > 200:
        raise ValueError(f"the dose looks like a total; write '{dose:g} Gy in {fractions}'")
    if match.re is _TOTAL and dose < _SMALLEST_SHARE:
        raise ValueError("the total looks like the dose of one fraction; write it as in '30x2'")
    # 3x18 and 2x12 are given. 2x30 is far more likely to mean thirty fractions.
    if not unit and dose.is_integer() and fractions > 1 and dose > (15 if fractions == 2 else 20):
        raise ValueError(
            f"the number of fractions comes first, so write '{dose:g}x{fractions} Gy', or "
            f"'{fractions}x{dose:g} Gy' if each fraction really is {dose:g} Gy"
        )
    # 18 Gy x 3 is given, but 20 Gy x 5 and 24 Gy x 2 are the usual totals of short courses.
    is_large = dose > 20 or (dose > _LARGEST_IN_A_LONG_COURSE and dose * fractions > 60)
    if match.re is _DOSE_FIRST and fractions > 1 and is_large:
        each, total = f"{dose:g} Gy", f"{dose * fractions:g} Gy in all"
        doubt(f"{each} x {fractions} was read as {total}; for a total, write {each} in {fractions}")
    return fractions, dose, often


def how_often(text: str) -> dict[str, int]:
    """Fractions a "day" and days a "week", where the text gives them."""
    for words, figures in _IN_FIGURES.items():
        text = re.sub(words, figures, text)
    text = text.replace("weekly", "1/week").replace("daily", "1/day")
    found = _HOW_OFTEN.findall(text)
    often = {period: int(times) for times, period in found}
    if _HOW_OFTEN.sub("", text).strip(" ,.()") or len(often) < len(found):
        raise ValueError(f"what follows the dose was not understood; {_ADVICE}")
    if often.get("week", 5) not in WEEKDAYS or not 0 < often.get("day", 1) * HOURS_APART <= 24:
        raise ValueError("there may be 1 to 4 fractions a day, on 1 to 7 days a week")
    return often
