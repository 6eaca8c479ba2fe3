"""What every reader of a plan gives, and how one of its structures is chosen by name."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeVar

from .cells import Array
from .text import clean


class Bins(NamedTuple):
    """One structure's dose. The doubts hold no patient detail, so may be published."""

    doses: Array  # Gy
    volumes: Array  # in any unit
    volume: float | None  # cm³
    doubts: list[str]
    prescription: float | None = None  # the total in Gy, if the file states one
    fractions: int | None = None  # likewise
    cold_doubts: Sequence[str] = ()  # about the coldest bins: they matter only in a tumour
    days: Sequence[float] = ()  # of the fractions, if the file gives them
    no_course: str = ""  # why no course may be assumed, as for an implant


class _Named(Protocol):
    @property
    def name(self) -> str: ...


Named = TypeVar("Named", bound=_Named)


def by_name(structures: Sequence[Named]) -> dict[str, Named]:
    """A repeated name is numbered in the file's order: PTV #1, PTV #2."""
    counts = Counter(structure.name for structure in structures)
    copies: Counter[str] = Counter()
    named: dict[str, Named] = {}
    for structure in structures:
        label = structure.name
        while label in named or counts[label] > (label == structure.name):
            copies[structure.name] += 1
            label = f"{structure.name} #{copies[structure.name]}"
        named[label] = structure
    return named


def choose(structures: Sequence[Named], name: str | None, source: str = "the DVH file") -> Named:
    """The structure of this name, in any case if that is clear. ``None`` takes the only one."""
    named = by_name(structures)
    choices = ", ".join(map(repr, named))
    if name is None:
        if len(structures) == 1:
            return structures[0]
        raise ValueError(f"{source} has several structures; choose one of {choices}")
    name = clean(name).strip()
    if name in named:
        return named[name]
    if repeats := [repr(label) for label in named if named[label].name == name]:
        raise ValueError(
            f"{source} repeats {name!r}; choose one of {', '.join(repeats)}, in the file's order"
        )
    if len(alike := [label for label in named if label.casefold() == name.casefold()]) == 1:
        return named[alike[0]]
    raise ValueError(f"{source} has no structure {name!r}; choose one of {choices}")
