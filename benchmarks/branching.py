"""Any kinds of cell: how the cost grows with their number, and with stiffness."""

from collections.abc import Iterator
from functools import partial

import tcp_core as tc

from .measure import Row, duration, require_agreement, side_by_side, slow_down

COURSE, CELLS = tc.Schedule.regular(35, 2), {"A1": 5e8, "Q": 5e8}


def _cycle(stages: int, death_a: float = 0) -> tc.Branching:
    """The paper's tumour, with the active cell's cycle cut into stages."""
    rate, last = 0.065 * stages, f"A{stages}"
    reactions = {f"A{i} -> A{i + 1}": rate for i in range(1, stages)} | {
        f"{last} -> 2 A1": rate / 4,
        f"{last} -> A1 + Q": rate / 2,
        f"{last} -> 2 Q": rate / 4,
        "Q -> A1": 0.047,
        "A1 ->": death_a,
    }
    alpha = {f"A{i + 1}": 0.487 for i in range(stages)} | {"Q": 0.155}
    return tc.Branching(reactions, alpha, dict.fromkeys(alpha, 0.055))


def rows() -> Iterator[Row]:
    tumours = _cycle(4), _cycle(49), _cycle(1, death_a=1e9)
    five, fifty, stiff, survivors = side_by_side(
        *(partial(tumour.tcp, COURSE.end, CELLS, COURSE) for tumour in tumours),
        partial(tumours[0].survivors, COURSE.end, CELLS, COURSE),
        repeats=21,
    )
    exact = tc.tcp(tc.Model(death_a=1e9, death_q=0), COURSE.end, 5e8, 5e8, tc.Radiation(COURSE))
    require_agreement("the stiff TCP", float(abs(stiff.result - exact)), 1e-8)
    require_agreement("the chance of no survivor", abs(survivors.result[0] - five.result), 1e-7)
    yield Row("`Branching.tcp`, five kinds", duration(five.seconds))
    yield slow_down("fifty kinds", fifty, "five", five)
    yield Row("two kinds, one dying at 10⁹ a day", duration(stiff.seconds))
    yield Row("`survivors`, five kinds", duration(survivors.seconds))
