"""The older TCP models that the paper discusses. Each takes the arguments of :func:`tcp`."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from ..control import fates, tcp
from ..model import Model
from ..treatments.repopulation import Repopulation
from ..treatments.timeline import Part, Treatment, as_list


def lq_poisson(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """exp(-n_a S_a - n_q S_q), where S is a cell's chance to survive all causes of death.

    Cells neither divide nor change type, and the survivors are taken to be Poisson. A
    Repopulation that would make them do either is refused.
    """
    n_a, n_q = _checks.cells(n_a, n_q)
    static, parts = _special_case("lq_poisson", model, treatment, mu=0, gamma=0)
    logs = [-n_a * fate.y_a - n_q * fate.y_q for fate in fates(static, times, parts)]
    return np.exp(np.reshape(logs, np.shape(times)))


def lq_binomial(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """(1 - S_a)**n_a (1 - S_q)**n_q: exact if cells neither divide nor change type."""
    static, parts = _special_case("lq_binomial", model, treatment, mu=0, gamma=0)
    return tcp(static, times, n_a, n_q, parts)


def zaider_minerbo(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """One compartment (the paper's Eq. 3, corrected): all ``n_a + n_q`` cells count as active.

    It is exact when f = 1 and there are no quiescent cells. A Repopulation may change ``mu``,
    but is refused if it lowers f.
    """
    n_a, n_q = _checks.cells(n_a, n_q)
    active, parts = _special_case("zaider_minerbo", model, treatment, f=1)
    logs = [fate.log_tcp(n_a + n_q, 0) for fate in fates(active, times, parts)]
    return np.exp(np.reshape(logs, np.shape(times)))


def dawson_hillen(
    model: Model, times: ArrayLike, n_a: float = 100, n_q: float = 100, treatment: Treatment = None
) -> Array:
    """Every newborn cell is quiescent (f = 0), solved exactly. No Repopulation may raise f.

    The paper identifies these reactions with Dawson and Hillen's model. For the factorised
    solution that it criticises, pass f = 0 to :func:`independent_compartments`.
    """
    born_quiescent, parts = _special_case("dawson_hillen", model, treatment, f=0)
    return tcp(born_quiescent, times, n_a, n_q, parts)


def _special_case(
    name: str, model: Model, treatment: Treatment, **assumed: float
) -> tuple[Model, list[Part]]:
    """Each older model is the full one with some of its values ``assumed``."""
    parts = as_list(treatment)
    for part in parts:
        changes = part.changes() if isinstance(part, Repopulation) else {}
        for field, value in assumed.items():
            if changes.get(field, value) != value:
                raise ValueError(
                    f"{name} assumes {field} = {value}, so it cannot honour a Repopulation "
                    f"with {field} = {changes[field]:g}; tcp() can"
                )
    return replace(_checks.instance("model", model, Model), **assumed), parts
