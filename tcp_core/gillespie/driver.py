"""Checks a simulation's budget, shares its runs among threads and watches over them."""

import reprlib
import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from .. import _checks
from ..model import Model, reaction_rates
from ..treatments.timeline import Treatment
from .cost import mean_events, timeline_until
from .runs import Runs

MAX_RUNS = 10**9
MAX_RECORDED = 250_000_000  # runs × record times, which is 4 GB
RUN_SHARE = 0.01  # of the budget, for any one run
_SMALLEST_SHARE = 512
_ROUNDS_PER_CALL = 10_000  # a few milliseconds, after which Python looks for Ctrl-C


def simulate(
    model: Model,
    n_a: float = 100,
    n_q: float = 100,
    runs: int = 100_000,
    t_max: float = 24,
    treatment: Treatment = None,
    record: ArrayLike | None = None,
    rng: Any = None,
    *,
    max_events: float = 5e9,
    threads: int | None = None,
    progress: bool = True,
) -> Runs:
    """Simulate ``runs`` tumours exactly, by Gillespie's direct method.

    The model and the whole numbers of cells at time 0 are as for :func:`tcp`.

    Args:
        runs: How many independent tumours.
        t_max: The last day.
        treatment: As for :func:`tcp`. Instant fractions kill binomially; varying rates are
            followed by thinning.
        record: Times, in any order, at which to keep every run's populations.
        rng: A seed or a NumPy Generator. Run *i* of a seed is the same whatever ``runs``,
            ``threads`` and ``record`` are.
        max_events: The budget for the whole call; one run may use 1% of it. A call that is
            expected to pass it, or does, raises ValueError. No run is ever cut short.
        threads: Defaults to every available core, or to ``NUMBA_NUM_THREADS``.
        progress: Show a bar once the call has taken two seconds.
    """
    cells = float(_checks.count("n_a", n_a)), float(_checks.count("n_q", n_q))
    pieces = timeline_until(t_max, model, treatment)
    t_max = float(pieces.starts[-1])
    runs = _checks.count("runs", runs, 1, MAX_RUNS)
    budget = _checks.positive("max_events", max_events)
    times = np.zeros(0) if record is None else _checks.sequence("record", record, t_max)
    if runs * len(times) > MAX_RECORDED:
        raise ValueError(
            f"runs × len(record) must be at most {MAX_RECORDED:g}, got {runs} × {len(times)}"
        )
    expected = mean_events(pieces, cells)
    if expected * max(runs, 1 / RUN_SHARE) > budget:
        raise _over_budget(f"{runs} runs of about {expected:.2g} events each would pass", budget)
    try:
        key = tuple(np.random.default_rng(rng).integers(2**64, size=3, dtype=np.uint64))
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, a whole number from 0 or a Generator, got {reprlib.repr(rng)}"
        ) from None

    from numba import config

    from .kernel import Job

    threads = config.NUMBA_NUM_THREADS if threads is None else threads  # type: ignore[attr-defined]
    job = Job(
        key=key,
        cells=cells,
        rates=np.array([reaction_rates(each) for each in pieces.models])[pieces.period],
        starts=pieces.starts,
        lengths=pieces.lengths,
        surviving=np.exp(-pieces.log_kills.sum(axis=-1)),
        ceilings=pieces.ceilings,
        polynomials=pieces.hazards.sum(axis=-1),
        varies=pieces.terms > 1,
        record=np.sort(times),
        populations=np.zeros((runs, len(times), 2), dtype=np.int64),
        extinction_times=np.full(runs, np.inf),
    )
    _run(job, min(runs, _checks.count("threads", threads, 1, 1024)), budget, progress)
    populations = job.populations
    if (times != job.record).any():
        populations = populations[:, np.searchsorted(job.record, times)]
    return Runs(
        job.extinction_times,
        t_max,
        None if record is None else times,
        None if record is None else populations,
        hazard_error=float(pieces.error),
    )


def _over_budget(what: str, budget: float) -> ValueError:
    return ValueError(
        f"{what} the budget of max_events={budget:g} ({budget * RUN_SHARE:g} for one run). "
        "tcp() gives the exact answer at any size; otherwise lower n_a, n_q, runs or t_max, "
        "or raise max_events"
    )


def _shares(runs: int, threads: int) -> list[tuple[int, int]]:
    """Ranges of runs for threads to claim. They shrink, so that all threads finish together."""
    edges, least = [0], min(-(-runs // threads), _SMALLEST_SHARE)
    while (left := runs - edges[-1]) > 0:
        edges.append(edges[-1] + min(max(left // (2 * threads), least), left))
    return list(pairwise(edges))


def _run(job: Any, threads: int, budget: float, progress: bool) -> None:
    from numba import config

    from .kernel import advance, new_block

    rounds = 1 if config.DISABLE_JIT else _ROUNDS_PER_CALL  # type: ignore[attr-defined]
    runs, cancelled = len(job.extinction_times), threading.Event()
    blocks, shares = [new_block() for _ in range(threads)], iter(_shares(runs, threads))
    advance(blocks[0], job, 0)  # compile or load here, where Ctrl-C is heard

    def total(column: str) -> int:
        return sum(int(block[column][0]) for block in blocks)

    def work(block: Any) -> None:
        while not cancelled.is_set() and (block["busy"] or not block["closing"]):
            if block["next_run"] == block["last_run"]:
                first, last = next(shares, (runs, runs))
                block["next_run"], block["last_run"], block["closing"] = first, last, first == runs
            with np.errstate(all="ignore"):  # as Python, the random words wrap round noisily
                advance(block, job, rounds)
            if total("steps") > budget or block["draws"].max() / 2 > budget * RUN_SHARE:
                raise _over_budget("the simulation passed", budget)

    bar = tqdm(total=runs, unit="run", unit_scale=True, delay=2, leave=False, disable=not progress)
    with bar, ThreadPoolExecutor(threads) as pool:
        try:
            pending = {pool.submit(work, block) for block in blocks}
            while pending:
                done, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in done:
                    future.result()
                claimed = max(int(block["last_run"][0]) for block in blocks)
                finished = claimed - (total("last_run") - total("next_run")) - total("busy")
                bar.update(max(finished - bar.n, 0))
        finally:
            cancelled.set()
