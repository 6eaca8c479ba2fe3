"""The tumour and the course of radiation that Chapters 6, 7, 9 and 10 share."""

import bisect
import itertools
import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

import tcp_core as tc
from tcp_core.analysis.dose import least_dose
from tcp_core.analysis.uneven_dose import compare_doses
from tcp_core.control import shortfall
from tcp_core.phases import final_fate
from tcp_core.treatments import timeline

from .chapter import count, describe, num, printed
from .parameters.courses import MAX_FRACTIONS
from .parameters.table import DEFAULTS

USUAL_FRACTION = 2  # Gy
WORN_OFF = 60  # half-lives, after which under 1e-18 of a drug is left

# Each uncertain input is divided, and multiplied, by a stated factor. None is a confidence limit.
UNCERTAINTY = {
    "alpha_a": 1.5,
    "beta_a": 3,  # takes the paper's 0.055 a little past the values that Chapter 8 uses
    "alpha_q": 1.5,
    "beta_q": 3,
    "mu": 2,
    "gamma": 2,
    "f": 1.5,
    "course_n_a": 10,
    "course_n_q": 10,
    "course_death_a": 2,
    "course_death_q": 2,
    "repopulation_day": 1.25,  # four weeks, give or take about one (Withers et al., 1988)
    "repair_half_time": 2,
    "drug": 2,
}


def own_example() -> AbstractContextManager[Any]:
    """Silence the checks on input, for a course or a dose that a chapter makes up."""
    return warnings.catch_warnings(action="ignore", category=tc.InputWarning)


@dataclass(frozen=True)
class Drug:
    """Each dose, on one of the sorted ``days``, adds these death rates, which then decay."""

    days: Sequence[float]
    half_life: float
    death_a: float = 0
    death_q: float = 0

    @property
    def end(self) -> float:
        """The day by which it has worn off."""
        return self.days[-1] + WORN_OFF * self.half_life

    def hazard(self) -> tc.Hazard:
        days, half_life = self.days, self.half_life
        peaks = [1.0]  # just after each dose, in units of one dose
        for earlier, later in itertools.pairwise(days):
            peaks.append(1 + peaks[-1] * 0.5 ** ((later - earlier) / half_life))

        def decaying(rate: float) -> Callable[[float], float] | None:
            def at(t: float) -> float:
                last = bisect.bisect_right(days, t) - 1
                if last < 0:
                    return 0.0
                return rate * peaks[last] * 0.5 ** ((t - days[last]) / half_life)

            return at if rate else None

        return tc.Hazard(decaying(self.death_a), decaying(self.death_q), breaks=days)


@dataclass(frozen=True)
class Tumour:
    """All that a course's TCP depends on, apart from the course."""

    model: tc.Model
    sensitivity: tc.Sensitivity
    cells: tuple[float, float]
    half_time: float | None = None
    repopulation: tc.Repopulation | None = None
    drug: Drug | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Tumour":
        """From a chapter's parameters, as in ``Tumour.of(globals())``."""
        given = DEFAULTS | dict(values)

        def pick(*names: str) -> list[Any]:
            return [given[name] for name in names]

        repopulation = None
        if given["repopulation_day"] is not None:
            rates = pick("repopulation_mu", "repopulation_gamma", "repopulation_f")
            repopulation = tc.Repopulation(given["repopulation_day"], *rates)
        return cls(
            tc.Model(*pick("mu", "gamma", "f", "course_death_a", "course_death_q")),
            tc.Sensitivity(*pick("alpha_a", "beta_a", "alpha_q", "beta_q")),
            (given["course_n_a"], given["course_n_q"]),
            given["repair_half_time"] and float(given["repair_half_time"]),
            repopulation,
            given["drug"] and Drug(**given["drug"]),
        )

    def treatment(self, course: tc.Schedule) -> list[Any]:
        """The course with any repopulation and drug, as the library takes a treatment."""
        with own_example():  # the reader's courses were checked when the chapter began
            radiation = tc.Radiation(course, self.sensitivity, self.half_time)
        parts = radiation, self.repopulation, self.drug and self.drug.hazard()
        return [part for part in parts if part]

    def log_tcp(self, course: tc.Schedule, plan: tc.DVH | None = None, spread: float = 0) -> float:
        """log TCP at the end of the course, for an even dose or for a plan's doses."""
        plan = plan or tc.DVH([course.total_dose])
        with own_example():
            return tc.plan_tcp(
                self.model, self.treatment(course), plan, *self.cells, spread
            ).log_tcp

    def tcp(self, course: tc.Schedule, plan: tc.DVH | None = None, spread: float = 0) -> float:
        """The final TCP. With a ``spread`` in α, it is the average over patients."""
        return math.exp(self.log_tcp(course, plan, spread))

    def eventual_tcp(self, course: tc.Schedule) -> float:
        """The chance that an even dose is ever followed by control.

        ``tc.tcp`` cannot know that a Hazard ends, but a Drug does. From then on the rates are
        constant, so the backward solve starts on that day, from their fixed point.
        """
        from tcp_core.solver import lineage  # loads numba

        parts = self.treatment(course)
        last = max(float(timeline.edges(parts)[-1]), self.drug.end if self.drug else 0)
        whole = timeline.build(self.model, parts, [last])
        (fate,) = lineage.under_treatment(whole, [last], final_fate(whole.models[-1]))
        return math.exp(fate.log_tcp(*self.cells))

    def dose_for(self, target: float, course: tc.Schedule, plan: tc.DVH | None = None) -> float:
        """The course's total at which the final TCP is ``target``. A plan is scaled with it."""
        if plan is None or len(plan.doses) == 1:
            even = tc.dose_for_tcp(self.model, self.treatment(course), target, *self.cells)
            return even * (course.total_dose / plan.mean if plan else 1)
        hottest = float(plan.doses.max())  # searched for, so that no bin passes the highest dose

        def short_of_target(dose: float) -> float:
            scaled = tc.DVH(plan.doses / hottest * dose, plan.shares)
            return shortfall(self.log_tcp(course, scaled), target)

        return least_dose(short_of_target, hottest) / hottest * course.total_dose

    def repopulating(self, day: float = 21) -> "Tumour":
        """With its own repopulation, or else an illustrative one from ``day`` that slows none."""
        mu, gamma, f = self.model.mu, self.model.gamma, self.model.f
        faster = tc.Repopulation(day, max(0.2, 2 * mu), max(0.25, 2 * gamma), max(0.9, f))
        return replace(self, repopulation=self.repopulation or faster)

    def moved(self, name: str, factor: float) -> "Tumour":
        """The same tumour, with one of the inputs in UNCERTAINTY multiplied by ``factor``."""
        values = self._parameters()
        for key in (name, f"repopulation_{name}"):  # a rate moves both before and after the onset
            if key == "drug" and self.drug:
                rates = {rate: factor * values[key][rate] for rate in ("death_a", "death_q")}
                values[key] = values[key] | rates
            elif values.get(key):
                values[key] = min(factor * values[key], 1 if name == "f" else math.inf)
        return Tumour.of(values)

    def variants(self) -> dict[str, tuple["Tumour", "Tumour"]]:
        """The tumour with each uncertain input lowered and raised, unless that is 0 or unset."""
        pairs = {
            name: (self.moved(name, 1 / factor), self.moved(name, factor))
            for name, factor in UNCERTAINTY.items()
        }
        return {name: pair for name, pair in pairs.items() if pair != (self, self)}

    def caveat(self, tcp: Callable[["Tumour"], float]) -> str:
        """What must go with a headline TCP: its range, and which inputs are only illustrative."""
        moved = [tcp(variant) for pair in self.variants().values() for variant in pair]
        return (
            f"When one uncertain input at a time is moved, as in Chapter 10, it {span(moved)}. "
            f"{self.illustrative()}"
        ).strip()

    def illustrative(self) -> str:
        """Sentences that name the inputs which are still the book's defaults."""
        values, sensitivities = self._parameters(), [*vars(self.sensitivity)]
        inputs = [*sensitivities, "mu", "gamma", "f", "course_n_a", "course_n_q"]
        names = [name for name in inputs if values[name] == DEFAULTS[name]]
        if not names:
            return ""
        text = f"Still at the book's illustrative defaults: `{'`, `'.join(names)}`."
        if names[0] in sensitivities:
            text += " The default sensitivities come from prostate cell lines."
        return text

    def _parameters(self) -> dict[str, Any]:
        """The inverse of :meth:`of`."""
        values = vars(self.sensitivity) | {
            "mu": self.model.mu,
            "gamma": self.model.gamma,
            "f": self.model.f,
            "course_death_a": self.model.death_a,
            "course_death_q": self.model.death_q,
            "course_n_a": self.cells[0],
            "course_n_q": self.cells[1],
            "repair_half_time": self.half_time,
            "drug": self.drug and vars(self.drug),
        }
        if self.repopulation:
            values |= {f"repopulation_{name}": x for name, x in vars(self.repopulation).items()}
        return values

    def __str__(self) -> str:
        """Sentences for a caption."""
        n_a, n_q = map(num, self.cells)
        text = f"The tumour has {n_a} active and {n_q} quiescent cells, and {describe(self.model)}."
        if self.repopulation:
            text += f" It repopulates {new_rates(self.repopulation)}."
        if self.half_time:
            text += f" The repair half-time is {num(24 * self.half_time)} h."
        if self.drug:
            text += f" It gets {count(len(self.drug.days), 'dose')} of your drug."
        return text


def span(tcps: Iterable[float]) -> str:
    """Ends a sentence such as "The TCP ..."."""
    ordered = sorted(tcps)
    lowest, highest = printed(ordered[0]), printed(ordered[-1])
    return f"stays {lowest}" if lowest == highest else f"ranges from {lowest} to {highest}"


def new_rates(change: tc.Repopulation) -> str:
    """Ends a sentence such as "It repopulates ..."."""
    words = {"mu": r"$\mu$ = {} per day", "gamma": r"$\gamma$ = {} per day", "f": "$f$ = {}"}
    rates = [words[name].format(f"{value:.3g}") for name, value in change.changes().items()]
    return f"from day {num(change.day)}, with {', '.join(rates)}"


def reference_course(
    schedule: Mapping[str, Any] | None, dvh: Mapping[str, Any] | None = None
) -> tuple[str, tc.Schedule]:
    """The name and the fractions of the reader's course, or of the one that stands in for it."""
    if schedule:
        return "Your schedule", tc.Schedule(**schedule)
    if dvh:
        plan = tc.DVH(**dvh)
        total = plan.prescription or plan.mean
        compare_doses(plan, total)  # with no schedule, nothing has yet checked the plan
        fractions = min(max(round(plan.mean / USUAL_FRACTION), 1), MAX_FRACTIONS)
        return "Assumed course", tc.Schedule.regular(fractions, total / fractions)
    return "RTOG 9003 standard", tc.published_schedules()["RTOG 9003 standard"]
