"""Standard forms that remember where they came from. As JSON they are plain mappings."""

from collections.abc import Mapping, Sequence
from typing import Any

from .doubts import Doubt


class Shorthand(dict[str, Any]):
    """A course's numbers, with the ``text`` that was typed for them and a short ``label``."""

    def __init__(self, numbers: Mapping[str, Any], text: str, label: str) -> None:
        super().__init__(numbers)
        self.text, self.label = text, label


class Stored(dict[str, Any]):
    """The numbers from a reader's file, which a notebook holds in place of the file's name.

    It repeats the ``warnings`` about that file for as long as it uses these numbers.
    """

    def __init__(
        self, numbers: Mapping[str, Any], warnings: Sequence[str] = (), structure: str | None = None
    ) -> None:
        super().__init__(numbers)
        self.warnings, self.structure = warnings, structure


def stored(values: Mapping[str, Any], doubts: Sequence[Doubt]) -> dict[str, Any]:
    """The ``values``, each plan and each doubtful course with what was said while it was read."""
    result = dict(values)
    for name, value in values.items():
        said = [str(doubt) for doubt in doubts if doubt.parameter == name]
        if type(value) is dict and (said or name == "dvh"):
            result[name] = Stored(value, said, values.get("structure") if name == "dvh" else None)
    return result


def as_code(value: Any, as_typed: bool) -> str:
    """Python for a checked value. Shorthand is kept ``as_typed``, or else gives its numbers."""
    if isinstance(value, Shorthand) and as_typed:
        return repr(value.text)
    if not isinstance(value, dict):
        return repr(value)
    entries = ", ".join(f"{key!r}: {as_code(item, as_typed)}" for key, item in value.items())
    if isinstance(value, Stored):
        return f"Stored({{{entries}}}, warnings={value.warnings!r}, structure={value.structure!r})"
    return f"{{{entries}}}"
