"""Tumour control probability: the chance that no cell is left."""

import bisect
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from . import _checks
from ._checks import LAST_DAY, Array
from .model import Model
from .phases import final_fate
from .solver.state import Fate, Rates
from .treatments import timeline
from .treatments.hazard import Hazard
from .treatments.timeline import Part, Treatment

HAZARD_HORIZON = 3650.0  # days for which a Hazard is searched for control: a long follow-up
TINY = 1e-300  # about the least that a double holds in full
MOST_HALVINGS = 1200  # enough to bisect from LAST_DAY down to TINY


def tcp(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """The chance that no cell is left at each of ``times``, to within 1e-9.

    Args:
        model: The tumour's rates.
        times: Days, in any shape and order; the result has the same shape. ``inf``, or
            anything past 1e30, gives the long-run limit, except under a Hazard.
        n_a, n_q: Active and quiescent cells at time 0.
        treatment: A Radiation, a Drug or a Hazard, which adds to the model's death rates;
            a Repopulation, which changes its other rates; or a list of them. An instant
            fraction at time t has been given at t.
    """
    return np.exp(log_tcp(model, times, n_a, n_q, treatment))


def log_tcp(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """The natural log of :func:`tcp`, to within 1e-7 relative or 1e-12 absolute.

    It stays accurate where the TCP itself rounds to 0 or to 1.
    """
    _checks.instance("model", model, Model)
    cells, parts = _checks.cells(n_a, n_q), timeline.as_list(treatment)
    logs = [fate.log_tcp(*cells) for fate in fates(model, times, parts)]
    return np.reshape(logs, np.shape(times))[()]


def fates(model: Model, times: ArrayLike, parts: list[Part]) -> list[Fate]:
    """The fate of a cell that is present at time 0, for each of the flattened ``times``."""
    from .solver import lineage  # loads numba

    asked = _checks.array("times", times, math.inf).ravel().tolist()
    ends = sorted({time for time in asked if time <= LAST_DAY})
    if parts and ends:
        solved = lineage.under_treatment(timeline.build(model, parts, ends), ends)
    else:
        solved = lineage.at_constant_rates(Rates.of(model), ends)
    fate_at = dict(zip(ends, solved, strict=True))

    if any(time > LAST_DAY for time in asked):
        # After the last edge the rates are constant, and the fate there is their fixed point.
        last = [timeline.last_change(parts)]
        whole = timeline.build(model, parts, last)
        (fate_at[math.inf],) = lineage.under_treatment(whole, last, final_fate(whole.models[-1]))
    return [fate_at[time if time <= LAST_DAY else math.inf] for time in asked]


def time_to_control(
    model: Model,
    target: float = 0.95,
    n_a: float = 100,
    n_q: float = 100,
    treatment: Treatment = None,
) -> float:
    """The first day on which the TCP is at least ``target``; ``inf`` if it never is.

    A Hazard's future cannot be known, so where control depends on one, the search gives up
    3650 days after the treatment's last break or fraction.
    """
    from .solver import lineage  # loads numba

    _checks.instance("model", model, Model)
    cells, parts = _checks.cells(n_a, n_q), timeline.as_list(treatment)
    target = _checks.probability("target", target)
    if not any(cells):
        return 0.0
    if not parts:
        return lineage.days_until(math.log(target), Rates.of(model), *cells)

    def short_of_target(day: float, acting: list[Part] = parts) -> float:
        return shortfall(fates(model, day, acting)[0].log_tcp(*cells), target)

    # TCP never falls, so it crosses the target once. Find the first edge that is past that.
    edges = timeline.edges(parts).tolist()
    after = bisect.bisect_left(edges, True, key=lambda day: short_of_target(day) <= 0)
    if after < len(edges):
        just_before = math.nextafter(edges[after], 0)
        if after == 0 or short_of_target(just_before) > 0:
            return edges[after]  # an instant fraction did it
        return first_zero(short_of_target, edges[after - 1], math.inf, just_before, rtol=1e-14)

    give_up = LAST_DAY
    without_hazards: list[Part] = [part for part in parts if not isinstance(part, Hazard)]
    if short_of_target(math.inf, without_hazards) >= 0:
        if len(without_hazards) == len(parts):
            return math.inf
        give_up = edges[-1] + HAZARD_HORIZON
    return first_zero(short_of_target, edges[-1], 1.0, give_up, rtol=1e-14)


def first_zero(falling: Callable, low: float, step: float, limit: float, rtol: float) -> float:
    """Where a function is first down to 0, looking on in ever longer steps; or ``inf``."""
    if falling(low) <= 0:
        return low
    while falling(high := min(low + step, limit)) > 0:
        if high == limit:
            return math.inf
        low, step = high, 2 * step
    return float(brentq(falling, low, high, xtol=TINY, rtol=rtol, maxiter=MOST_HALVINGS))


def shortfall(log: float, target: float) -> float:
    """Positive until this log TCP reaches the target, and nearly linear in time and in dose."""
    finite = min(max(-log, TINY), 1 / TINY)
    return math.log(finite) - math.log(-math.log(target))
