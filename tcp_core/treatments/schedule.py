"""A course of radiation: when each fraction starts, its dose and how long it lasts."""

import math
import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tcp_files import shorthand
from tcp_files.schedule_file import read_schedule

from .. import _checks
from .._checks import Array
from . import repair

MAX_FRACTIONS = 5000  # in a regular course
LARGEST_USUAL_DOSE = 40  # Gy in one fraction; anything above looks like cGy
LARGEST_SLOW_DOSE = 200  # Gy in a slow exposure, such as an implant
FASTEST_SLOW_EXPOSURE = 240  # Gy a day


@dataclass(frozen=True, eq=False, init=False)
class Schedule:
    """Fractions of radiation, kept in order of time as read-only arrays.

    Args:
        days: When each fraction starts, in days from time 0.
        doses: The dose of each, in Gy.
        durations: How long each lasts, in days. ``None`` or 0 means an instant.
    """

    days: Array
    doses: Array
    durations: Array

    def __init__(
        self, days: ArrayLike, doses: ArrayLike, durations: ArrayLike | None = None
    ) -> None:
        starts = _checks.sequence("days", days)
        lengths = np.zeros_like(starts) if durations is None else durations
        columns = {
            "days": starts,
            "doses": _checks.sequence("doses", doses, 1e9),
            "durations": _checks.sequence("durations", lengths),
        }
        order = np.argsort(starts, kind="stable")
        for name, column in columns.items():
            if len(column) != len(starts):
                raise ValueError(
                    f"{name} must have one value for each of the {len(starts)} days, "
                    f"got {len(column)}"
                )
            ordered = column[order]
            ordered.flags.writeable = False
            object.__setattr__(self, name, ordered)
        if (clash := first_overlap(self.days, self.durations)) is not None:
            raise ValueError(
                f"days and durations must not overlap, but the fraction at day "
                f"{self.days[clash + 1]:g} overlaps the one at day {self.days[clash]:g}"
            )
        _warn_of_centigray(self.doses, self.durations)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Schedule":
        """Read a CSV, TSV or .xlsx file with the columns ``day`` or ``date``, and ``dose``.

        ``time`` (of day), a duration and a status are optional, and the rows of one fraction
        are added up. A row with a count of fractions or an end date is a phase, on weekdays.
        Whatever was assumed, left out or not understood gives an :class:`InputWarning`. What
        cannot be read raises a ValueError that names the line.
        """
        found = read_schedule(path)
        for doubt in found.doubts:
            _checks.warn(f"In the schedule file, {doubt}.")
        clash = first_overlap(np.array(found.days), np.array(found.durations))
        if clash is not None:
            raise ValueError(
                f"{path}, line {found.lines[clash + 1]}: this fraction overlaps the one on line "
                f"{found.lines[clash]}. If the rows are beams of one fraction, name them in a "
                "column headed 'beam'; if they are two fractions, give each its own start in a "
                "column headed 'time'; if one repeats the other, delete it"
            )
        return cls(found.days, found.doses, found.durations)

    @classmethod
    def parse(cls, text: str) -> "Schedule":
        """A course in shorthand, such as ``"25x2 + 5 × 3 Gy"`` or ``"60 Gy in 30"``.

        The number of fractions comes first. They fall on weekdays, day 0 is a Monday, and each
        phase follows the last. A phase may end with ``twice a day`` (6 hours apart) or
        ``three times a week`` (Monday, Wednesday and Friday), or in figures, as in
        ``"36x1.5 3/day 7/week"``. Text that is not understood whole raises a ValueError.
        """
        return cls(*shorthand.parse(_checks.instance("text", text, str)))

    @classmethod
    def regular(
        cls,
        fractions: int,
        dose: float,
        *,
        per_day: int = 1,
        hours_apart: float = 6,
        weekdays_only: bool = True,
        minutes: float = 0,
    ) -> "Schedule":
        """Equal fractions of ``dose`` Gy, ``per_day`` on each treatment day. Day 0 is a Monday."""
        index = np.arange(_checks.count("fractions", fractions, 1, MAX_FRACTIONS))
        day, slot = np.divmod(index, _checks.count("per_day", per_day, 1, 24))
        if _checks.positive("hours_apart", hours_apart) * (per_day - 1) >= 24:
            raise ValueError(f"{per_day} fractions at hours_apart={hours_apart} must fit in a day")
        if _checks.instance("weekdays_only", weekdays_only, bool):
            day = day + 2 * (day // 5)
        return cls(
            day + slot * hours_apart / 24,
            np.full(len(index), _checks.number("dose", dose)),
            np.full(len(index), _checks.number("minutes", minutes) / 1440),
        )

    def with_break(self, after: int, days: float) -> "Schedule":
        """Delay everything that follows the first ``after`` fractions by ``days``."""
        delayed = np.arange(len(self)) >= _checks.count("after", after, 0, len(self))
        starts = self.days + delayed * _checks.number("days", days)
        return Schedule(starts, self.doses, self.durations)

    def scaled(self, factor: float) -> "Schedule":
        """The same calendar, with every dose multiplied by ``factor``."""
        return Schedule(self.days, _checks.number("factor", factor) * self.doses, self.durations)

    def at_bed(
        self,
        bed: float,
        alpha_beta: float,
        sparing: float = 1,
        repair_half_time: float | None = None,
    ) -> "Schedule":
        """The course, scaled so that tissue at ``sparing`` times its dose gets this ``bed``.

        ``alpha_beta`` and ``repair_half_time`` are the tissue's, as in :meth:`bed`.
        """
        bed, sparing = _checks.number("bed", bed), _checks.positive("sparing", sparing)
        linear = self.total_dose
        if linear == 0:
            raise ValueError("the schedule must have some dose to scale, got 0 Gy")
        quadratic = self.bed(alpha_beta, repair_half_time) - linear
        # The positive root of quadratic * x² + linear * x = bed, in the form that keeps its digits.
        x = 2 * bed / (linear + math.sqrt(linear**2 + 4 * quadratic * bed))
        return self.scaled(x / sparing)

    @property
    def total_dose(self) -> float:
        """The sum of the doses, in Gy."""
        return float(self.doses.sum())

    @property
    def end(self) -> float:
        """The time at which the last fraction is complete, in days."""
        return float((self.days + self.durations).max(initial=0))

    def bed(self, alpha_beta: float, repair_half_time: float | None = None) -> float:
        """Biologically effective dose Σ d (1 + d / (α/β)) in Gy, with no time factor.

        With a ``repair_half_time`` in days, damage is repaired during and between fractions,
        as in :class:`Radiation`.
        """
        ratio = _checks.positive("alpha_beta", alpha_beta)
        half_time = repair.checked(repair_half_time)
        squares = repair.squared_doses(self.days, self.doses, self.durations, half_time)
        return float((self.doses + squares / ratio).sum())

    def eqd2(self, alpha_beta: float, repair_half_time: float | None = None) -> float:
        """The total dose in separate, instant 2 Gy fractions that has the same BED."""
        return self.bed(alpha_beta, repair_half_time) / (1 + 2 / alpha_beta)

    def __len__(self) -> int:
        return len(self.days)

    def __str__(self) -> str:
        if not len(self):
            return "no fractions"
        least, most = f"{self.doses.min():.4g}", f"{self.doses.max():.4g}"
        return (
            f"{len(self)} fraction{'s' * (len(self) > 1)} of "
            f"{least if least == most else f'{least} to {most}'} Gy, "
            f"{self.total_dose:.4g} Gy in all, from day {self.days[0]:.4g} to day {self.end:.4g}"
        )

    def _key(self) -> tuple[float, ...]:
        return (*self.days.tolist(), *self.doses.tolist(), *self.durations.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


def first_overlap(days: Array, durations: Array) -> int | None:
    """Index of the first fraction, in sorted ``days``, that runs into the next."""
    gaps = np.diff(days)
    rounding = 8 * np.spacing(days[1:])
    clashes = np.flatnonzero((gaps == 0) | (durations[:-1] > gaps + rounding))
    return int(clashes[0]) if clashes.size else None


def _warn_of_centigray(doses: Array, durations: Array) -> None:
    is_slow = (doses <= FASTEST_SLOW_EXPOSURE * durations) & (doses <= LARGEST_SLOW_DOSE)
    suspects = doses[(doses > LARGEST_USUAL_DOSE) & ~is_slow]
    if suspects.size:
        dose = suspects.max()
        _checks.warn(
            f"A fraction of {dose:g} Gy is so large that it is probably in cGy, or a total. "
            f"Doses are in Gy, one for each fraction: {dose:g} cGy is {dose / 100:g} Gy."
        )


def published_schedules() -> dict[str, Schedule]:
    """Arms of five trials, by name. The doses are the trials'; the calendars are idealised."""
    regular = Schedule.regular
    return {
        "RTOG 9003 standard": regular(35, 2),
        "RTOG 9003 hyperfractionated": regular(68, 1.2, per_day=2),
        "RTOG 9003 split course": regular(42, 1.6, per_day=2).with_break(24, 14),
        "CHART": regular(36, 1.5, per_day=3, weekdays_only=False),
        "CHHiP 74 Gy": regular(37, 2),
        "CHHiP 60 Gy": regular(20, 3),
        "CHHiP 57 Gy": regular(19, 3),
        "FAST-Forward 40 Gy": regular(15, 40 / 15),
        "FAST-Forward 26 Gy": regular(5, 26 / 5),
        "HYPO-RT-PC 78 Gy": regular(39, 2),
        "HYPO-RT-PC 42.7 Gy": Schedule([0, 2, 4, 7, 9, 11, 14], [6.1] * 7),
    }
