"""The final-value method for any PDE ∂V/∂t = Σ f_i(x, t) ∂V/∂x_i (the paper's Section 3)."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from . import _checks
from ._checks import Array

Field = Callable[[Array, float], ArrayLike]


def final_value(
    field: Field,
    initial: Callable[[Array], float],
    point: ArrayLike,
    times: ArrayLike,
    *,
    autonomous: bool = False,
    breaks: ArrayLike = (),
    rtol: float = 1e-11,
    atol: float = 1e-13,
) -> Array:
    """V(point, t) for each of ``times``, where ∂V/∂t = Σ field(x, t)[i] ∂V/∂x_i.

    x is followed to about 1e-13, so near x = 1 a V such as x**n is wrong by up to n times that:
    in the second digit, at 1e11 cells. :class:`Branching` follows 1 - x instead, and is not.

    Args:
        field: The n coefficients, as a function of ``x`` (n values) and ``t``.
        initial: V(x, 0).
        point: Where V is wanted, in real numbers; the origin gives an extinction probability.
        times: Any shape and order.
        autonomous: Promise that ``field`` ignores ``t``, so that one solve serves all times.
        breaks: Times at which ``field`` jumps. The solver restarts at each.
        rtol, atol: The solver's relative and absolute tolerances.
    """
    ends = _checks.array("times", times)
    unique, inverse = np.unique(ends, return_inverse=True)
    last = unique.max(initial=0)
    if autonomous:
        feet = _follow(lambda x, s: field(x, 0.0), _point(point), last, unique, rtol, atol)
    else:
        foot = partial(characteristic, field, point, breaks=breaks, rtol=rtol, atol=atol)
        feet = np.array([foot(t, 0) for t in unique])
    return np.array([initial(x) for x in feet], dtype=float)[inverse].reshape(ends.shape)[()]


def characteristic(
    field: Field,
    point: ArrayLike,
    t_final: float,
    times: ArrayLike,
    *,
    breaks: ArrayLike = (),
    rtol: float = 1e-11,
    atol: float = 1e-13,
) -> Array:
    """The curve dx/dt = -field(x, t) that ends at ``point`` at ``t_final``.

    V is constant along it. The result is shaped ``(*times.shape, n)``.
    """
    t_final, x = _checks.number("t_final", t_final), _point(point)
    wanted = _checks.array("times", times, t_final)
    jumps = _checks.sequence("breaks", breaks)
    edges = np.unique([0, *jumps[jumps < t_final], t_final])
    curve = np.tile(x, (*wanted.shape, 1))
    for end, start in pairwise(edges[::-1]):
        inside = (start <= wanted) & (wanted < end)
        back, inverse = np.unique(np.append(end - wanted[inside], end - start), return_inverse=True)
        path = _follow(_backwards(field, start, end), x, end - start, back, rtol, atol)
        curve[inside], x = path[inverse[:-1]], path[-1]
    return curve


def _backwards(field: Field, start: float, end: float) -> Field:
    # Staying strictly inside the interval makes it irrelevant which side owns a jump.
    first, last = np.nextafter(start, end), np.nextafter(end, start)
    return lambda x, elapsed: field(x, min(max(end - elapsed, first), last))


def _point(point: ArrayLike) -> Array:
    if np.iscomplexobj(point):
        raise TypeError(f"point must be real, got {point!r}; for counts, see Branching.survivors")
    x = np.atleast_1d(np.asarray(point, dtype=float))
    if x.ndim != 1 or not x.size or not np.isfinite(x).all():
        raise ValueError(f"point must be a flat list of finite numbers, got {point!r}")
    return x


def _follow(field: Field, x: Array, length: float, at: Array, rtol: float, atol: float) -> Array:
    def slope(elapsed: float, state: Array) -> Array:
        value = np.atleast_1d(np.asarray(field(state, elapsed), dtype=float))
        if value.shape != x.shape or not (np.abs(value) < 1e150).all():
            raise ValueError(f"field must return {x.size} finite values, got {value} at x={state}")
        return value

    if length == 0:
        return np.tile(x, (len(at), 1))
    solution = solve_ivp(slope, (0, length), x, "LSODA", t_eval=at, rtol=rtol, atol=atol)
    if not solution.success:
        raise RuntimeError(f"the characteristic could not be followed: {solution.message}")
    return solution.y.T
