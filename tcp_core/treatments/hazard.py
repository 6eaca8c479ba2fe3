"""Any other treatment, as death rates that depend on time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._checks import Array

MAX_HAZARD = 1e100  # per day; the solver multiplies such rates together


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
