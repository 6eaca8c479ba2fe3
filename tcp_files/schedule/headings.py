"""What a column is for and the unit it is in, from its heading."""

import re
from typing import NamedTuple

from .spellings import HEADINGS, NOT_GRAY, PER_DAY, PER_GRAY, SAFE_WORDS, key
from .words import ALSO_ENGLISH, english, unaccented

# The manual's five headings. They outrank all others, and their cells must be readable.
_PLAIN = re.compile(
    r"(day|date|dose|time|minute)s?(?: of day)?"
    r"(?:\s*[(\[]\s*(.*?)\s*[)\]]|(?:\s+in\s+|[\s_/,-]*)([a-z]?gy))?"
)
_BRACKETS = re.compile(r"(.*?)[(\[](.*)[)\]](.*)")
_LONGEST_HEADING = 60
_ALONE = {"du": "from", "al": "to"}  # within a heading, these mean "of" and "per"
_UNITS = sorted([*PER_GRAY, *PER_DAY, *NOT_GRAY], key=len, reverse=True)


class Column(NamedTuple):
    position: int
    heading: str
    role: str = ""  # a key of HEADINGS, or nothing if the heading is unknown
    name: str = ""  # the heading without its unit
    unit: str = ""
    plain: bool = False

    @property
    def rank(self) -> int:
        """Of the columns that share a role, the one of lowest rank is read."""
        return -1 if self.plain else HEADINGS[self.role].index(self.name)

    @property
    def is_per_fraction(self) -> bool:
        """Whether a dose's heading says that it is not a total."""
        return bool(re.search("fr|fx|#|session|daily", self.name + self.unit))

    @property
    def is_foreign(self) -> bool:
        """Whether the heading is known, but not in English."""
        words = set(re.findall("[a-z]{2,}", unaccented(self.heading))) - SAFE_WORDS - ALSO_ENGLISH
        return bool(self.role) and any(english(word) != word for word in words)

    def __str__(self) -> str:
        """Its number, with its heading only if that cannot be a patient's detail."""
        heading = " ".join(self.heading.split())
        is_safe = set(re.findall("[a-z]+", english(heading))) <= SAFE_WORDS
        if is_safe and re.fullmatch(r"[a-z ()[\]/#%._-]{1,30}", unaccented(heading)):
            return f"column {self.position + 1} ({heading})"
        return f"column {self.position + 1}"


def column(position: int, heading: str) -> Column:
    text = " ".join(heading.lower().split())
    bare = text.lstrip("# ")
    if "gy" in bare and key(bare) in PER_GRAY:  # a unit alone, such as cGy or Gy/fx
        return Column(position, heading, "dose", "dose", key(bare))
    plain = None
    if match := _PLAIN.fullmatch(bare):
        role, name = ("duration", "minutes") if match[1] == "minute" else (match[1], match[1])
        plain = Column(position, heading, role, name, key(match[2] or match[3] or ""), True)
        if role == "time" and PER_DAY.get(plain.unit) == 1:  # Time (days)
            return Column(position, heading, "day", "day")
        # The brackets of Dose (delivered) hold no unit, so look further.
        if role != "dose" or plain.unit in ("", *PER_GRAY):
            return plain
    if len(text) <= _LONGEST_HEADING:
        for name, unit in _splits(text) + _splits(bare) + _translations(bare):
            if (role := _role(name, unit)) and not (plain and name == "dose"):
                return Column(position, heading, role, name, unit)
    return plain or Column(position, heading)


def _translations(text: str) -> list[tuple[str, str]]:
    """The same in English, where the words may come in the other order, as in "fecha de inicio"."""
    name, bracket, rest = text.replace("[", "(").partition("(")
    unit = bracket + rest if key(rest) in _UNITS or "mm" in rest else english(bracket + rest)
    words = _ALONE.get(name.strip(), english(name)).split()
    forwards, backwards = (" ".join([*order, unit]).strip() for order in (words, words[::-1]))
    return _splits(forwards) + _splits(backwards)


def _splits(text: str) -> list[tuple[str, str]]:
    """Each way to take a heading as a name and a unit."""
    whole = key(text.rstrip("?*"))
    splits = [(whole, "")]
    if match := _BRACKETS.fullmatch(text):
        splits.append((key(match[1] + match[3]), key(match[2])))
    for unit in _UNITS:
        is_plural = unit.isalpha() and len(unit) == 1 and text[-2:].isalpha()
        if whole.endswith(unit) and not is_plural:
            name = whole.removesuffix(unit)
            splits += [(name, unit), (name.removesuffix("in"), unit)]
    # Duration (s) is in seconds, though its letters spell durations.
    return sorted(splits, key=lambda split: split != ("duration", "s"))


def _role(name: str, unit: str) -> str:
    """The unit settles a name with two meanings, such as Delivered or Treatment time."""
    roles = [role for role, names in HEADINGS.items() if name in names]
    if "dose" in roles and unit in PER_GRAY:
        return "dose"
    if "duration" in roles and unit in PER_DAY and not unit.endswith("mm"):
        return "duration"
    if unit in NOT_GRAY and roles not in (["dose"], ["harmless"]):
        return ""
    return roles[0] if roles else ""
