"""The long run at constant rates. A *family* is a set of kinds that can each lead to the others."""

import numpy as np

from .._checks import Array
from .reactions import Reactions

ROUNDING = 1e-14  # growth below this share of a family's fastest rate is taken to be none
NEWTON_STEPS = 100  # at worst each halves the error, which is so near the phase boundary
NUDGE = 1e-100j  # slopes(y + NUDGE) holds the derivative in its imaginary part, to every digit


def family_growth(reactions: Reactions) -> Array:
    """For each kind, the growth rate of its family alone: the leading eigenvalue of its block."""
    descent, growth = reactions.descent(), []
    matrix = reactions.mean_slopes(np.eye(len(descent)), reactions.constants)
    for family in descent & descent.T:
        leading = np.linalg.eigvals(matrix[np.ix_(family, family)]).real.max()
        fastest = reactions.constants[family[reactions.parent]].max(initial=0)
        growth.append(leading if abs(leading) > ROUNDING * fastest else 0.0)
    return np.array(growth)


def stable_mix(reactions: Reactions) -> Array:
    """The leading eigenvector, which belongs to the last of the fastest families in a line."""
    descent, growth = reactions.descent(), family_growth(reactions)
    fastest = np.flatnonzero(np.isclose(growth, growth.max(), rtol=1e-12, atol=0))
    last = min(fastest, key=lambda kind: descent[kind].sum())
    for kind in fastest:
        if not descent[kind, last]:
            raise ValueError(
                f"there is no one stable mix: {reactions.kinds[kind]!r} and "
                f"{reactions.kinds[last]!r} grow alike and apart, so it depends on the start"
            )
    line, mix = descent[last], np.zeros(len(growth))
    matrix = reactions.mean_slopes(np.eye(len(descent)), reactions.constants)
    values, vectors = np.linalg.eig(matrix[np.ix_(line, line)].T)
    mix[line] = abs(vectors[:, values.real.argmax()])
    return mix / mix.sum()


def final_fate(reactions: Reactions, counted: np.ndarray) -> Array:
    """y after unlimited time: the largest fixed point, found by Newton's method from above."""
    descent, rates = reactions.descent(), reactions.constants
    matters = descent @ counted  # it is counted, or can lead to a kind that is
    immortal = matters.copy()
    for _ in reactions.kinds:  # a line can end if one reaction leaves only lines that can end
        immortal[reactions.parent[(rates > 0) & (reactions.made @ immortal == 0)]] = False
    for kind in np.flatnonzero(immortal & ~counted):
        raise ValueError(
            f"there is no eventual TCP: the line of a cell of kind {reactions.kinds[kind]!r} never "
            "ends, and makes counted cells. Add it to kinds, or ask for a finite time"
        )
    # Settle first which lines are sure to end, since rounding would leave their y just above 0.
    may_last = descent @ (immortal | (matters & (family_growth(reactions) > 0)))
    y, unknown = 1.0 * may_last, may_last & ~immortal
    for _ in range(NEWTON_STEPS):
        nudged = reactions.slopes(y + NUDGE * np.eye(len(y))[unknown], rates)
        jacobian = nudged.imag[:, unknown].T / NUDGE.imag
        y[unknown] -= np.linalg.solve(jacobian, reactions.slopes(y[None], rates)[0, unknown])
    return y
