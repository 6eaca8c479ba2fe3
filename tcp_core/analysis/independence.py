"""The approximation that the paper criticises: the two counts are taken to be independent.

Going backwards, as in the exact method, u and v are the chances that one cell's lineage survives
*within its own compartment*, and w_a and w_q the mean numbers of surviving lineages that its
descendants found by crossing over. Then TCP = (1 - u)**n_a (1 - v)**n_q exp(-n_a w_a - n_q w_q).
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from scipy.integrate import odeint

from .. import _checks
from .._checks import Array
from ..model import Model
from ..solver.state import Rates, log_all_ended
from ..treatments import timeline
from ..treatments.timeline import Timeline, Treatment

AT_END = np.array([1.0, 1.0, 0.0, 0.0])  # u, v, w_a, w_q
RELATIVE_ERROR = 1e-11
ABSOLUTE_ERROR = 1e-26  # the same error in the TCP of the largest tumour allowed
HOPELESS = 1e60  # past this w the TCP is long since 0, and w's pace is slowed lest it overflow
VANISHED = 1e-150  # less counts as 0, since SciPy's numerical Jacobian fails near underflow
MAX_STEPS = 100_000  # about a second


def independent_compartments(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """Treat the two counts as independent: each compartment is fed by the other's mean.

    It honours a Repopulation. The book's chapter on the approximations derives the equations.
    """
    _checks.instance("model", model, Model)
    n_a, n_q = _checks.cells(n_a, n_q)
    parts, asked = timeline.as_list(treatment), _checks.array("times", times)
    ends = np.union1d(asked, [0.0])
    if parts:
        pieces = timeline.build(model, parts, ends.tolist())
        states = np.array([_back_to_time_0(pieces, end) for end in ends])
    else:  # at constant rates, one solve serves all times
        states = _back_through(AT_END, model, np.zeros((0, 2)), ends[-1], ends)

    logs = []
    for u, v, w_a, w_q in states.clip(0, [1, 1, math.inf, math.inf]).tolist():
        own = log_all_ended(n_a, u, 1 - u) + log_all_ended(n_q, v, 1 - v)
        logs.append(own - n_a * w_a - n_q * w_q)
    return np.exp(logs)[np.searchsorted(ends, asked)]


def _back_to_time_0(pieces: Timeline, end: float) -> Array:
    state, lengths = AT_END, pieces.lengths
    for piece in reversed(np.flatnonzero(pieces.starts <= end)):
        days = min(end - pieces.starts[piece], lengths[piece])
        model = pieces.models[pieces.period[piece]]
        hazards = pieces.hazards[piece, : pieces.terms[piece]].sum(axis=-1)
        state = _back_through(state, model, hazards, lengths[piece], np.array([0, days]))[-1]
        state = state * np.tile(np.exp(-pieces.log_kills[piece].sum(axis=-1)), 2)
    return state


def _back_through(state: Array, model: Model, hazards: Array, length: float, taus: Array) -> Array:
    """The state ``taus`` before the last of them, in a piece of this ``length``."""
    if taus[-1] == 0:
        return np.tile(state, (len(taus), 1))
    mu, gamma, f, death_a, death_q, wakes, net_gain = Rates.of(model)
    births, losses = mu * f**2, mu * (1 - f) ** 2  # A → A + A, and A → Q + Q
    newborn_q, leaving = 2 * mu * (1 - f), gamma + death_q
    net_a = mu * (2 * f - 1) - death_a
    # With no quiescent daughters w_a is 0, and its rounding error must not be left to grow.
    gain = net_gain if newborn_q > 0 else 0.0

    def slopes(state: Array, tau: float) -> list[float]:
        u, v, w_a, w_q = [x if abs(x) > VANISHED else 0.0 for x in state.tolist()]
        h_a, h_q = polyval((taus[-1] - tau) / length, hazards) if len(hazards) else (0.0, 0.0)
        lag = wakes * w_a - w_q  # as in solver/equations.py, so that nothing cancels
        founded = newborn_q * v - losses * v * v
        pace = 1 / (1 + abs(w_a) / HOPELESS)
        return [
            (net_a - h_a) * u - births * u * u,
            -(leaving + h_q) * v,
            pace * (founded + (gain - h_a) * w_a - newborn_q * lag),
            pace * (gamma * u + leaving * lag - h_q * w_q),
        ]

    options = {"rtol": RELATIVE_ERROR, "atol": ABSOLUTE_ERROR, "mxstep": MAX_STEPS}
    states, report = odeint(slopes, state, taus, tcrit=taus[-1:], full_output=True, **options)
    if report["message"] != "Integration successful." or not np.isfinite(states).all():
        raise RuntimeError(f"the independence model could not be solved for {model}")
    return states
