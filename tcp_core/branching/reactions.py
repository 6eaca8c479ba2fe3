"""Reactions, and the equations that follow from them.

y[i] is the chance that the line of one cell of kind i holds a counted cell at the end. A reaction
swaps that cell's line for those of its offspring, so with τ as the time that is left,

    dy[i]/dτ = Σ rate × (1 - Π(1 - y[offspring]) - y[i]),    over the reactions of kind i.
"""

import re
from collections.abc import Callable, Mapping
from itertools import zip_longest

import numpy as np
from scipy.sparse.csgraph import shortest_path

from .. import _checks
from .._checks import Array
from ..model import MAX_RATE

Rate = float | Callable[[float], float]
MAX_KINDS = 100
MAX_OFFSPRING = 100
TERM = re.compile(r"([1-9][0-9]*)?\s*\*?\s*([^\W\d]\w*)")  # a kind, perhaps after a count


class Reactions:
    """Reactions as arrays, in which each kind is known by its place in ``kinds``."""

    def __init__(self, reactions: Mapping[str, Rate]) -> None:
        self.texts = list(_checks.instance("reactions", reactions, dict))
        parsed = [_parse(text) for text in self.texts]
        parents = [parent for parent, _ in parsed]
        self.kinds = tuple(dict.fromkeys(parents + [kind for _, made in parsed for kind in made]))
        _checks.count("the number of kinds in reactions", len(self.kinds), 1, MAX_KINDS)
        for kind in self.kinds[len(set(parents)) :]:
            _checks.warn(
                f"cells of kind {kind!r} are made, but have no reaction, so only radiation removes "
                f"them. Check the spelling; if it is meant, add '{kind} ->' with a rate of 0"
            )

        self.parent = np.array([self.kinds.index(parent) for parent in parents])
        self.belongs = np.eye(len(self.kinds))[:, self.parent]  # [kind, reaction]: 1 for its own
        self.made = np.array([[made.count(kind) for kind in self.kinds] for _, made in parsed])
        # A row for each first offspring, one for each second, and so on; -1 where there is none.
        places = [[self.kinds.index(kind) for kind in made] or [-1] for _, made in parsed]
        self.offspring = np.array(list(zip_longest(*places, fillvalue=-1)))
        self.constants, self.functions = np.zeros(len(parsed)), {}
        for r, (text, rate) in enumerate(reactions.items()):
            if callable(rate):
                self.functions[r] = rate
            else:
                self.constants[r] = _checks.number(f"the rate of {text!r}", rate, 0, MAX_RATE)
            if (first := parsed.index(parsed[r])) < r:
                _checks.warn(f"{text!r} repeats {self.texts[first]!r}; their rates were added")

    def rates(self, t: float) -> Array:
        rates = self.constants.copy()
        for r, function in self.functions.items():
            name = f"the rate of {self.texts[r]!r} at t={t:g}"
            rates[r] = _checks.number(name, function(t), 0, MAX_RATE)
        return rates

    def slopes(self, y: Array, rates: Array) -> Array:
        """dy/dτ, for any number of cases at once: ``y`` is [case, kind]."""
        padded = np.zeros((len(y), len(self.kinds) + 1), y.dtype)  # so that y is 0 at place -1
        padded[:, :-1] = y
        any_alive, *others = padded.take(self.offspring, axis=1).swapaxes(0, 1)
        for alive in others:  # builds 1 - Π(1 - y) without losing a tiny y
            any_alive = any_alive + (1 - any_alive) * alive
        return (rates * (any_alive - y.take(self.parent, axis=1))) @ self.belongs.T

    def mean_slopes(self, n: Array, rates: Array) -> Array:
        """dn/dt for the mean counts, which are [case, kind] too."""
        if n.max() > 1e100:
            raise ValueError("the mean count grows over 1e100-fold; ask for an earlier time")
        return (rates * n[:, self.parent]) @ (self.made - self.belongs.T)

    def descent(self) -> np.ndarray:
        """[i, j] says whether a cell of kind j can be in the line of one of kind i."""
        if self.functions:
            text = self.texts[min(self.functions)]
            raise ValueError(f"the long run needs constant rates, but that of {text!r} varies")
        return np.isfinite(shortest_path((self.belongs * self.constants) @ self.made > 0))


def _parse(reaction: str) -> tuple[str, list[str]]:
    """The parent and the offspring of "S -> S + P", "S → 2 S" or "S -> ∅"."""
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
