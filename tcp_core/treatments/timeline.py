"""Any list of treatments as one table, which both the solver and the simulation read.

Time is cut into pieces at every fraction, break and change of rates, so that nothing can step
over one. A piece is an instant kill, followed by a stretch in which the hazards are polynomials.
"""

import reprlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._checks import Array
from ..model import Model
from .fitting import DEGREE, Fit, Fitter
from .hazard import Drug, Hazard
from .radiation import Beam, Radiation, close_together
from .repopulation import Repopulation, periods
from .schedule import Schedule

Part = Radiation | Drug | Hazard | Repopulation
Treatment = Part | Sequence[Part] | None
Numbers = tuple[float, ...]

# Death is kept apart by cause, so that doses and sensitivities can be scaled afterwards.
CAUSES = ALPHA_TERM, BETA_TERM, OTHER = range(3)

SCAN_STEP = 10 / 1440  # a Hazard is sampled this often, to catch undeclared pulses
MAX_SCAN_POINTS = 200_000  # about a second of calls to it
KEPT_FRACTIONS = 2000  # whose fits are remembered, in a few MB


class Timeline(NamedTuple):
    """The arrays have one row for each piece. The last piece has no length."""

    starts: Array
    log_kills: Array  # [piece, type, cause]: -log(surviving fraction) at the start
    hazards: Array  # [piece, power, type, cause]: polynomials in the share of the piece gone by
    terms: NDArray[np.int64]  # how many powers each piece uses
    ceilings: Array  # [piece, type]: no total hazard in the piece is higher
    period: NDArray[np.int64]  # which of the models is in force
    models: list[Model]  # the last is the one that holds in the long run
    error: float  # estimated error of the fitted hazards, integrated over all time

    @property
    def lengths(self) -> Array:
        return np.diff(self.starts, append=self.starts[-1])


def as_list(treatment: Treatment, name: str = "treatment") -> list[Part]:
    if treatment is None:
        return []
    parts: list[Any] = list(treatment) if isinstance(treatment, list | tuple) else [treatment]
    for part in parts:
        if not isinstance(part, Part):
            hint = "a Schedule; wrap it as Radiation(schedule, sensitivity)"
            raise TypeError(
                f"{name} must be a Radiation, a Drug, a Hazard, a Repopulation or a list of them, "
                f"got {hint if isinstance(part, Schedule) else reprlib.repr(part)}"
            )
    schedules = [part.schedule for part in parts if isinstance(part, Radiation)]
    if len(schedules) > 1 and close_together(*schedules):
        _checks.warn(
            "some fractions are under half an hour apart, and separate Radiations do not share "
            "unrepaired damage; if they should, put their fractions in one Schedule"
        )
    return parts


def edges(parts: list[Part]) -> Array:
    """Time 0, and every time at which anything jumps, in order."""
    return np.unique(np.concatenate([[0.0], *(part.edges() for part in parts)]))


def last_change(parts: list[Part]) -> float:
    """The day from which the rates stay as they are for ever."""
    if any(isinstance(part, Hazard) for part in parts):
        raise ValueError("times must be finite under a Hazard, whose future is unknown")
    return float(edges(parts)[-1])


def build(model: Model, parts: list[Part], ends: Sequence[float]) -> Timeline:
    """The timeline up to the last of the sorted ``ends``, and accurate up to each of them."""
    radiations = [part for part in parts if isinstance(part, Radiation)]
    drugs = [part for part in parts if isinstance(part, Drug | Hazard)]
    change_days, models = periods(model, [p for p in parts if isinstance(p, Repopulation)])

    cuts = edges(parts)
    cuts = np.append(cuts[cuts < ends[-1]], ends[-1])
    fits = _fit_hazards(radiations, drugs, cuts, ends)
    starts = np.union1d(cuts, [fit.start for fit in fits])

    log_kills = np.zeros((len(starts), 2, len(CAUSES)))
    for radiation in radiations:
        days, kills = radiation.instant_kills()
        given = days <= ends[-1]
        log_kills[np.searchsorted(starts, days[given]), :, :OTHER] += kills[given]

    hazards = np.zeros((len(starts), DEGREE + 1, 2, len(CAUSES)))
    terms = np.zeros(len(starts), dtype=np.int64)
    ceilings = np.zeros((len(starts), 2))
    for fit in fits:
        piece = np.searchsorted(starts, fit.start)
        terms[piece] = len(fit.polynomial)
        hazards[piece, : terms[piece]] = fit.polynomial.reshape(-1, 2, len(CAUSES))
        ceilings[piece] = fit.ceiling.reshape(2, len(CAUSES)).sum(axis=1)

    period = np.searchsorted(change_days, starts, side="right")
    used, error = hazards[:, : terms.max()], sum((fit.error for fit in fits), 0.0)
    return Timeline(starts, log_kills, used, terms, ceilings, period, models, error)


def _fit_hazards(
    radiations: list[Radiation], drugs: list[Drug | Hazard], cuts: Array, ends: Sequence[float]
) -> list[Fit]:
    """Polynomials for every gap between ``cuts`` in which something raises the death rates."""
    beam_on = np.zeros((len(cuts) - 1, len(radiations)), dtype=bool)
    for column, radiation in enumerate(radiations):
        beam_on[:, column] = radiation.beam_on(cuts[:-1])
    so_far = (0.0,) * 2 * len(CAUSES)
    may_pulse = any(isinstance(drug, Hazard) for drug in drugs)
    scan_step = max(SCAN_STEP, ends[-1] / MAX_SCAN_POINTS) if may_pulse else np.inf
    fitter = Fitter(scan_step, ends, so_far)
    fits: list[Fit] = []
    for gap in np.flatnonzero(beam_on.any(axis=1) | bool(drugs)):
        start, end = cuts[gap], cuts[gap + 1]
        beams = tuple(radiations[i].beam(start) for i in np.flatnonzero(beam_on[gap]))
        if drugs:  # a reader's function may give other rates next time, so nothing is kept
            fits += fitter.cover(partial(_hazards, beams, drugs), start, end)
        else:
            within = tuple(ends[bisect_right(ends, start) : bisect_left(ends, end)])
            covering, so_far = _fit_beams(beams, start, end, within, so_far)
            fits += covering
    return fits


@lru_cache(maxsize=KEPT_FRACTIONS)
def _fit_beams(
    beams: tuple[Beam, ...], start: float, end: float, ends: Numbers, so_far: Numbers
) -> tuple[list[Fit], Numbers]:
    """One gap's fits, and the integrals after it. Fitting takes far longer than solving."""
    fitter = Fitter(np.inf, ends, so_far)
    return fitter.cover(partial(_hazards, beams, []), start, end), tuple(fitter.integral_so_far)


def _hazards(
    beams: Sequence[Beam], drugs: list[Drug | Hazard], start: float, end: float, offsets: Array
) -> Array:
    total = np.zeros((len(offsets), 2, len(CAUSES)))
    for beam in beams:
        total[:, :, :OTHER] += beam.hazards(start, offsets)
    # Staying strictly inside the piece makes it irrelevant which side owns a jump.
    times = (start + offsets).clip(np.nextafter(start, end), np.nextafter(end, start))
    for drug in drugs:
        total[:, :, OTHER] += drug.hazards(times)
    return total.reshape(len(offsets), 2 * len(CAUSES))
