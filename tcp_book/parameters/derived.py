"""Parameters that follow from a plan: its course, and its number of cells."""

from collections.abc import Mapping
from typing import Any

import tcp_core as tc

from .. import UsageError
from . import courses
from .doubts import warn

_HOW = (
    "Give schedule, as shorthand such as 30x2, as a file with a row for each fraction or pulse "
    "under Day,Time,Dose (Gy),Minutes, or as lists in days and Gy, such as "
    "{days: [0], doses: [60], durations: [6]} for one long exposure"
)


def course_of_plan(values: Mapping[str, Any]) -> dict[str, Any]:
    """A ``schedule`` from the fractions that the plan's file states, if none is given."""
    if not values.get("dvh"):
        return {}
    dvh = dict(values["dvh"])
    fractions, days, no_course = dvh.pop("course", (None, (), ""))
    if no_course and not values.get("schedule"):
        raise UsageError(
            f"dvh gives no course, since {no_course}. {_HOW}. Pulses and long exposures need "
            "repair_half_time too"
        )
    if not fractions:
        if not values.get("schedule"):
            warn("dvh", f"it gives no course, so fractions of about 2 Gy are assumed. {_HOW}")
        return {"dvh": dvh}
    if values.get("schedule"):
        if (given := len(values["schedule"]["days"])) != fractions:
            warn(
                "dvh",
                f"the plan states {fractions} fractions, but the schedule has {given}. The "
                "schedule's were used. To try the plan on another course, give that in compare",
            )
        return {"dvh": dvh}

    plan = tc.DVH(**dvh)
    total = plan.prescription or plan.mean
    try:
        weekdays = tc.Schedule.regular(fractions, 1).days.tolist()
        course = tc.Schedule(days or weekdays, [total / fractions] * fractions)
        schedule = courses.schedule("its course", course)
    except ValueError as error:
        raise UsageError(f"dvh states {fractions} fractions, and {error}. {_HOW}") from None
    source = "its prescription" if plan.prescription else "the structure's mean dose"
    when = "one each weekday from a Monday"
    if days and days != weekdays:
        when = f"in its own pattern, to day {days[-1]:.4g}"
    warn(
        "schedule",
        f"none was given, so the plan's own number of fractions, {fractions}, was taken, {when}. "
        f"Their total is {source}, {total:.4g} Gy",
    )
    return {"dvh": dvh, "schedule": schedule}


def cells_of_plan(
    values: Mapping[str, Any], defaults: Mapping[str, Any], most_cells: int
) -> dict[str, int]:
    """``course_n_a`` and ``course_n_q`` from ``cell_density``, in the untreated stable mix."""
    if values.get("cell_density") is None:
        return {}
    if not values.get("dvh"):
        raise UsageError("cell_density needs dvh, which gives the structure's volume")
    if not (volume := values["dvh"]["volume"]):
        raise UsageError(
            "cell_density needs the structure's volume in cm³, which dvh does not give; "
            "export absolute volumes, or set course_n_a and course_n_q instead"
        )
    cells = round(values["cell_density"] * volume)
    if not 1 <= cells <= most_cells:
        raise UsageError(
            f"cell_density gives {cells:.3g} cells in {volume:.4g} cm³; "
            f"there must be from 1 to {most_cells:.0e}"
        )
    mu, gamma, f = (values.get(name, defaults[name]) for name in ("mu", "gamma", "f"))
    try:
        active = round(cells * tc.stable_mix(tc.Model(mu, gamma, f, 0, 0)))
    except ValueError:
        raise UsageError(
            "cell_density needs a stable mix of cells, and these rates have none; "
            "set course_n_a and course_n_q instead"
        ) from None
    counts = {"course_n_a": active, "course_n_q": cells - active}
    for name, count in counts.items():
        if values.get(name, count) != count:  # results.json holds both, and they agree
            raise UsageError(
                f"cell_density and {name} both set the number of cells; "
                "leave out either the density or the two counts"
            )
    return counts
