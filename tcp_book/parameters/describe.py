"""Says in a few words what a build was given."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import tcp_core as tc

from .._markup import plain
from .._wording import count
from .table import PARAMETERS

_HOLD_NAMES = ("structure", "organ", "compare")  # the user's own text


def as_text(value: Any) -> str:
    """A checked value in a few characters."""
    if isinstance(value, dict):
        if isinstance(value.get("half_life"), float):
            return _drug(value)
        if "days" in value:
            return _course(value)
        if isinstance(value.get("volumes"), list):
            return _histogram(value)
        return "; ".join(f"{label} ({_course(course)})" for label, course in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, str):
        return value
    return "null" if value is None else repr(value).removesuffix(".0")


def _drug(drug: Mapping[str, Any]) -> str:
    return (
        f"{count(len(drug['days']), 'dose')} from day {drug['days'][0]:g} to day "
        f"{drug['days'][-1]:g}, with a half-life of {count(drug['half_life'], 'day')}, each adding "
        f"{drug['death_a']:g} (active) and {drug['death_q']:g} (quiescent) deaths per day"
    )


def _course(course: Mapping[str, list[float]]) -> str:
    noun = "fraction" if any(course["durations"]) else "instant fraction"
    end = tc.Schedule(**course).end
    text = f"{count(len(course['days']), noun)}, {sum(course['doses']):g} Gy by day {end:.4g}"
    if minutes := 1440 * max(course["durations"]):
        longest = f"{minutes:.3g} minutes" if minutes <= 120 else f"{minutes / 60:.4g} hours"
        text += f", each lasting up to {longest}"
    return text


def _histogram(dvh: Mapping[str, Any]) -> str:
    mean = np.average(dvh["doses"], weights=dvh["volumes"])
    volume = f" in {dvh['volume']:.4g} cm³" if dvh["volume"] else ""
    name = f"{dvh['name']}, " if "name" in dvh else ""
    return f"{name}{count(len(dvh['doses']), 'bin')}, a mean of {mean:.4g} Gy{volume}"


def as_markdown(name: str, value: Any) -> str:
    if PARAMETERS[name].unit == "cells":
        return f"{value:,}"
    return plain(as_text(value)) if name in _HOLD_NAMES else as_text(value)


def what_was_read(values: Mapping[str, Any]) -> list[str]:
    """A line for each course and plan."""
    given = {name: values.get(name) for name in ("schedule", "drug", "dvh", "structure", "organ")}
    given |= {f"compare ({label})": x for label, x in (values.get("compare") or {}).items()}
    return [f"{name}: {as_text(value)}" for name, value in given.items() if value]


def describe_changes(values: Mapping[str, Any]) -> str:
    """A Markdown list of the values that are not the defaults; empty if there are none."""
    lines = []
    for name, value in values.items():
        default, unit = PARAMETERS[name][:2]
        if value != default:
            usual = "" if default is None else f" (default {as_markdown(name, default)})"
            lines.append(f"- `{name}` = {as_markdown(name, value)}{_unit(unit, value)}{usual}")
    return "\n".join(lines)


def _unit(unit: str, value: Any) -> str:
    if unit.startswith("1/"):
        return f" per {unit[2:]}"
    if unit in ("cells", "cells/cm³", "days", "Gy"):
        return f" {unit.removesuffix('s') if value == 1 else unit}"
    return ""
