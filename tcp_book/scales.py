"""Time axes and simulation sizes that suit whatever parameters a reader chooses."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tcp_core import Model, expected_events, growth_rate, log_tcp, solve_master, tcp_limit

from .plots import Array

POINTS = 201
_PROBE = np.geomspace(1e-6, 1e22, 561)
_ROUND = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10])
_HANDFUL = 10  # so few cells are costly only by growing, and then it is the time that must shrink
_MASTER_EVENTS = 200  # after so many, a few cells may have outgrown the master equation's states
_MOST_GROWTH = 20  # e-foldings of the mean that a plot may show


def round_up(value: float) -> float:
    """The next round number, for the end of an axis."""
    power = 10.0 ** math.floor(math.log10(value))
    return float(_ROUND[np.searchsorted(_ROUND, value / power * (1 - 1e-9))] * power)


def phase(model: Model) -> str:
    """One of "shrinking", "growing", "critical" and "frozen" (some cells never change at all).

    Rates typed to six figures cannot be told from critical, so they count as critical.
    """
    growth = growth_rate(model)
    if growth <= 0 and 0 in (model.gamma + model.death_q, model.mu + model.death_a):
        return "frozen"
    if abs(growth) <= 1e-6 * min(model.mu, model.gamma + model.death_q):
        return "critical"
    return "growing" if growth > 0 else "shrinking"


def time_grid(models: Sequence[Model], n_a: int, n_q: int, t_max: float | None = None) -> Array:
    """Times over which every model's TCP rises to its limit; geometric if the rise is drawn out."""
    if t_max is not None:
        return np.linspace(0, t_max, POINTS)
    rises = []
    for model in models:
        *logs, limit = log_tcp(model, np.append(_PROBE, np.inf), n_a, n_q)
        if limit > -np.inf:
            levels = limit * (1 + 1e-6) + np.log([0.01, 0.5, 0.99])
            index = np.searchsorted(np.maximum.accumulate(logs), levels)
            rises.append([*_PROBE[index.clip(max=len(_PROBE) - 1)], limit])
    if not rises:
        rate = max(abs(growth_rate(model)) for model in models)
        return np.linspace(0, 8 * round_up(1 / (rate or 1)), POINTS)
    # A curve that stays far below the highest is a flat line, and needs no room.
    visible = np.array([rise for rise in rises if rise[3] >= max(r[3] for r in rises) - 7])
    start, middle, end = visible[:, 0].min(), visible[:, 1].min(), visible[:, 2].max()
    if end > 15 * middle:
        return np.geomspace(10 ** np.floor(np.log10(start)), round_up(end), POINTS)
    return np.linspace(0, 8 * round_up(end / 8), POINTS)


def spanning(grids: Sequence[Array]) -> Array:
    """One grid that covers all of ``grids``; geometric if any of them is."""
    end = max(grid[-1] for grid in grids)
    if all(grid[0] == 0 for grid in grids):
        return np.linspace(0, end, 2 * POINTS - 1)
    return np.geomspace(min(grid[0] or grid[1] for grid in grids), end, 2 * POINTS - 1)


def before_overflow(model: Model, times: Array) -> Array:
    """``times``, or an earlier grid if the mean number of cells would outgrow any plot."""
    growth = growth_rate(model)
    if growth * times[-1] <= _MOST_GROWTH:
        return times
    return np.linspace(0, round_up(_MOST_GROWTH / growth), POINTS)


def master_days(model: Model, n_a: int, n_q: int) -> Array:
    """Eight days on which the tumour is still small enough for the master equation."""
    days = time_grid([model], n_a, n_q)[25::25]
    while (
        expected_events(model, n_a, n_q, days[-1]) > _MASTER_EVENTS  # far quicker to find
        or solve_master(model, days[-1], n_a, n_q).truncation_error > 1e-9
    ):
        days = np.linspace(0, 8 * round_up(days[-1] / 32), 9)[1:]
    return days


class Trial(NamedTuple):
    """A population and times that can be simulated, and a sentence on any change made."""

    n_a: int
    n_q: int
    times: Array
    note: str


def affordable(
    model: Model,
    n_a: int,
    n_q: int,
    runs: int,
    t_max: float | None = None,
    treatment: Any = None,
) -> Trial:
    """Shrink the tumour, then the time, until ``runs`` take seconds and show something."""
    allowance = round(min(max(4e8 / runs, 500), 20_000))  # events in the average run
    cells, reason = (n_a, n_q), ""
    while True:
        times = time_grid([model], *cells, t_max)
        events = expected_events(model, *cells, times[-1], treatment)
        if treatment is None and _too_many_to_die_out(model, *cells):
            problem = "would hardly ever die out"
        elif events > allowance and sum(cells) > _HANDFUL:
            problem = f"would go through more than {allowance:,} events in an average run"
        else:
            break
        reason = reason or problem
        cells = (math.ceil(cells[0] / 10), math.ceil(cells[1] / 10))
    note = reason and (
        f"A tumour of {n_a:,} + {n_q:,} cells {reason}, so **the simulations on this page use a "
        f"smaller one, of {cells[0]:,} + {cells[1]:,} cells**, with the same rates."
    )
    end = times[-1]
    while expected_events(model, *cells, end, treatment) > allowance:
        end = 8 * round_up(end / 12)
    if end < times[-1]:
        times = np.linspace(0, end, POINTS)
        note += (
            f" The simulations stop on day {end:g}, to keep the average run within "
            f"{allowance:,} events."
        )
    return Trial(*cells, times, note.strip())


def _too_many_to_die_out(model: Model, n_a: int, n_q: int) -> bool:
    return tcp_limit(model, n_a, n_q) < 0.01 < tcp_limit(model, min(n_a, 1), min(n_q, 1))


def rate_axis(*rates: float) -> Array:
    """A geometric axis that takes in all of the positive ``rates``, with room on both sides."""
    positive = [rate for rate in rates if 0 < rate < math.inf] or [1.0]
    return np.geomspace(min(positive) / 5, max(positive) * 2, 32)
