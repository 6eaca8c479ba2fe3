"""Courses of radiation and of a drug, as their numbers, so that no output depends on a file."""

import os
import reprlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tcp_core as tc
from tcp_files.schedule.units import largest_dose
from tcp_files.shorthand import looks_like

from . import numbers, yaml_text
from .doubts import about, reading
from .stored import Shorthand

Course = dict[str, list[float]]

MAX_FRACTIONS = 200
MAX_DAYS = 1000
MAX_LABEL = 40
OWN_LABELS = ("Your schedule", "Assumed course")  # the book's names for `schedule`


def beside(folder: Path, name: str, value: Any) -> Any:
    """A parameter's ``value``, with each file that it names taken relative to ``folder``."""

    def located(item: Any) -> Any:
        if not isinstance(item, str):
            return item
        path = folder / os.path.expanduser(item)
        return path if name == "dvh" or os.path.exists(path) or not _needs_no_file(item) else item

    if name not in ("schedule", "compare", "dvh") or numbers.is_unset(value):
        return value
    if name != "compare":
        return located(value)
    return [(label, located(item)) for label, item in _labelled(value, folder)]


def schedule(name: str, value: Any) -> Course:
    value = yaml_text.inline(name, value)
    if _needs_no_file(value) and not os.path.exists(value):
        label = _published_name(value)
        with about(name):
            course = tc.published_schedules()[label] if label else _parsed(name, value)
        return Shorthand(schedule(name, course), value, label or _shortened(value))
    if isinstance(value, str | os.PathLike):
        with reading(name, value) as path:
            value = tc.Schedule.read(path)
    elif isinstance(value, Mapping) and value.keys() - {"durations"} == {"days", "doses"}:
        columns = {
            key: numbers.several(f"{name} {key}", column, 1e6, MAX_FRACTIONS)
            for key, column in value.items()
        }
        with about(name):
            value = tc.Schedule(**columns)
    if not isinstance(value, tc.Schedule):
        raise TypeError(
            f"{name} must be a file name, shorthand such as 30x2, or lists named days, doses "
            "and optionally durations; "
            f"got {reprlib.repr(value)}"
        )
    if len(value) > MAX_FRACTIONS or value.end > MAX_DAYS:
        raise ValueError(
            f"{name} may have at most {MAX_FRACTIONS} fractions within "
            f"{MAX_DAYS} days, got {len(value)} within {value.end:g}"
        )
    if not value.total_dose:
        raise ValueError(f"{name} must have some dose")
    for dose, duration in zip(value.doses, value.durations, strict=True):
        if dose > largest_dose(duration):
            raise ValueError(
                f"{name} has a fraction of {dose:g} Gy, above the limit of "
                f"{largest_dose(duration)}; give each fraction's own dose, in Gy and not cGy"
            )
    return {column: getattr(value, column).tolist() for column in ("days", "doses", "durations")}


def _parsed(name: str, shorthand: str) -> tc.Schedule:
    try:
        return tc.Schedule.parse(shorthand)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def comparisons(name: str, value: Any) -> dict[str, Course] | None:
    """Courses by label. A file is labelled by its place in the list, as its name may be private."""
    courses: dict[str, Course] = {}
    unnamed = 0
    for given, item in _labelled(yaml_text.inline(name, value), Path()):
        is_file = isinstance(item, str | os.PathLike) and os.path.exists(os.path.expanduser(item))
        if isinstance(item, str | os.PathLike) and not (is_file or _needs_no_file(item)):
            raise ValueError(
                f"{name}: {item} is neither a file nor a published course nor shorthand such as "
                f"30x2 (published: {', '.join(tc.published_schedules())})"
            )
        if given is not None:
            label = _label(name, given)
        elif _needs_no_file(item) and not is_file:
            label = _published_name(item) or _shortened(item)
        else:
            unnamed += 1
            label = f"Comparison {unnamed}"
        course = schedule(f"{name} ({label})", item)
        if label in tc.published_schedules() and course != schedule(name, label):
            raise ValueError(f"{name} has other fractions than the published {label}; relabel it")
        if courses.setdefault(label, course) != course:
            raise ValueError(f"{name} has two courses named {label!r}; give each its own name")
    if len(courses) > numbers.MAX_LIST:
        raise ValueError(f"{name} may hold at most {numbers.MAX_LIST} courses, got {len(courses)}")
    return courses or None


def _labelled(value: Any, folder: Path) -> list[tuple[Any, Any]]:
    """Each course, and its name or None, from a mapping, a list or text such as "a=5x10, 30x2"."""

    def is_file(text: str) -> bool:
        return os.path.exists(folder / os.path.expanduser(text))

    if isinstance(value, str) and not is_file(value):
        value = [part.strip() for part in value.split(",") if part.strip()]
    pairs: list[tuple[Any, Any]] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, tuple) and len(item) == 2:  # as `beside` leaves it
            pairs.append(item)
        elif isinstance(item, Mapping) and not item.keys() & {"days", "doses"}:
            pairs += item.items()
        elif isinstance(item, str) and "=" in item and not is_file(item):
            label, _, course = item.partition("=")
            pairs.append((label, course.strip()))
        else:
            pairs.append((None, item))
    return pairs


def _label(name: str, given: Any) -> str:
    label = "".join(filter(str.isprintable, " ".join(str(given).split())))
    if not 0 < len(label) <= MAX_LABEL or label in (*OWN_LABELS, "days", "doses"):
        raise ValueError(
            f"{name} cannot name a course {reprlib.repr(label)}; "
            f"choose another name, of 1 to {MAX_LABEL} characters"
        )
    return label


def _shortened(shorthand: str) -> str:
    text = " ".join(shorthand.split())
    return text if len(text) <= MAX_LABEL else f"{text[:19]}…{text[-20:]}"


def _published_name(item: Any) -> str | None:
    names = {name.lower(): name for name in tc.published_schedules()}
    return names.get(" ".join(item.lower().split())) if isinstance(item, str) else None


def _needs_no_file(item: Any) -> bool:
    return isinstance(item, str) and bool(_published_name(item) or looks_like(item))


def drug(name: str, value: Any) -> dict[str, Any]:
    """The days of its doses, its half-life, and the death rates just after one dose."""
    value = yaml_text.inline(name, value)
    keys = {"days", "half_life", "death_a", "death_q"}
    if not isinstance(value, Mapping) or value.keys() != keys:
        raise ValueError(
            f"{name} must have exactly the four entries of {{days: [0, 7, 14], half_life: 1, "
            f"death_a: 0.5, death_q: 0}}, got {reprlib.repr(value)}"
        )
    return {
        "days": sorted(numbers.several(f"{name} days", value["days"], MAX_DAYS, MAX_FRACTIONS)),
        "half_life": numbers.real(f"{name} half_life", value["half_life"], 1e-3, MAX_DAYS),
        "death_a": numbers.real(f"{name} death_a", value["death_a"], 0, 1000),
        "death_q": numbers.real(f"{name} death_q", value["death_q"], 0, 1000),
    }
