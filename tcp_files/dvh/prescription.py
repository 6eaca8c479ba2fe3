"""The prescription that a file states. It is understood whole, or not used at all."""

import re
from collections import defaultdict
from typing import NamedTuple

from ..dose_units import STATED_RATE, in_symbols
from .notes import NUMBER, amount
from .rows import Line
from .units import GRAYS, unit_of, without_bracket
from .words import BIOLOGICAL, WORDS, meanings

AGREEMENT = 0.005  # two statements of one dose may differ by their rounding
SMALLEST_FRACTION = 0.3  # Gy; less than this, and the "total" is surely one fraction's dose

_DOSE = rf"(?P<dose>{NUMBER}) ?(?P<unit>[cm]?gy)"
_COUNT = r"(?<![\d.])(?P<count>\d{1,3})(?![.,]?\d)"
_FRACTIONS = rf"(?:(?:{WORDS['fraction']}|s[eé]ances?|f)\b\.?|#)"
# In order, what each phrase's dose is, and the phrase. Each is struck out once it is read.
_PHRASES = [
    ("", r"(?:over|in) [\d.]+ (?:weeks|days)|\d ?(?:\w+ )?(?:per|a|/) ?week"),
    ("each", rf"{_COUNT} ?{_FRACTIONS}? ?(?:[x×*@à]|of|at|de|da|di|zu|mit|je) ?{_DOSE}"),
    ("each", rf"{_DOSE} ?[x×*] ?{_COUNT}(?: ?{_FRACTIONS})?"),
    ("each", rf"{_DOSE} ?(?:/|per|pro|par|por|a) ?{_FRACTIONS}"),
    ("each", rf"in {_DOSE} {_FRACTIONS}"),
    ("total", rf"{_DOSE} ?(?:/|in|en) ?{_COUNT}(?: ?{_FRACTIONS}|(?= ?($|[,;)])))"),
    ("", rf"{_COUNT} ?{_FRACTIONS}"),
    ("", rf"(?P<isodose>{NUMBER}) ?%[ -]?(?:isodos\w*|idl)"),
    ("", rf"isodos\w*\D{{0,12}}(?P<isodose>{NUMBER}) ?%"),
    ("", rf"100 ?%|{NUMBER} ?% (?:of|des|du|del) (?:the )?(?:[gcip]tv|target|vol)\w*"),
    ("total", _DOSE),
]
_NAME_WITH_DIGITS = (
    r"(?<![\w.])(?!x ?\d|[cm]?gy)[a-z]+_*\d[\w.]*%?|\b[gcip]tv \d\b(?! ?x)"  # PTV_60Gy, D95%
)
_NEXT_KEY = re.compile(r"[,;|\t]\s*(?=[^\W\d][^\d,;|\t:]*:)")


class Prescription(NamedTuple):
    total: float | None = None  # Gy
    fractions: int | None = None
    full_dose: float | None = None  # the Gy at 100%: more than the total at a lower isodose


def is_about_prescription(text: str) -> bool:
    key = text.partition(":")[0]
    words = meanings(without_bracket(key) if ":" in text else key)
    return bool(
        "prescription" in meanings(text)
        or ("fraction" in words and "volume" not in words)
        or words in ({"total", "dose"}, {"each", "dose"})
        or re.match(r"\W*isodos|\s*%.*dos|\W*100 ?% ?(=|$)", key, re.I)
    )


def keyed(notes: list[Line]) -> list[Line]:
    """In an export only the key counts, since a plan may be named anything."""
    return [note for note in notes if is_about_prescription(note[1].partition(":")[0] + ":")]


def read(notes: list[Line], heading: Line, structure: str, doubts: list[str]) -> Prescription:
    """What the notes and the heading of the doses state, as in ``Dose (% of 60 Gy)``.

    One that is not understood is refused if the doses rest on it, and else is a doubt.
    """
    clauses = [(line, clause) for line, text in notes for clause in _NEXT_KEY.split(text)]
    clauses = [(line, text) for line, text in clauses if is_about_prescription(text)]
    relative, headed = unit_of(heading[1]) == "%", Prescription()
    if relative and re.search(r"\d ?[cm]?gy", in_symbols(heading[1])):
        headed = _understood([heading], "")
    needed = relative and not headed.full_dose
    try:
        # Each target may have its own, but then nothing says which of them is 100%.
        stated = _understood(clauses, "" if needed else structure)
    except ValueError:
        if needed:
            raise
        doubts.append(
            f"The prescription at line {clauses[0][0]} of the DVH file is not one clear total, "
            "and was left out. The doses do not depend on it."
        )
        return headed
    if not headed.full_dose:
        return stated
    check_full_dose(stated, headed.full_dose, doubts)
    total, fractions = stated.total or headed.total, stated.fractions or headed.fractions
    return Prescription(total, fractions, headed.full_dose)


def check_full_dose(stated: Prescription, full_dose: float, doubts: list[str]) -> None:
    if stated.full_dose and abs(stated.full_dose / full_dose - 1) > AGREEMENT:
        doubts.append(
            f"The DVH's columns put 100% at {full_dose:.4g} Gy, but its prescription puts it at "
            f"{stated.full_dose:.4g} Gy. The columns were used."
        )


def _understood(clauses: list[Line], structure: str) -> Prescription:
    named = re.compile(rf"(?<!\w){re.escape(structure)}(?!\w)", re.I)
    if structure and any(named.search(text) for _, text in clauses):
        clauses = [
            (line, named.sub("", text))
            for line, text in clauses
            if named.search(text) or "unknown" not in meanings(text.partition(":")[0])
        ]
    found: dict[str, list[float]] = defaultdict(list)
    for line, text in clauses:
        if not _gather(text, found):
            raise _refusal(line, "was not understood")
    count, isodose = max(found["count"], default=0), max(found["isodose"], default=100)
    if count:
        found["total"] += [count * each for each in found["each"]]
    if any(values and max(values) > min(values) * (1 + AGREEMENT) for values in found.values()):
        raise _refusal(clauses[-1][0], "gives more than one total")
    total = found["total"][0] if found["total"] else 0.0
    if (found["each"] and not total) or 0 < total < SMALLEST_FRACTION * count:
        raise _refusal(clauses[0][0], "seems to be the dose of one fraction")
    full_dose = total * 100 / (isodose or 100)
    return Prescription(total or None, int(count) or None, full_dose or None)


def _gather(text: str, found: dict[str, list[float]]) -> bool:
    """Add the line's numbers to ``found``. False if something that matters is left over."""
    if BIOLOGICAL.search(text):
        return False
    text = STATED_RATE.sub(" ", in_symbols(text).replace('"', " "))
    text = re.sub(r"(?:single|one) (?=fraction)", "1 ", text)
    text = " ".join(re.sub(rf"{_NAME_WITH_DIGITS}|daily(?= fraction)", " ", text).split())
    if not re.search(r"\d", text):  # such as "not defined"
        return True
    text = _as_phrase(text)
    for kind, phrase in _PHRASES:
        for match in re.finditer(phrase, text):
            parts = match.groupdict()
            if kind:
                unit = str(unit_of(parts["unit"]))
                found[kind].append(amount(parts["dose"], unit) * GRAYS[unit])
            for name in parts.keys() & {"count", "isodose"}:
                found[name].append(amount(parts[name]))
        text = re.sub(phrase, " ", text)
    key, _, value = text.rpartition(":")
    left = meanings(value) | (meanings(key) - {"fraction"})
    return not re.search(r"[\d+]", text) and not left & {"fraction", "each", "boost"}


def _as_phrase(text: str) -> str:
    """A key with one number, such as ``Dose per fraction [Gy]: 2``, as ``2 Gy/fx``."""
    match = re.fullmatch(rf"(\D*?)({NUMBER})[ ,;]*([cm]?gy|%)?[ ,;]*", text)
    if not match:
        return text
    key, number = match[1], match[2]
    words, unit = meanings(key), unit_of(match[3] or key)
    if unit == "%" and re.search(r"isodos|^%", key):
        return f"{number}% isodose"
    if unit in GRAYS and "boost" not in words:
        return f"{number} {unit.lower()}" + ("/fx" if words & {"fraction", "each"} else "")
    return f"{number} fx" if not unit and "fraction" in words and "dose" not in words else text


def _refusal(line: int, fault: str) -> ValueError:
    return ValueError(
        f"the prescription at line {line} of the DVH file {fault}; state once what 100% is, by "
        "heading the column as in 'Dose (% of 60 Gy)', or export absolute dose"
    )
