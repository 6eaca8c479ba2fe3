"""TCP as a function of dose, for one patient or for many who differ in α."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import MAX_DOSE, Array
from ..control import first_zero, shortfall
from ..model import MAX_RATE, Model
from ..phases import growth_rate
from ..treatments.dvh import DVH
from ..treatments.radiation import Radiation, Sensitivity
from ..treatments.schedule import Schedule
from ..treatments.timeline import Treatment, as_list
from .course import Course
from .patients import Patients
from .uneven_dose import average_tcp, bin_risks, compare_doses, distinct_doses, even_tcp

NUDGE = 1e-5  # the relative change of dose over which a slope is measured


@dataclass(frozen=True, eq=False)
class DoseResponse:
    """What :func:`dose_response` returns.

    Attributes:
        doses: Total doses, in Gy.
        tcp: The TCP at the end of the course, for each.
        d50: The total dose that gives a TCP of 0.5; 0 if none is needed, ``inf`` if none does.
        gamma50: The normalised slope D dTCP/dD at ``d50``; ``nan`` in those two cases.
    """

    doses: Array
    tcp: Array
    d50: float
    gamma50: float


def dose_response(
    model: Model,
    radiation: Treatment,
    doses: ArrayLike,
    n_a: float = 100,
    n_q: float = 100,
    *,
    alpha_spread: float = 0,
    spread_model: str = "lognormal",
) -> DoseResponse:
    """TCP at the end of the course, as all fractions are scaled to each total of ``doses``.

    The number and timing of the fractions stay fixed. ``radiation`` may be a list of one
    Radiation and other treatments, which are not scaled. ``alpha_spread`` and ``spread_model``
    average over patients, as in :func:`population_tcp`.
    """
    course, patients = Course(model, radiation, n_a, n_q), Patients(alpha_spread, spread_model)
    totals = _checks.array("doses", doses, MAX_DOSE)
    d50, gamma50 = _dose_for(0.5, course, patients), math.nan
    if 0 < d50 < math.inf:
        below = even_tcp(course, patients, d50 * (1 - NUDGE))
        above = even_tcp(course, patients, d50 * (1 + NUDGE))
        gamma50 = (above - below) / (2 * NUDGE)
    curve = [even_tcp(course, patients, dose) for dose in totals.flat]
    return DoseResponse(totals, np.reshape(curve, totals.shape), d50, gamma50)


def dose_for_tcp(
    model: Model,
    radiation: Treatment,
    target: float = 0.95,
    n_a: float = 100,
    n_q: float = 100,
    *,
    alpha_spread: float = 0,
    spread_model: str = "lognormal",
    dvh: DVH | None = None,
    day: float | None = None,
) -> float:
    """The total dose, on the same calendar, that ends the course at a TCP of ``target``.

    It is 0 if no dose is needed, and ``inf`` if 1e5 Gy is not enough. A ``dvh`` is the plan for
    the schedule as it stands, as in :func:`plan_tcp`. The two are scaled together, and the result
    is the schedule's total. ``day`` is as there too, and the rest as in :func:`dose_response`.
    """
    course, patients = Course(model, radiation, n_a, n_q, day), Patients(alpha_spread, spread_model)
    if dvh is not None:
        compare_doses(_checks.instance("dvh", dvh, DVH), course.total_dose)
    return _dose_for(_checks.probability("target", target), course, patients, dvh)


def population_tcp(
    model: Model,
    radiation: Treatment,
    alpha_spread: float,
    n_a: float = 100,
    n_q: float = 100,
    *,
    spread_model: str = "lognormal",
) -> float:
    """TCP at the end of the course, averaged over patients to within 1e-7.

    The other arguments are those of :func:`dose_response`.

    Args:
        alpha_spread: Each patient's two α values are multiplied by one random factor, with
            mean 1 and this standard deviation.
        spread_model: With ``"lognormal"`` the factor is log-normal, and β is the same for all.
            With ``"normal"``, the convention of other TCP programs, it is a normal variate cut
            at zero, and it multiplies β too, so that α/β is the same for all.
    """
    course, patients = Course(model, radiation, n_a, n_q), Patients(alpha_spread, spread_model)
    return even_tcp(course, patients, course.total_dose)


def dose_rate_for_tcp(
    model: Model,
    sensitivity: Sensitivity,
    days: float,
    target: float = 0.95,
    n_a: float = 100,
    n_q: float = 100,
    *,
    repair_half_time: float | None = None,
    treatment: Treatment = None,
) -> float:
    """The constant dose rate, in Gy/day, that reaches ``target`` after ``days``.

    The exposure is one protracted fraction, so ``repair_half_time`` acts as in :class:`Radiation`.
    ``treatment`` is any Drug, Hazard or Repopulation that goes with it.
    """
    days = _checks.positive("days", days)
    radiation = Radiation(Schedule([0], [1], [days]), sensitivity, repair_half_time)
    return dose_for_tcp(model, [radiation, *as_list(treatment)], target, n_a, n_q) / days


def cutoff_dose_rate(model: Model, sensitivity: Sensitivity, repair_half_time: float = 0) -> float:
    """The lowest unending dose rate R, in Gy/day, that makes control certain.

    This puts the tumour on the phase boundary, with the steady death rates αR + 2βR²T/ln 2
    for a repair half-time of T days. It is 0 for a tumour that needs none, ``inf`` if none does.
    """
    lq = _checks.instance("sensitivity", sensitivity, Sensitivity)
    memory = _checks.number("repair_half_time", repair_half_time) / math.log(2)

    def growth(rate: float) -> float:
        unrepaired = rate * memory
        death_a = model.death_a + rate * (lq.alpha_a + 2 * lq.beta_a * unrepaired)
        death_q = model.death_q + rate * (lq.alpha_q + 2 * lq.beta_q * unrepaired)
        treated = replace(model, death_a=min(death_a, MAX_RATE), death_q=min(death_q, MAX_RATE))
        return growth_rate(treated)

    return first_zero(growth, 0.0, 1.0, MAX_DOSE, rtol=1e-11)


def _dose_for(target: float, course: Course, patients: Patients, dvh: DVH | None = None) -> float:
    doses, shares = distinct_doses(dvh) if dvh else (np.array([course.total_dose]), np.ones(1))
    hottest = float(doses[-1]) or 1.0  # searched for, so that no bin passes the highest dose

    def short_of_target(dose: float) -> float:
        scaled = doses / hottest * dose
        if patients.spread == 0:
            return shortfall(-float(shares @ bin_risks(course, scaled)), target)
        return target - average_tcp(course, patients, scaled, shares)

    needed = first_zero(short_of_target, 0.0, hottest, MAX_DOSE, rtol=1e-11)
    return needed * (course.total_dose / hottest)
