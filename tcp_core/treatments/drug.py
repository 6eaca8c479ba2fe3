"""A drug that is given in doses, each of which wears off."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from .. import _checks
from .._checks import Array
from ..model import MAX_RATE

WORN_OFF = 60  # half-lives, after which under 1e-18 of a dose is left


@dataclass(frozen=True)
class Drug:
    """Each dose adds to the death rates, and what it adds then decays.

    Unlike a :class:`Hazard` it is known to wear off, so the TCP at ``math.inf`` is defined.

    Args:
        days: When the doses are given, in any order. A day listed twice is a double dose.
        half_life: In days.
        death_a: What one dose adds at first to an active cell's death rate, per day.
        death_q: The same for a quiescent cell.
    """

    days: Sequence[float]
    half_life: float
    death_a: float = 0
    death_q: float = 0

    def __post_init__(self) -> None:
        days = tuple(sorted(_checks.sequence("days", self.days).tolist()))
        if not days:
            raise ValueError("days must hold at least one day, got none")
        object.__setattr__(self, "days", days)
        object.__setattr__(self, "half_life", _checks.positive("half_life", self.half_life))
        for name in ("death_a", "death_q"):
            object.__setattr__(self, name, _checks.number(name, getattr(self, name), 0, MAX_RATE))
        if not days[-1] < self.end <= _checks.LAST_DAY:
            length = "long" if days[-1] < self.end else "short"
            raise ValueError(f"half_life is too {length} to follow, got {self.half_life:g} days")

    @property
    def end(self) -> float:
        """The day by which it has worn off: 60 half-lives after the last dose."""
        return self.days[-1] + WORN_OFF * self.half_life

    @cached_property
    def _peaks(self) -> Array:
        """How much there is just after each dose, in units of one dose."""
        peaks = [1.0]
        for earlier, later in pairwise(self.days):
            peaks.append(1 + peaks[-1] * 0.5 ** ((later - earlier) / self.half_life))
        return np.array(peaks)

    def edges(self) -> Array:
        """The times at which the rates jump, and the one after which they are negligible."""
        return np.array([*self.days, self.end])

    def hazards(self, times: Array) -> Array:
        """The death rates as [time, type]."""
        last = np.searchsorted(self.days, times, side="right") - 1
        elapsed = np.where(last < 0, np.inf, times - np.take(self.days, last))
        amount = self._peaks[last] * 0.5 ** (elapsed / self.half_life)
        return np.outer(amount, [self.death_a, self.death_q])
