"""Dose–volume histograms, as planning systems export them, to bins of dose and volume.

    eclipse, raystation, slicer, plain    the layouts; headings.py finds a plain table's columns
    words, units, rows                    a file's words, units and numbers
    notes, prescription                   what the lines around a table state
    histogram, cold                       the bins, and the checks on them

A layout's ``structures(file)`` lists what the file holds, or nothing if it is in another layout.
Exports name the patient, so no message here quotes anything from a file but its structures'
names, nor the name of the file.
"""

import os
from contextlib import suppress

from .. import dicom, workbook
from ..bins import Bins, by_name, choose
from ..text import clean, read_text
from . import eclipse, plain, raystation, slicer
from .histogram import Structure, to_bins
from .rows import Passage, is_number

MAX_BYTES = 100_000_000
_MOST_GOALS = 10
_LAYOUTS = (raystation, slicer, eclipse, plain)


def structure_names(path: str | os.PathLike[str]) -> list[str]:
    if dicom.is_dicom(path):
        return dicom.structure_names(path)
    return list(by_name(_structures(path, [])))


def read_bins(path: str | os.PathLike[str], name: str | None) -> Bins:
    if dicom.is_dicom(path):
        return dicom.read_bins(path, name)
    doubts: list[str] = []
    bins = to_bins(_choose(_structures(path, doubts), name).read())
    bins.doubts.extend(f"In the DVH file, {doubt}." for doubt in doubts)
    return bins


def _structures(path: str | os.PathLike[str], doubts: list[str]) -> list[Structure]:
    try:
        if workbook.is_workbook(path):
            text = workbook.read_text(path, MAX_BYTES, doubts, _merit)
        else:
            text = read_text(path, MAX_BYTES)
    except ValueError as error:
        raise ValueError(str(error).replace(f"{path} ", "the DVH file ", 1)) from None
    if not text or text.isspace():
        raise ValueError("the DVH file is empty")
    if found := _held(text):
        return found
    raise ValueError(
        "the DVH file is in no known layout: it must be a text export from Eclipse, RayStation "
        "or SlicerRT, or a table with headings such as 'Dose (Gy)' and 'Volume (%)'"
    )


def _held(text: str) -> list[Structure]:
    file = Passage(clean(text))
    return next(filter(None, (layout.structures(file) for layout in _LAYOUTS)), [])


def _merit(sheet: str) -> int:
    """A sheet of goals has doses and volumes too, but only a few, and none at 0 Gy."""
    with suppress(ValueError):  # such as a sheet of statistics
        if _held(sheet):
            rows = ([*filter(is_number, text.split())] for _, text in Passage(sheet).head(200))
            doses = [row[0] for row in rows if len(row) > 1]
            return 2 if len(doses) > _MOST_GOALS or "0" in doses else 1
    return 0


def _choose(structures: list[Structure], name: str | None) -> Structure:
    """By its name or, failing that, by an alias such as Volume #1."""
    try:
        return choose(structures, name)
    except ValueError:
        for i in range(len(structures[0].aliases)):
            with suppress(ValueError):
                return choose([each._replace(name=each.aliases[i]) for each in structures], name)
        raise
