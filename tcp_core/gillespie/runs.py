"""The outcome of a simulation, and the TCP estimated from it (the paper's Eq. 21)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._checks import Array


@dataclass(frozen=True, eq=False)
class Runs:
    """What :func:`simulate` returns.

    Attributes:
        extinction_times: The day on which each run lost its last cell; ``inf`` if alive at
            ``t_max``.
        t_max: The last day simulated.
        record: The times at which populations were recorded, or ``None``.
        populations: Active and quiescent counts, shaped ``(runs, len(record), 2)``, or ``None``.
        hazard_error: Estimated bound on the error that tabulating varying death rates makes
            in any cell's integrated hazard. It is 0 for constant rates and instant fractions.
    """

    extinction_times: Array
    t_max: float
    record: Array | None = None
    populations: NDArray[np.int64] | None = None
    hazard_error: float = 0.0

    def __len__(self) -> int:
        return len(self.extinction_times)

    @cached_property
    def _sorted(self) -> Array:
        return np.sort(self.extinction_times)

    def tcp(self, times: ArrayLike) -> Array:
        """The share of runs with no cell left at each of ``times``, up to ``t_max``."""
        name = f"times, for runs that end at t_max={self.t_max:g},"
        asked = _checks.array(name, times, self.t_max)
        return np.searchsorted(self._sorted, asked, side="right") / len(self)

    def band(self, times: ArrayLike, confidence: float = 0.95) -> tuple[Array, Array]:
        """Lower and upper curves that hold the whole true TCP with at least this confidence.

        This is the Dvoretzky-Kiefer-Wolfowitz band, valid at all times at once.
        """
        estimate, half_width = self.tcp(times), self.half_width(confidence)
        return np.maximum(estimate - half_width, 0), np.minimum(estimate + half_width, 1)

    def half_width(self, confidence: float = 0.95) -> float:
        """Half the height of :meth:`band`."""
        miss = 1 - _checks.probability("confidence", confidence)
        return math.sqrt(math.log(2 / miss) / (2 * len(self)))
