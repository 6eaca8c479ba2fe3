"""Doubts about values that are each allowed, but that may not be meant together."""

from collections.abc import Mapping
from typing import Any

import tcp_core as tc
from tcp_core.analysis.uneven_dose import compare_doses

from .doubts import about, warn
from .table import DEFAULTS


def review(values: Mapping[str, Any]) -> None:
    """Warn of whatever is doubtful in these checked values, which may be one chapter's only."""
    courses = {"schedule": values["schedule"]} if values.get("schedule") else {}
    courses |= {f"compare ({label})": x for label, x in (values.get("compare") or {}).items()}
    half_time = values.get("repair_half_time")
    for subject, course in courses.items():
        with about(subject):
            tc.Radiation(tc.Schedule(**course), repair_half_time=half_time and float(half_time))
    if values.get("dvh"):
        plan, own = tc.DVH(**values["dvh"]), values.get("schedule")
        with about("dvh"):
            compare_doses(plan, sum(own["doses"]) if own else plan.prescription or plan.mean)
    _review_repopulation(values)
    _review_drug(values, [*courses.values()])
    _review_unused(values)


def _review_repopulation(values: Mapping[str, Any]) -> None:
    day, course = values.get("repopulation_day"), values.get("schedule")
    if course and day is not None and day >= (end := tc.Schedule(**course).end):
        warn(
            "repopulation_day",
            f"your schedule ends on day {end:.4g}, so repopulation from day {day:g} "
            "does not change its TCP",
        )


def _review_drug(values: Mapping[str, Any], courses: list[Any]) -> None:
    if values.get("drug") and values.get("schedule"):
        end = max(tc.Schedule(**course).end for course in courses)
        if values["drug"]["days"][0] >= end:
            warn("drug", f"it starts after day {end:.4g}, so it changes no TCP at a course's end")


def _review_unused(values: Mapping[str, Any]) -> None:
    """Values that look as if they would change a result, and do not."""

    def changed(*names: str) -> list[str]:
        return [name for name in names if values.get(name, DEFAULTS[name]) != DEFAULTS[name]]

    sizes = changed("n_a", "n_q")
    if sizes and "course_n_a" in values and not changed("course_n_a", "course_n_q"):
        warn(
            "course_n_a",
            f"you changed {' and '.join(sizes)}, but courses and plans have their own tumour, "
            f"which still has {DEFAULTS['course_n_a']:,} active and {DEFAULTS['course_n_q']:,} "
            "quiescent cells; set course_n_a and course_n_q to change it",
        )
    if changed("alpha_beta") and not changed("alpha_a", "beta_a", "alpha_q", "beta_q"):
        warn(
            "alpha_beta",
            "it changes only the BED and EQD2 that are quoted, and no TCP. The tumour still has "
            "the default sensitivities; to change its α/β, set alpha_a, beta_a, alpha_q and beta_q",
        )
    if changed("sparing") and values.get("organ"):
        warn("sparing", "it is not used, since the organ's own doses are given")
