"""The TCP of a treatment plan, whose dose is not the same throughout the tumour.

The *risk* of a dose is −log TCP when the whole tumour receives it. Lineages are independent, so
a plan's risk is the volume-weighted mean of the risks of its bins' doses.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.polynomial import Chebyshev

from .. import _checks
from .._checks import Array
from ..control import first_zero
from ..model import Model
from ..treatments.dvh import DVH
from ..treatments.timeline import Treatment
from .course import Course
from .patients import Patients

NODES = 16  # solves for one polynomial through log risk
TOLERANCE = 1e-9  # on its last coefficients, and so roughly on a risk's relative error
WIDEST = 5  # ratio of doses; a wider range seldom fits, as risk can be singular at 0 Gy
NO_RISK = 1e-250  # a smaller risk counts as 0, since the solver gives few digits near underflow
BAND = 1e-5  # in an average over patients, doses that differ by this share are pooled
HOPELESS = 40  # a patient with more risk adds under 1e-17 to an average
RESOLVED = 1e-6  # an average this near to 0 or 1 is too coarse to fix a dose
# A target's mean dose over its prescription. Stereotactic plans are meant to be hot inside.
LEAST_USUAL, MOST_USUAL = 0.8, 1.4
SAME_TOTAL = 0.005  # a stated prescription is rounded, as 15 × 2.67 Gy is to 40


@dataclass(frozen=True, eq=False)
class PlanTCP:
    """What :func:`plan_tcp` returns.

    Attributes:
        tcp: The TCP, averaged over patients if α has a spread.
        log_tcp: Its logarithm. With no spread, it keeps its digits when ``tcp`` rounds to 0 or 1.
        risk: Each bin's share of −log TCP, in the DVH's order, for a patient with the mean α.
            If log TCP is 0 or −∞, the coldest dose takes it all.
        uniform_dose: The even total dose, in Gy, that gives the same ``tcp``. Where an average
            over patients is within 1e-6 of 0 or 1, it is that of a patient with the mean α.
    """

    tcp: float
    log_tcp: float
    risk: Array
    uniform_dose: float


def plan_tcp(
    model: Model,
    radiation: Treatment,
    dvh: DVH,
    n_a: float = 100,
    n_q: float = 100,
    alpha_spread: float = 0,
    spread_model: str = "lognormal",
    day: float | None = None,
) -> PlanTCP:
    """The TCP when each bin's fractions are scaled to its own total dose.

    The cells are spread evenly through the volume, and their descendants stay in their bin.
    log TCP has a relative error below 1e-8, and an average over patients an error below 1e-6.
    A mean dose under 80% or over 140% of the schedule's total gives an :class:`InputWarning`,
    as does a stated prescription that is not that total.

    Args:
        model: The tumour's rates.
        radiation: A Radiation, or a list of one Radiation and other treatments, which act on
            every bin alike.
        dvh: The total doses, and their shares of the volume.
        n_a, n_q: Active and quiescent cells in the whole structure at time 0.
        alpha_spread, spread_model: As in :func:`population_tcp`. A patient's bins share one factor.
        day: When control is judged: by default, at the end of the course. ``math.inf`` gives
            the eventual TCP. On a day within the course, only the fractions so far count.
    """
    course, patients = Course(model, radiation, n_a, n_q, day), Patients(alpha_spread, spread_model)
    compare_doses(_checks.instance("dvh", dvh, DVH), course.total_dose)
    doses, shares = distinct_doses(dvh)

    risks = bin_risks(course, doses)
    total = float(shares @ risks)
    if 0 < total < math.inf:
        uniform_dose = _crossing(lambda dose: _risk(course, dose) - total, doses)
    else:  # on the way to either limit, the coldest dose comes to decide everything
        uniform_dose, risks = float(doses[0]), 1.0 * (doses == doses[0])
    by_bin, filled = np.zeros(len(dvh.doses)), dvh.shares > 0
    by_bin[filled] = dvh.shares[filled] * risks[np.searchsorted(doses, dvh.doses[filled])]
    by_bin /= by_bin.sum()
    if patients.spread == 0:
        return PlanTCP(math.exp(-total), -total, by_bin, uniform_dose)

    tcp = average_tcp(course, patients, doses, shares)
    if RESOLVED < tcp < 1 - RESOLVED:
        uniform_dose = _crossing(lambda dose: tcp - even_tcp(course, patients, dose), doses)
    return PlanTCP(tcp, math.log(tcp) if tcp > 0 else -math.inf, by_bin, uniform_dose)


def distinct_doses(dvh: DVH) -> tuple[Array, Array]:
    """The doses that some volume receives, in order, and the share that receives each."""
    filled = dvh.shares > 0
    doses, position = np.unique(dvh.doses[filled], return_inverse=True)
    return doses, np.bincount(position, dvh.shares[filled]).astype(float)


def compare_doses(dvh: DVH, total_dose: float) -> None:
    """Warn if a plan does not look like a target's dose from a schedule with this total."""
    if dvh.prescription and abs(total_dose / dvh.prescription - 1) > SAME_TOTAL:
        _checks.warn(
            f"the plan states a prescription of {dvh.prescription:.4g} Gy, but the schedule's "
            f"total is {total_dose:.4g} Gy. The plan's doses were used as they stand. To rescale "
            "them, give the plan's own course as schedule and this one in compare; in Python, "
            f"use dvh.scaled({total_dose:.6g} / {dvh.prescription:.6g})"
        )
    elif not LEAST_USUAL * total_dose <= dvh.mean <= MOST_USUAL * total_dose:
        _checks.warn(
            f"the DVH's mean dose, {dvh.mean:.4g} Gy, is far from the schedule's total, "
            f"{total_dose:.4g} Gy. The DVH's doses were used, on the schedule's days; check that "
            "it is the tumour's, for the whole of this course, and in Gy"
        )


def _risk(course: Course, dose: float, factors: tuple[float, ...] = ()) -> float:
    risk = -course.log_tcp(dose, *factors)
    return risk if risk > NO_RISK else 0.0


def bin_risks(course: Course, doses: Array, *factors: float) -> Array:
    """The risk of each of the sorted ``doses``, from as few solves as will do.

    Log risk is nearly quadratic in the dose, so one polynomial usually fits it. Where none does,
    as near a dose that gives a TCP of 0, the doses are halved until they are few.
    """
    risk = partial(_risk, course, factors=factors)
    if len(doses) <= NODES:
        return np.array([risk(dose) for dose in doses])
    most, least = risk(doses[0]), risk(doses[-1])
    if most == least:  # risk never rises with dose, so it is the same in between
        return np.full(len(doses), most)
    if least > 0 and most < math.inf and doses[-1] < WIDEST * doses[0]:
        log_risk = Chebyshev.interpolate(
            lambda nodes: np.log([risk(dose) for dose in nodes]), NODES - 1, doses[[0, -1]]
        )
        if np.abs(log_risk.coef[-3:]).max() < TOLERANCE:
            return np.exp(log_risk(doses))
    return np.concatenate([bin_risks(course, half, *factors) for half in np.array_split(doses, 2)])


def even_tcp(course: Course, patients: Patients, dose: float) -> float:
    return patients.average(lambda alpha, beta: math.exp(course.log_tcp(dose, alpha, beta)))


def average_tcp(course: Course, patients: Patients, doses: Array, shares: Array) -> float:
    """The TCP of these sorted doses, averaged over patients."""
    # Each narrow band of doses is put at its mean, so that no patient costs a million terms.
    with np.errstate(divide="ignore"):
        _, band = np.unique(np.floor(np.log(doses) / BAND), return_inverse=True)
    volumes = np.bincount(band, shares)
    means = np.bincount(band, shares * doses) / volumes
    median = means[np.searchsorted(volumes.cumsum(), 0.5)]

    def tcp(*factors: float) -> float:
        if len(means) > 1 and _risk(course, median, factors) / 2 > HOPELESS:
            return 0.0  # the colder half alone rules out control
        return math.exp(-volumes @ bin_risks(course, means, *factors))

    return patients.average(tcp)


def _crossing(excess: Callable[[float], float], doses: Array) -> float:
    """Where a falling function reaches 0, which is between the coldest dose and the hottest."""
    return float(min(first_zero(excess, doses[0], math.inf, doses[-1], rtol=1e-10), doses[-1]))
