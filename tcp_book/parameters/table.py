"""Every notebook parameter: its one name, meaning, default and check."""

import difflib
import reprlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from tcp_core import Model, Sensitivity

from .. import UsageError
from . import courses, derived, numbers, plans

MAX_RUNS = 10**7
MAX_CELLS = 10**11


class Parameter(NamedTuple):
    default: Any
    unit: str
    meaning: str
    check: Callable[..., Any]
    allowed: str


def _rate(default: Any, meaning: str, unit: str = "1/day", high: float = 1000) -> Parameter:
    check = partial(numbers.real, low=1e-9, high=high, or_zero=True)
    return Parameter(default, unit, meaning, check, f"0, or 1e-9 to {high:g}")


def _range(default: Any, unit: str, meaning: str, low: float, high: float) -> Parameter:
    return Parameter(
        default, unit, meaning, partial(numbers.real, low=low, high=high), f"{low:g} to {high:g}"
    )


def _count(default: int, unit: str, meaning: str, low: int = 0, high: int = MAX_CELLS) -> Parameter:
    top = f"{high:.10g}".replace("e+", "e")
    return Parameter(
        default, unit, meaning, partial(numbers.whole, low=low, high=high), f"{low} to {top}"
    )


_MODEL, _LQ = Model(), Sensitivity()
PARAMETERS = {
    "mu": _rate(_MODEL.mu, "Division rate of an active cell"),
    "gamma": _rate(_MODEL.gamma, "Rate at which a quiescent cell becomes active"),
    "f": _range(_MODEL.f, "probability", "Chance that a newborn cell is active", 0, 1),
    "death_a": _rate(_MODEL.death_a, "Death rate of an active cell under constant treatment"),
    "death_q": _rate(_MODEL.death_q, "Death rate of a quiescent cell under constant treatment"),
    "n_a": _count(100, "cells", "Active cells at time 0"),
    "n_q": _count(100, "cells", "Quiescent cells at time 0"),
    "f_values": Parameter(
        [0.0, 0.5, 0.7, 0.9, 1.0],
        "probabilities",
        "Values of f to compare",
        numbers.probabilities,
        f"up to {numbers.MAX_LIST} numbers from 0 to 1",
    ),
    "low_death_a": _rate(
        0.08, "Active death rate of a second treatment, as in the paper's Figure 5"
    ),
    "low_death_q": _rate(0.1, "Quiescent death rate of that second treatment"),
    "target": _range(0.95, "probability", "The TCP that counts as control", 0.01, 0.9999),
    "t_max": _range(None, "days", "End of the time axis; chosen to fit if unset", 1e-3, 1e6),
    "runs": _count(100_000, "runs", "Simulated tumours", 1, MAX_RUNS),
    "seed": _count(2014, "whole number", "Seed of the simulations", 0, 2**32 - 1),
    "alpha_a": _rate(_LQ.alpha_a, "Linear radiosensitivity of active cells", "1/Gy", 10),
    "beta_a": _rate(_LQ.beta_a, "Quadratic radiosensitivity of active cells", "1/Gy²", 1),
    "alpha_q": _rate(_LQ.alpha_q, "Linear radiosensitivity of quiescent cells", "1/Gy", 10),
    "beta_q": _rate(_LQ.beta_q, "Quadratic radiosensitivity of quiescent cells", "1/Gy²", 1),
    "alpha_spread": _range(
        0.2, "share of the mean", "Standard deviation of α between patients", 0, 1
    ),
    "alpha_beta": _range(
        10.0, "Gy", "The α/β at which BED and EQD2 are quoted; no TCP depends on it", 0.1, 1000
    ),
    "repair_half_time": Parameter(
        None,
        "days",
        "Half-time of damage repair; if unset, fractions do not interact",
        numbers.half_time,
        "0.001 to 1e6, or inf",
    ),
    "course_n_a": _count(
        500_000_000, "cells", "Active cells at the start of a fractionated course"
    ),
    "course_n_q": _count(500_000_000, "cells", "Quiescent cells at the start of a course"),
    "course_death_a": _rate(0.0, "Active death rate from other causes during a course"),
    "course_death_q": _rate(0.0, "Quiescent death rate from other causes during a course"),
    "repopulation_day": _range(
        None, "days", "Day of a course on which repopulation begins; never, if unset", 0, 1000
    ),
    "repopulation_mu": _rate(None, "Division rate from that day; unchanged if unset"),
    "repopulation_gamma": _rate(None, "Waking rate from that day; unchanged if unset"),
    "repopulation_f": _range(None, "probability", "f from that day; unchanged if unset", 0, 1),
    "schedule": Parameter(
        None,
        "file or shorthand",
        "Your own course, such as 30x2",
        courses.schedule,
        f"up to {courses.MAX_FRACTIONS} fractions within {courses.MAX_DAYS} days",
    ),
    "compare": Parameter(
        None,
        "list of courses",
        "Further courses to set beside yours",
        courses.comparisons,
        f"up to {numbers.MAX_LIST} courses",
    ),
    "drug": Parameter(
        None,
        "days, half-life, rates",
        "A drug given with every course",
        courses.drug,
        "as in {days: [0, 7], half_life: 1, death_a: 0.5, death_q: 0}",
    ),
    "dvh": Parameter(
        None,
        "DVH file",
        "Your own plan: a dose-volume histogram, or a DICOM RT folder",
        plans.target,
        f"over {plans.MAX_BINS:,} bins are pooled",
    ),
    "structure": Parameter(
        None,
        "name",
        "The tumour's structure in that file, if it has several",
        plans.structure,
        f"up to {plans.MAX_NAME} characters",
    ),
    "cell_density": _range(
        None,
        "cells/cm³",
        "Cells in that structure, in place of course_n_a and course_n_q",
        1e-3,
        1e10,
    ),
    "organ": Parameter(
        None,
        "name",
        "The late-reacting tissue's structure in that file",
        plans.organ,
        f"up to {plans.MAX_NAME} characters",
    ),
    "organ_alpha_beta": _range(3.0, "Gy", "The α/β of late-reacting tissue", 0.1, 1000),
    "sparing": _range(
        1.0, "share", "That tissue's share of the course's dose, if no organ is given", 0.01, 2
    ),
}
DEFAULTS = {name: parameter.default for name, parameter in PARAMETERS.items()}
_REPOPULATION_RATES = ("repopulation_mu", "repopulation_gamma", "repopulation_f")


def check(values: Mapping[str, Any], places: Mapping[str, str] | None = None) -> dict[str, Any]:
    """The values in their standard form. Raises UsageError at the first fault.

    ``places`` says where in a parameter file each value came from, for the message.
    """
    checked: dict[str, Any] = {}
    for name in sorted(values, key=lambda name: name in ("dvh", "organ")):  # structure is first
        try:
            checked[name] = _standard_form(name, values, checked.get("structure"))
        except (TypeError, ValueError) as error:
            place = f"{places[name]}: " if places and name in places else ""
            raise UsageError(f"{place}{error}") from None
    _refuse_contradictions(checked)
    checked = {name: checked[name] for name in values}
    checked |= derived.course_of_plan(checked)
    return checked | derived.cells_of_plan(checked, DEFAULTS, MAX_CELLS)


def _standard_form(name: str, values: Mapping[str, Any], structure: str | None) -> Any:
    if name not in PARAMETERS:
        raise ValueError(f"unknown parameter {reprlib.repr(name)}; {nearest(name, PARAMETERS)}")
    if DEFAULTS[name] is None and numbers.is_unset(values[name]):
        return None
    if name == "dvh":
        return plans.target(name, values[name], structure)
    if name == "organ":
        return plans.organ(name, values[name], values.get("dvh"))
    return PARAMETERS[name].check(name, values[name])


def _refuse_contradictions(values: Mapping[str, Any]) -> None:
    for active, quiescent in (("n_a", "n_q"), ("course_n_a", "course_n_q")):
        if values.get(active) == values.get(quiescent) == 0:
            raise UsageError(
                f"{active} and {quiescent} are both 0; there must be a cell to control"
            )
    rates = [name for name in _REPOPULATION_RATES if values.get(name) is not None]
    if rates and values.get("repopulation_day") is None:
        raise UsageError(f"{rates[0]} needs repopulation_day, the day from which it applies")
    if not rates and values.get("repopulation_day") is not None:
        raise UsageError(
            f"repopulation_day changes nothing without one of {', '.join(_REPOPULATION_RATES)}"
        )
    if values.get("structure") and not values.get("dvh"):
        raise UsageError("structure needs dvh, the file to take it from")


def nearest(name: str, names: Any) -> str:
    close = difflib.get_close_matches(name[:50].lower(), list(names), n=1, cutoff=0.5)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(names)}"
