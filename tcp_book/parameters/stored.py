"""Standard forms that remember where they came from. As JSON they are plain mappings."""

from collections.abc import Mapping, Sequence
from typing import Any

from .doubts import Doubt


class Shorthand(dict[str, Any]):
    """A course's numbers, with the ``text`` that was typed for them and a short ``label``."""

    def __init__(self, numbers: Mapping[str, Any], text: str, label: str) -> None:
        super().__init__(numbers)
        self.text, self.label = text, label

    def __repr__(self) -> str:
        """What a parameters cell should hold."""
        return repr(self.text)


class Stored(dict[str, Any]):
    """The numbers from a reader's file, which a notebook holds in place of the file's name.

    It repeats the ``warnings`` about that file for as long as it uses these numbers.
    """

    def __init__(
        self, numbers: Mapping[str, Any], warnings: Sequence[str] = (), structure: str | None = None
    ) -> None:
        super().__init__(numbers)
        self.warnings, self.structure = warnings, structure

    def __repr__(self) -> str:
        structure = f", structure={self.structure!r}" if self.structure else ""
        return f"Stored({dict(self)!r}, warnings={self.warnings!r}{structure})"


def stored(values: Mapping[str, Any], doubts: Sequence[Doubt]) -> dict[str, Any]:
    """The ``values``, each plan and each doubtful course with what was said while it was read."""
    result = dict(values)
    for name, value in values.items():
        said = [str(doubt) for doubt in doubts if doubt.parameter == name]
        if type(value) is dict and (said or name == "dvh"):
            result[name] = Stored(value, said, values.get("structure") if name == "dvh" else None)
    return result
