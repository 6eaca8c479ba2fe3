"""The dose of the whole course at any points, interpolated linearly between a grid's voxels."""

from typing import NamedTuple

import numpy as np
from pydicom import Dataset, uid
from pydicom.pixels import get_decoder, pixel_array
from scipy.ndimage import map_coordinates

from ..cells import Array
from .export import Dose
from .files import Refusal, numbers
from .plan import Plan

MAX_VOXELS = 100_000_000  # 400 MB as stored, and over twice that while it is decoded
TILT = 1e-3  # in a direction cosine
ROUNDING = 0.01  # mm
NEGLIGIBLE = 1e-9  # a share of a structure
UNDERDOSE = 0.8  # a whole course's hottest voxel gets more than this share of the prescription
LEAST_FRACTION = 0.3  # Gy; and more than this in each fraction
LARGEST_COURSE = 120  # Gy; a grid that would give more is not for one fraction
LOW, HIGH = 0.6, 2  # the dose at a plan's point or on its target's outline, over the stated one

# A file with no header is known only by whether it is implicit, and whether little endian.
SYNTAXES: dict[tuple[bool | None, bool | None], uid.UID] = {
    (True, True): uid.ImplicitVRLittleEndian,
    (False, True): uid.ExplicitVRLittleEndian,
    (False, False): uid.ExplicitVRBigEndian,
}


class Axis(NamedTuple):
    """Where a grid's voxels lie along one of the patient's axes."""

    coordinate: int  # 0, 1 or 2, for x, y or z
    centres: tuple[float, ...]  # mm, in the order stored


def check(doses: list[Dose], frame: str | None, doubts: list[str]) -> None:
    """What can be refused or doubted before any grid is decoded."""
    for file, _ in doses:
        voxels = np.prod(_shape(file), dtype=float)
        if voxels > MAX_VOXELS:
            raise Refusal(
                f"the dose grid is too large: it has {voxels:,.0f} voxels, and the limit is "
                f"{MAX_VOXELS:,}; export a smaller or coarser one"
            )
    frames = {frame, *(file.get("FrameOfReferenceUID") for file, _ in doses)}
    if len(frames - {None, ""}) > 1:
        raise Refusal(
            "the dose and the structure are in different frames of reference; "
            "export the structures that were drawn on the plan's own CT"
        )
    if frames & {None, ""}:
        doubts.append(
            "The dose or the structure states no frame of reference; they were taken to share one."
        )


def at(
    points: Array,
    volumes: Array,
    outlines: list[Array],
    doses: list[Dose],
    plan: Plan,
    doubts: list[str],
) -> tuple[Array, int]:
    """The dose in Gy at each point, which is 0 beyond a grid, and how often the grids count.

    That is judged at the plan's points and on its targets' ``outlines``, so organs get the same.
    """
    probes = [np.array(plan.points, float)] if plan.points else []
    probes += [] if probes and plan.is_brachy else outlines
    probed = [np.zeros(len(probe)) for probe in probes]
    by_grid: dict[tuple[Axis, ...], list[Dose]] = {}
    for dose in doses:
        by_grid.setdefault(_axes(dose.file), []).append(dose)

    values, outside, peak = np.zeros(len(points)), np.zeros(len(points), bool), 0.0
    for axes, parts in by_grid.items():
        grid = _decode(parts[0])
        for part in parts[1:]:
            grid += _decode(part)
        peak += float(grid.max())
        outside |= ~_add(grid, axes, points, values)
        for probe, totals in zip(probes, probed, strict=True):
            _add(grid, axes, probe, totals)

    if outside.all():
        raise Refusal("the structure lies wholly outside the dose grid; export a larger grid")
    if (share := volumes[outside].sum() / volumes.sum()) > NEGLIGIBLE:
        doubts.append(
            f"{100 * share:.3g}% of the structure lies outside the dose grid, and was given no "
            "dose there. For its true dose, export a larger grid."
        )
    # Failing those, beams are hottest near their target. The dose beside a source says nothing.
    level = max(map(np.median, probed), default=np.nan if plan.is_brachy else peak)
    if any(dose.file.get("DoseUnits") != "GY" for dose in doses):
        return values * _scale(level if plan.is_brachy else peak, doses, plan, doubts), 1
    times = _times(level, peak, doses[0], plan, doubts)
    return values * times, doses[0].repeats * times


def _add(grid: np.ndarray, axes: tuple[Axis, ...], points: Array, values: Array) -> np.ndarray:
    """Add a grid's dose at the points to their ``values``, and return which are inside it."""
    indices = np.array([_index(points[:, axis.coordinate], axis) for axis in axes])
    inside = ~np.isnan(indices).any(axis=0)
    values[inside] += map_coordinates(grid, indices[:, inside], float, order=1, mode="nearest")
    return inside


def _shape(file: Dataset) -> list[int]:
    return [int(file.get(keyword) or 1) for keyword in ("NumberOfFrames", "Rows", "Columns")]


def _axes(file: Dataset) -> tuple[Axis, ...]:
    """The axes of the frames, the rows and the columns."""
    frames, rows, columns = _shape(file)
    if min(frames, rows, columns) < 2:
        raise Refusal("the dose is a single plane; export the three-dimensional grid")
    cosines = numbers(file, "ImageOrientationPatient", 6).reshape(2, 3)
    along_row, down_column = cosines.round()
    normal = np.cross(along_row, down_column)
    if abs(cosines - cosines.round()).max() > TILT or abs(normal).tolist() != [0, 0, 1]:
        raise Refusal("the dose grid is tilted; export it on axial slices, square to the patient")

    corner = numbers(file, "ImagePositionPatient", 3)
    offsets = numbers(file, "GridFrameOffsetVector", frames)
    if abs(offsets[0]) < ROUNDING:
        heights = corner[2] + normal[2] * offsets
    elif abs(offsets[0] - corner[2]) < ROUNDING:  # the standard lets them be absolute
        heights = offsets
    else:
        raise Refusal("the dose grid's frames do not start at its stated corner; export it again")

    axes = [Axis(2, tuple(heights))]
    spacing = numbers(file, "PixelSpacing", 2)  # between rows, then between columns
    for direction, step, count in (down_column, spacing[0], rows), (along_row, spacing[1], columns):
        i = int(abs(direction).argmax())
        axes.append(Axis(i, tuple(corner[i] + direction[i] * step * np.arange(count))))
    if spacing.min() <= 0 or set(np.sign(np.diff(heights))) not in ({1}, {-1}):
        raise Refusal("the dose grid's voxels are not in order; export it again")
    return tuple(axes)


def _index(positions: Array, axis: Axis) -> Array:
    """Fractional indices along an axis, or nan beyond the outer faces of its end voxels."""
    order = np.argsort(axis.centres)
    centres = np.array(axis.centres)[order]
    low = centres[0] - (centres[1] - centres[0]) / 2 - ROUNDING
    high = centres[-1] + (centres[-1] - centres[-2]) / 2 + ROUNDING
    indices = np.interp(positions, centres, order)
    return np.where((low <= positions) & (positions <= high), indices, np.nan)


def _decode(dose: Dose) -> np.ndarray:
    file = dose.file
    if "TransferSyntaxUID" not in file.file_meta:
        file.file_meta.TransferSyntaxUID = SYNTAXES[file.original_encoding]
    if not get_decoder(file.file_meta.TransferSyntaxUID).is_available:
        raise Refusal("the dose grid is compressed in a way that cannot be read; export it plain")
    scaling = numbers(file, "DoseGridScaling", 1)[0]
    stored = pixel_array(file)
    del file.PixelData  # or every beam's grid would stay in memory
    if list(stored.shape) != _shape(file):
        raise Refusal("the dose grid is not of the size that its file states; export it again")
    if scaling <= 0 or stored.min() < 0:
        raise Refusal("the dose grid has negative doses or no scale; export the plan's own dose")
    grid = stored.astype(np.float32)
    grid *= scaling * dose.repeats
    return grid


def _scale(peak: float, doses: list[Dose], plan: Plan, doubts: list[str]) -> float:
    """What turns a relative dose to Gy. Files differ on whether the prescription is 1 or 100."""
    full = 1 if UNDERDOSE < peak < 3 else 100 if 100 * UNDERDOSE < peak < 300 else None
    of_the_course = len(doses) == 1 and doses[0].repeats == 1
    relative = doses[0].file.get("DoseUnits") == "RELATIVE"
    if not (relative and of_the_course) or plan.prescription is None or full is None:
        raise Refusal(
            "the dose is relative, or has no unit, and there is no prescription in an RT Plan "
            "that it can be scaled by; export the dose in Gy"
        )
    doubts.append(
        f"The dose is relative, and a value of {full} was taken to be the RT Plan's "
        f"prescription, {plan.prescription:g} Gy."
    )
    return plan.prescription / full


def _times(level: float, peak: float, dose: Dose, plan: Plan, doubts: list[str]) -> int:
    """Some systems export one fraction's dose, and label it as that of the course."""
    label, fractions = dose.file.get("DoseSummationType") or "PLAN", sum(plan.counts)
    share = level / plan.stated if plan.stated else np.nan
    if dose.repeats > 1 and (share < LOW or share > HIGH):
        doubts.append(f"The sessions add up to {share:.2g} times the RT Plan's dose; check both.")
    if fractions < 2 or dose.repeats > 1:
        return 1
    is_open = label != "PLAN" or plan.is_brachy
    fits_one = LOW < share * fractions < HIGH
    # A prescription that fits the grid as it stands would contradict the plan's other doses.
    is_agreed = label != "PLAN" or (is_open and level < LOW * (plan.prescription or 0))
    falls_short = share < LOW if plan.is_brachy else peak < UNDERDOSE * plan.stated
    if fits_one and falls_short and is_agreed and len(plan.counts) == 1:
        doubts.append(
            f"The dose reaches only {level:.3g} Gy of the RT Plan's {plan.stated:.3g} Gy, so it "
            f"was taken to be for one fraction, and multiplied by {fractions}."
        )
        return fractions
    is_unsettled = (fits_one and plan.is_brachy) or (np.isnan(share) and is_open)
    is_low = share < LOW or peak < LEAST_FRACTION * fractions
    if is_low or (is_unsettled and not level * fractions > LARGEST_COURSE):
        doubts.append(
            "Nothing in the RT Plan confirms the dose's total. It was used as it stands, but may "
            "be for one fraction. If so, export the whole course's, or multiply it: set its "
            f"DoseSummationType to {label.replace('PLAN', 'FRACTION')}_SESSION, or in Python use "
            f"tc.DVH({fractions} * dvh.doses, dvh.shares, dvh.volume)."
        )
    return 1
