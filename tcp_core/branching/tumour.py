"""What a reader asks of a tumour with any kinds of cell."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py

from .. import _checks
from .._checks import LAST_DAY, MAX_CELLS, Array
from ..treatments import repair
from ..treatments.radiation import Radiation, Sensitivity
from ..treatments.schedule import Schedule
from . import long_run
from .lineage import Course
from .reactions import Rate, Reactions

ByKind = Mapping[str, float]
Kinds = Iterable[str] | None
MAX_SURVIVORS = 1000
POINTS_PER_COUNT = 8  # on the circle; with fewer, the solver's error would be magnified more
FOLDED = 1e-9  # the weight with which an FFT mistakes a large count for a small one


class Branching:
    """A tumour with any kinds of cell, each of which lives independently of the others.

    Args:
        reactions: Such as ``{"S -> S + P": 0.08, "P -> 2 P": 0.1, "P ->": 0.2}``, for up to 100
            kinds. A rate is per cell per day: a number, or a function of the time in days.
        alpha: Each kind's α in 1/Gy, as in ``{"S": 0.25, "P": 0.3}``. A schedule needs them all.
        beta: The same for β, in 1/Gy².
        breaks: Times at which a rate jumps, or a pulse of under 0.1 days starts, peaks or ends.
        repair_half_time: As in :class:`Radiation`.
    """

    def __init__(
        self,
        reactions: Mapping[str, Rate],
        alpha: ByKind | None = None,
        beta: ByKind | None = None,
        breaks: ArrayLike = (),
        repair_half_time: float | None = None,
    ) -> None:
        self._reactions = Reactions(reactions)
        self._kinds = self._reactions.kinds
        self._alpha = self._by_kind("alpha", {} if alpha is None else alpha, 1e6, math.nan)
        self._beta = self._by_kind("beta", {} if beta is None else beta, 1e6, math.nan)
        self._breaks = _checks.sequence("breaks", breaks)
        self._half_time = repair.checked(repair_half_time)

    def tcp(
        self, times: ArrayLike, cells: ByKind, schedule: Schedule | None = None, kinds: Kinds = None
    ) -> Array:
        """The chance that no cell is left at each of ``times``, to within 1e-8.

        Args:
            times: As for :func:`tcp`. ``math.inf`` needs constant rates.
            cells: The numbers at time 0, as in ``{"S": 1e8}``. A kind that is left out has none.
            schedule: The radiation, if any.
            kinds: Count only these. If others can make them, the chance may fall as well as rise.
        """
        course, counted = self._course(schedule), self._counted(kinds)
        start = self._by_kind("cells", cells, MAX_CELLS)
        ends = _checks.array("times", times, math.inf).ravel()
        at_end = np.tile(1.0 * counted, (len(ends), 1))
        if (for_ever := ends > LAST_DAY).any():  # after the last edge, the rates are constant
            at_end[for_ever] = long_run.final_fate(self._reactions, counted)
            ends[for_ever] = course.edges[-1]
        y = course.back_to_time_0(ends, at_end).clip(0, 1)
        return np.exp(xlog1py(start, -y).sum(axis=1)).reshape(np.shape(times))[()]

    def survivors(
        self,
        day: float,
        cells: ByKind,
        schedule: Schedule | None = None,
        kinds: Kinds = None,
        most: int = 20,
    ) -> Array:
        """The chances of 0, 1, … ``most`` cells on ``day``, each to within 1e-7.

        ``most`` is at most 1000, and what the chances lack of 1 is the chance of more than that.
        ``cells`` are rounded to whole numbers. The other arguments are those of :meth:`tcp`.
        """
        course, counted = self._course(schedule), self._counted(kinds)
        day = _checks.number("day", day, 0, LAST_DAY)
        counts = np.arange(_checks.count("most", most, 0, MAX_SURVIVORS) + 1)
        start = self._by_kind("cells", cells, MAX_CELLS)
        if not np.allclose(start.round(), start, rtol=1e-7, atol=0):
            _checks.warn(f"survivors needs whole numbers of cells, so {cells} was rounded")
        # With y = 1 - s at the end, the TCP's formula gives the generating function Σ p(k) s^k.
        # On a circle of s that is a Fourier series, and the lower half mirrors the upper.
        points = POINTS_PER_COUNT * len(counts)
        radius = FOLDED ** (1 / points)
        s = radius * np.exp(2j * np.pi * np.arange(points // 2 + 1) / points)
        y = course.back_to_time_0(np.full(len(s), day), np.outer(1 - s, counted))
        generating = np.exp(xlog1py(start.round(), -y)).prod(axis=1)
        return (np.fft.hfft(generating)[counts] / points / radius**counts).clip(0, 1)

    def mean(
        self, times: ArrayLike, cells: ByKind, schedule: Schedule | None = None
    ) -> dict[str, Array]:
        """The expected number of each kind of cell, shaped like ``times``."""
        start = self._by_kind("cells", cells, MAX_CELLS)
        means = self._course(schedule).means(_checks.array("times", times), start)
        return {kind: means[..., i][()] for i, kind in enumerate(self._kinds)}

    def growth_rate(self) -> float:
        """The long-run growth per day, at constant rates, from a start with every kind."""
        return float(long_run.family_growth(self._reactions).max())

    def stable_mix(self) -> dict[str, float]:
        """Each kind's share in that long run. It is refused if it depends on the start."""
        return dict(zip(self._kinds, long_run.stable_mix(self._reactions).tolist(), strict=True))

    def _course(self, schedule: Schedule | None) -> Course:
        unit = Sensitivity(1, float(self._beta.any()), 0, 0)  # with no β, repair cannot matter
        beams = Radiation(Schedule([], []) if schedule is None else schedule, unit, self._half_time)
        missing = [self._kinds[i] for i in np.flatnonzero(np.isnan(self._alpha + self._beta))]
        if schedule and missing:
            raise ValueError(f"under a schedule, alpha and beta must both be given for {missing}")
        return Course(self._reactions, beams, np.array([self._alpha, self._beta]), self._breaks)

    def _counted(self, kinds: Kinds) -> np.ndarray:
        chosen = self._kinds if kinds is None else [kinds] if isinstance(kinds, str) else kinds
        if not np.iterable(chosen) or not (named := dict.fromkeys(chosen, 1)):
            raise ValueError(f"kinds must be a list of at least one kind, or None, got {kinds!r}")
        return self._by_kind("kinds", named, 1) > 0

    def _by_kind(self, name: str, given: ByKind, high: float, default: float = 0.0) -> Array:
        values = np.full(len(self._kinds), default)
        for kind, value in _checks.instance(name, given, dict).items():
            if kind not in self._kinds:
                raise ValueError(f"{name} has {kind!r}, but the reactions have only {self._kinds}")
            values[self._kinds.index(kind)] = _checks.number(f"{name}[{kind!r}]", value, 0, high)
        return values
