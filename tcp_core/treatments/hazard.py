"""Treatments that add to the death rates: a drug, or any function of time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._checks import Array
from ..model import MAX_RATE

MAX_HAZARD = 1e100  # per day; the solver multiplies such rates together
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

    def edges(self) -> Array:
        """The times at which the rates jump, and the one after which they are negligible."""
        return np.array([*self.days, self.end])

    def hazards(self, times: Array) -> Array:
        """The death rates as [time, type]."""
        elapsed = np.subtract.outer(times, self.days)
        left = np.exp2(-np.where(elapsed < 0, np.inf, elapsed) / self.half_life)  # of each dose
        return np.outer(left.sum(axis=1), [self.death_a, self.death_q])


@dataclass(frozen=True)
class Hazard:
    """Extra death rates, per day, as functions of time.

    Args:
        active: Takes one time in days and returns the rate for active cells. ``None`` is 0.
        quiescent: The same for quiescent cells.
        breaks: Times at which either jumps, or a brief pulse starts, peaks or ends.
    """

    active: Callable[[float], float] | None = None
    quiescent: Callable[[float], float] | None = None
    breaks: Sequence[float] = ()

    def __post_init__(self) -> None:
        for name in ("active", "quiescent"):
            function = getattr(self, name)
            if function is not None and not callable(function):
                raise TypeError(f"{name} must be a function of time or None, got {function!r}")
        object.__setattr__(self, "breaks", tuple(_checks.sequence("breaks", self.breaks).tolist()))

    def edges(self) -> Array:
        """The times at which the rates may jump."""
        return np.array(self.breaks)

    def hazards(self, times: Array) -> Array:
        """The death rates as [time, type]."""
        return np.column_stack([self._sample(name, times) for name in ("active", "quiescent")])

    def _sample(self, name: str, times: Array) -> Array:
        function = getattr(self, name)
        if function is None:
            return np.zeros(len(times))
        values = [function(t) for t in times.tolist()]
        try:
            return _checks.sequence(name, values, MAX_HAZARD)
        except (TypeError, ValueError):
            for t, value in zip(times, values, strict=True):  # find the culprit, to name its time
                _checks.number(f"the Hazard's {name} rate at t={t:g}", value, 0, MAX_HAZARD)
            raise
