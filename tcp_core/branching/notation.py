"""Reads a reaction that is written as "S -> S + P", "S → 2 S" or "S -> ∅"."""

import re

from .. import _checks

MAX_OFFSPRING = 100
TERM = re.compile(r"([1-9][0-9]*)?\s*\*?\s*([^\W\d]\w*)")  # a kind, perhaps after a count


def parse(reaction: str) -> tuple[str, list[str]]:
    """The kind of the parent, and that of each cell which replaces it."""
    sides = re.split("-+>|→", _checks.instance("a reaction", reaction, str))
    if len(sides) != 2:
        raise ValueError(f"a reaction must have one arrow, as in 'S -> S + P', got {reaction!r}")
    parents, offspring = _cells(sides[0], reaction), _cells(sides[1], reaction)
    if len(parents) != 1:
        raise ValueError(f"{reaction!r} must have one cell on the left: cells here do not interact")
    return parents[0], sorted(offspring)


def _cells(side: str, reaction: str) -> list[str]:
    if side.strip() in ("", "∅", "0"):
        return []
    cells = []
    for term in side.split("+"):
        if not (match := TERM.fullmatch(term.strip())):
            raise ValueError(
                f"in {reaction!r}, {term.strip()!r} is not a kind of cell. Name each by a letter "
                "and then any letters, digits or _, and join them by +, as in 'S -> 2 S + P_1'"
            )
        count = _checks.count(f"a count in {reaction!r}", int(match[1] or 1), 1, MAX_OFFSPRING)
        cells += count * [match[2]]
    return cells
