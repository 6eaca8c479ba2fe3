"""The equations, followed through a course: lineages backwards, and mean counts forwards."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import count

import numpy as np
from scipy.integrate import ODEintWarning, odeint, solve_ivp
from scipy.sparse import block_diag

from .._checks import Array
from ..treatments.radiation import Radiation
from .reactions import Reactions

TOLERANCES = {"rtol": 1e-12, "atol": 1e-22}  # an error in y is multiplied by the number of cells
MAX_CALLS = 50_000  # of the slopes, by one solver between two cuts: a few seconds of work
LONGEST_STEP = 0.1  # days, if a rate is a function, so that a pulse is seen
RESTARTS = np.arange(0, 3650, 50)  # such a rate is followed so closely for ten years
BATCH = 100  # cases that are solved together


class Course:
    """Reactions under radiation, with time cut at every jump so that no step can cross one."""

    def __init__(self, reactions: Reactions, radiation: Radiation, lq: Array, breaks: Array):
        """``radiation`` has α = β = 1, and ``lq`` holds the true ones as [α or β, kind]."""
        self.reactions, self.radiation, self.lq = reactions, radiation, lq
        restarts = RESTARTS if reactions.functions else [0]
        self.edges = np.unique([*restarts, *radiation.edges(), *breaks])
        days, exposures = radiation.instant_kills()
        self.surviving = dict(zip(days, np.exp(-exposures[:, 0] @ lq), strict=True))

    def back_to_time_0(self, ends: Array, at_end: Array) -> Array:
        """y at time 0 as [case, kind], for cases that each have their own end and y there."""
        if len(ends) > BATCH:
            halves = map(self.back_to_time_0, np.array_split(ends, 2), np.array_split(at_end, 2))
            return np.concatenate(list(halves))
        cuts = np.union1d(self.edges[self.edges < ends.max(initial=0)], ends)
        y = np.zeros_like(at_end)  # y = 0 stays 0, so a case can wait until its end is reached
        for i in reversed(range(len(cuts))):
            y[ends == cuts[i]] = at_end[ends == cuts[i]]
            y *= self.surviving.get(cuts[i], 1)  # a fraction at the end itself has been given
            if i > 0:
                y = self._follow(self.reactions.slopes, y, cuts[i], cuts[i - 1])
        return y

    def means(self, ends: Array, cells: Array) -> Array:
        """The mean counts as [end, kind]."""
        cuts = np.union1d(self.edges[self.edges <= ends.max(initial=0)], ends)
        total = max(cells.sum(), 1)  # n is in units of this, since the tolerances are for chances
        n, means = cells[None] / total, []
        for i, cut in enumerate(cuts):
            if i > 0:
                n = self._follow(self.reactions.mean_slopes, n, cuts[i - 1], cut)
            n = n.clip(0) * self.surviving.get(cut, 1)
            means.append(total * n[0])
        return np.reshape(means, (-1, len(cells)))[np.searchsorted(cuts, ends)]

    def _follow(self, slopes: Callable, state: Array, start: float, stop: float) -> Array:
        """From one cut to the next, in either direction."""
        early, late, length = min(start, stop), max(start, stop), abs(stop - start)
        beam = self.radiation.beam(early) if self.radiation.beam_on(np.array(early)) else None
        # Staying strictly inside the stretch makes it irrelevant which side owns a jump.
        first, last = math.nextafter(early, late), math.nextafter(late, early)

        def unpacked(flat: Array) -> Array:  # the solvers take a flat list of real numbers
            return np.ascontiguousarray(flat).view(state.dtype).reshape(state.shape)

        def flat_slopes(elapsed: float, flat: Array) -> Array:
            if next(calls) >= MAX_CALLS:
                raise TimeoutError
            offset, now = elapsed if start < stop else length - elapsed, unpacked(flat)
            change = slopes(now, self.reactions.rates(min(max(early + offset, first), last)))
            if beam:
                change -= beam.hazards(early, np.array([offset]))[0, 0] @ self.lq * now
            return change.view(float).ravel()

        # Past the last restart, the steps grow with the stretch.
        step = LONGEST_STEP * max(length / RESTARTS[1], 1) if self.reactions.functions else length
        span, flat, width = (0, length), state.view(float).ravel(), state.view(float).shape[1]
        with suppress(TimeoutError, ODEintWarning):  # LSODA is quick, and usually notices stiffness
            calls = count()
            options = {"hmax": step, "tcrit": [length], "mxstep": MAX_CALLS, **TOLERANCES}
            options |= {"ml": width - 1, "mu": width - 1}  # no case affects another
            path, report = odeint(flat_slopes, flat, span, tfirst=True, full_output=True, **options)
            if report["message"] == "Integration successful." and np.isfinite(path).all():
                return unpacked(path[-1])
        with suppress(TimeoutError):  # BDF is slow, but takes stiffness for granted
            calls, blocks = count(), block_diag([np.ones((width, width))] * len(state))
            options = {"max_step": step, "jac_sparsity": blocks, **TOLERANCES}
            solved = solve_ivp(flat_slopes, span, flat, "BDF", [length], **options)
            if solved.success:
                return unpacked(solved.y[:, -1])
        raise ValueError(
            f"the equations could not be followed from day {early:g} to day {late:g}: list a "
            "rate's jumps and corners in breaks, slow the fastest rates, or ask for an earlier time"
        )
