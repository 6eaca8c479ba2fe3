"""A plan in DICOM RT to bins of dose and volume.

    detect.py      tells DICOM from other files
    files.py       reads the RT files in a folder
    export.py      chooses those that belong together
    plan.py        the kind of plan, its days and its stated doses
    contours.py    a structure to points, each with a share of its volume
    dose.py        the dose of the whole course at those points
    histogram.py   bins them, and compares the result with the file's own

Tags and file names identify the patient, so no message quotes any but a structure's name.
"""

import importlib
import os
from pathlib import Path

from ..bins import Bins, by_name, choose
from .detect import is_dicom

__all__ = ["is_dicom", "read_bins", "structure_names"]


def structure_names(path: str | os.PathLike[str]) -> list[str]:
    _require_libraries()
    from . import contours, export, files

    with files.discreetly():
        structure_set = export.structure_set(*files.read_all(Path(path)), doubts=[])
        return list(by_name(contours.structures(structure_set)))


def read_bins(path: str | os.PathLike[str], name: str | None) -> Bins:
    _require_libraries()
    from . import contours, dose, export, files, histogram

    doubts: list[str] = []
    with files.discreetly():
        found, given = files.read_all(Path(path))
        plan, doses = export.plan_and_doses(found, given, doubts)
        structures = contours.structures(export.structure_set(found, given, doubts))
    structure = choose(structures, name, "the structure set")
    with files.discreetly():
        dose.check(doses, structure.frame, doubts)
        points, volumes = contours.sample(structure, structures, doubts)
        outlines = [contours.outline(each) for each in structures if each.is_target]
        values, repeats = dose.at(points, volumes, outlines, doses, plan, doubts)
        histogram.compare_with_stored(values, volumes, doses, repeats, structure.number, doubts)
    bins = Bins(*histogram.bins(values, volumes), float(volumes.sum()), doubts, plan.prescription)
    return bins._replace(fractions=len(plan.days) or None, days=plan.days, no_course=plan.no_course)


def _require_libraries() -> None:
    for library in ("pydicom", "shapely"):
        try:
            importlib.import_module(library)
        except ImportError:
            raise ValueError(
                f"reading DICOM needs {library}: install the files extra of tcp-core, with "
                'pip install ".[files]" in its folder'
            ) from None
