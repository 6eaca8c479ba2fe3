"""The tumours that Chapters 6 to 11 share. The library does all of their computing."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

import numpy as np

import tcp_core as tc

from ._wording import count, describe, listed, num, printed
from .parameters import file
from .parameters.courses import MAX_FRACTIONS
from .parameters.table import DEFAULTS

USUAL_FRACTION = 2  # Gy
WORN_OFF = tc.Drug([0], half_life=1, death_a=1).end  # half-lives; for versions up to 0.3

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
_KINDS_OF_INPUT = {
    "the radiosensitivities": ("alpha_a", "beta_a", "alpha_q", "beta_q"),
    "the rates of the cell cycle": ("mu", "gamma", "f"),
    "the numbers of cells": ("course_n_a", "course_n_q"),
}


def own_example() -> AbstractContextManager[Any]:
    """Silence the checks on input, for a course or a dose that a chapter makes up."""
    return warnings.catch_warnings(action="ignore", category=tc.InputWarning)


class Drug(tc.Drug):
    """For notebooks of versions up to 0.3, which give a drug to the library as a hazard."""

    def hazard(self) -> tc.Hazard:
        def rate(kind: int) -> Callable[[float], float]:
            return lambda t: self.hazards(np.array([t]))[0, kind]

        return tc.Hazard(rate(0), rate(1), breaks=self.days)


@dataclass(frozen=True)
class Tumour:
    """All that a course's TCP depends on, apart from the course."""

    model: tc.Model
    sensitivity: tc.Sensitivity
    cells: tuple[float, float]
    half_time: float | None = None
    repopulation: tc.Repopulation | None = None
    drug: tc.Drug | None = None

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Tumour":
        """From checked parameters. Those that are missing take their defaults."""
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
        parts = radiation, self.repopulation, self.drug
        return [part for part in parts if part]

    def log_tcp(
        self,
        course: tc.Schedule,
        plan: tc.DVH | None = None,
        spread: float = 0,
        day: float | None = None,
    ) -> float:
        """log TCP for an even dose or a plan's doses, by default at the end of the course."""
        arguments = self.model, self.treatment(course), plan or tc.DVH([course.total_dose])
        with own_example():
            return tc.plan_tcp(*arguments, *self.cells, spread, day=day).log_tcp

    def tcp(self, course: tc.Schedule, plan: tc.DVH | None = None, spread: float = 0) -> float:
        """The final TCP. With a ``spread`` in α, it is the average over patients."""
        return math.exp(self.log_tcp(course, plan, spread))

    def eventual_tcp(self, course: tc.Schedule) -> float:
        """The chance that an even dose is ever followed by control."""
        return math.exp(self.log_tcp(course, day=math.inf))

    def dose_for(
        self,
        target: float,
        course: tc.Schedule,
        plan: tc.DVH | None = None,
        day: float | None = None,
    ) -> float:
        """The course's total at which the TCP is ``target``. A plan is scaled with it."""
        arguments = self.model, self.treatment(course), target, *self.cells
        with own_example():
            return tc.dose_for_tcp(*arguments, dvh=plan, day=day)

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
        """A sentence that names the inputs which are still the book's defaults, if any are."""
        values, kinds = self._parameters(), []
        for words, names in _KINDS_OF_INPUT.items():
            unchanged = [name for name in names if values[name] == DEFAULTS[name]]
            if unchanged:
                kinds.append(words if len(unchanged) == len(names) else f"some of {words}")
        return f"The book's illustrative values stand in for {listed(kinds)}." if kinds else ""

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
            "drug": self.drug and asdict(self.drug),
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


class Example(NamedTuple):
    """One of the book's three tumours, its standard course, and the spread of α in its patients."""

    tumour: Tumour
    course: tc.Schedule
    spread: float


def three_tumours() -> dict[str, Example]:
    """The paper's tumour, and Chapter 8's two fits as ``book/examples`` defines them."""
    sources = {"the paper's": {}, "prostate": file.read(file.examples()["prostate"])}
    sources["head and neck"] = file.read(file.examples()["head-and-neck"])
    found = {}
    for name, values in sources.items():
        _, course = reference_course(values.get("schedule"))
        found[name] = Example(Tumour.of(values), course, (DEFAULTS | values)["alpha_spread"])
    return found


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
        fractions = min(max(round(plan.mean / USUAL_FRACTION), 1), MAX_FRACTIONS)
        return "Assumed course", tc.Schedule.regular(fractions, total / fractions)
    return "RTOG 9003 standard", tc.published_schedules()["RTOG 9003 standard"]
