"""From a notebook's parameters cell to the library's objects."""

import warnings
from collections.abc import Mapping
from typing import Any

import tcp_core as tc

from . import UsageError
from ._markup import Verbatim
from .course import Tumour, reference_course
from .parameters.review import review
from .parameters.stored import Stored
from .parameters.table import DEFAULTS, check


def checked(typed: Mapping[str, Any]) -> dict[str, Any]:
    """The values in their standard form, with a warning for each doubt."""
    typed = dict(typed)
    for name in ("course_n_a", "course_n_q"):  # a parameters cell cannot leave them out
        if typed.get("cell_density") is not None and typed.get(name) in (None, DEFAULTS[name]):
            typed.pop(name, None)
    for value in typed.values():
        for text in value.warnings if isinstance(value, Stored) else ():
            warnings.warn(text, tc.InputWarning, stacklevel=2)
    values, plan = check(typed), typed.get("dvh")
    if isinstance(plan, Stored) and values.get("structure") not in (None, plan.structure):
        raise UsageError(
            f"this notebook holds no histogram of {values['structure']!r}; "
            "to take another structure, set dvh to the name of the plan's file"
        )
    review(values)
    return values


class Given:
    """A chapter's checked parameters, as attributes. It has none that the chapter did not name."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values
        vars(self).update(values)
        for name, kind in (("schedule", tc.Schedule), ("dvh", tc.DVH), ("drug", tc.Drug)):
            if values.get(name):
                setattr(self, name, kind(**values[name]))
        if values.get("repair_half_time"):
            self.repair_half_time = float(values["repair_half_time"])
        if organ := values.get("organ"):
            self.organ = tc.DVH(organ["doses"], organ["volumes"], organ["volume"])
            self.organ_name = organ["name"]
        if "compare" in values:
            others = (values["compare"] or {}).items()
            self.compare = {Verbatim(name): tc.Schedule(**course) for name, course in others}
        if "schedule" in values:
            self.course_name, self.course = _first_course(values)

    @property
    def model(self) -> tc.Model:
        """The rates under constant treatment, as in Chapters 1 to 5."""
        return tc.Model(**{name: self._values[name] for name in vars(tc.Model())})

    @property
    def tumour(self) -> Tumour:
        """The tumour that a course is given to."""
        return Tumour.of(self._values)


def _first_course(values: Mapping[str, Any]) -> tuple[str, tc.Schedule]:
    own = values["schedule"]
    name, course = reference_course(own, values.get("dvh"))
    typed = getattr(own, "label", name)
    is_taken = (values.get("compare") or {}).get(typed, own) != own
    return Verbatim(name if is_taken else typed), course
