"""One calendar of fractions, ready to be solved at any dose and sensitivity."""

import math

from .. import _checks
from ..model import Model
from ..phases import final_fate
from ..solver.state import ALIVE
from ..treatments import timeline
from ..treatments.radiation import Radiation
from ..treatments.timeline import Treatment


class Course:
    """A tumour under one Radiation and any other treatments, until ``day`` or its own end."""

    def __init__(
        self, model: Model, radiation: Treatment, n_a: float, n_q: float, day: float | None = None
    ) -> None:
        _checks.instance("model", model, Model)
        self.cells = _checks.cells(n_a, n_q)
        parts = timeline.as_list(radiation, "radiation")
        schedules = [part.schedule for part in parts if isinstance(part, Radiation)]
        if len(schedules) != 1:
            kind = ValueError if schedules else TypeError
            raise kind(
                "radiation must be a Radiation, or a list of treatments with exactly one, "
                f"got {len(schedules)}"
            )
        self.total_dose, self.end = schedules[0].total_dose, schedules[0].end
        if self.total_dose == 0:
            raise ValueError("radiation must have a schedule with some dose to scale, got 0 Gy")
        if day is not None:
            self.end = day if day == math.inf else _checks.number("day", day)
        if for_ever := self.end > _checks.LAST_DAY:
            self.end = timeline.last_change(parts)
        self.timeline = timeline.build(model, parts, [self.end])
        self.at_end = final_fate(self.timeline.models[-1]) if for_ever else ALIVE

    def log_tcp(self, dose: float, alpha_factor: float = 1.0, beta_factor: float = 1.0) -> float:
        """log TCP at the end, with the fractions scaled to this total, and α and β by factors."""
        from ..solver import lineage  # loads numba

        scale = dose / self.total_dose
        weights = alpha_factor * scale, beta_factor * scale**2, 1.0
        (fate,) = lineage.under_treatment(self.timeline, [self.end], self.at_end, weights)
        return fate.log_tcp(*self.cells)
