"""A structure's contours to points that fill it, each standing for a share of its volume.

Each slice stands for a slab that reaches halfway to its neighbours. Lengths are in mm.
"""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from pydicom import Dataset

from ..cells import Array
from ..text import clean
from .files import Refusal, numbers

SAMPLES = 1_000_000  # tried in the boxes around a structure's pieces, whatever its size
FEWEST_SAMPLES = 100  # in any one box
SAME_PLANE = 0.05  # heights are often rounded
SKIPPED = 1.9  # a missing slice doubles the step, less rounding
THICK_SLICE, THICKEST_SLICE = 5.05, 10.05
LONGEST_MISSING = 15
MOSTLY = 0.95  # a hole may stray this little over the outline
TIP = 0.01  # a last contour with this share of its neighbour's area is only a point or an edge
CLOSED = ("CLOSED_PLANAR", "CLOSEDPLANAR_XOR", "INTERPOLATED_PLANAR")
TARGET = re.compile(r"[a-z]{0,2}[-_ ]?[gcip]tv|target|tumou?r|prostat", re.I)


class Structure(NamedTuple):
    name: str
    number: int
    frame: str | None  # of reference
    contours: list[Dataset]
    left_out: int  # contours that are open or empty
    is_target: bool


class Slab(NamedTuple):
    region: shapely.Geometry
    bottom: float
    top: float
    volume: float


def structures(structure_set: Dataset) -> list[Structure]:
    """Those with closed contours. Points and open lines have no volume."""
    drawn: dict[int, list[Dataset]] = {}
    for item in structure_set.ROIContourSequence:
        for contour in item.get("ContourSequence", []):
            drawn.setdefault(int(item.ReferencedROINumber), []).append(contour)
    observed = structure_set.get("RTROIObservationsSequence", [])
    roles = {item.get("ReferencedROINumber"): item.get("RTROIInterpretedType") for item in observed}
    found = []
    for item in structure_set.get("StructureSetROISequence", []):
        number, frame = int(item.ROINumber), item.get("ReferencedFrameOfReferenceUID")
        name = clean(str(item.get("ROIName") or "")).strip() or f"ROI {number}"
        is_target = bool(TARGET.match(name) or TARGET.match(roles.get(number) or ""))
        if closed := [contour for contour in drawn.get(number, []) if _is_closed(contour)]:
            left_out = len(drawn[number]) - len(closed)
            found.append(Structure(name, number, frame, closed, left_out, is_target))
    if not found:
        raise Refusal("the structure set has no closed contours; export it with its structures")
    return found


def _is_closed(contour: Dataset) -> bool:
    has_points = getattr(contour.get_item("ContourData"), "value", None)
    return contour.get("ContourGeometricType") in CLOSED and bool(has_points)


def outline(structure: Structure) -> Array:
    try:
        return np.concatenate([_vertices(contour) for contour in structure.contours])
    except ValueError:  # damage is refused only in the structure that is being read
        return np.full((1, 3), np.inf)


def sample(structure: Structure, others: list[Structure], doubts: list[str]) -> tuple[Array, Array]:
    """Points inside the structure, as rows of x, y and z, and each one's volume in cm³."""
    if count := structure.left_out + sum(len(_vertices(each)) < 3 for each in structure.contours):
        doubts.append(f"Contours that are open or under three points add no volume: {count} here.")
    pieces = []
    for slab in _slabs(structure, others, doubts):
        for piece in shapely.get_parts(slab.region):
            if piece.area > 0:
                left, front, right, back = piece.bounds
                corners = np.array([[left, front, slab.bottom], [right, back, slab.top]])
                pieces.append((piece, corners, slab.volume * piece.area / slab.region.area))
    if not pieces:
        raise Refusal("the structure's contours enclose no volume; choose another")

    boxes = np.array([np.prod(high - low) for _, (low, high), _ in pieces])
    counts = np.maximum(SAMPLES * boxes / boxes.sum(), FEWEST_SAMPLES).astype(int)
    points, volumes = [], []
    for (piece, (low, high), volume), count, end in zip(
        pieces, counts, counts.cumsum(), strict=True
    ):
        tried = low + (high - low) * _spread(count, end)
        shapely.prepare(piece)
        inside = tried[shapely.contains_xy(piece, tried[:, 0], tried[:, 1])]
        if len(inside) == 0:  # a sliver
            inside = np.array([[*piece.point_on_surface().coords[0], (low[2] + high[2]) / 2]])
        points.append(inside)
        volumes.append(np.full(len(inside), volume / 1000 / len(inside)))
    return np.concatenate(points), np.concatenate(volumes)


def _spread(count: int, shift: int) -> Array:
    """Points that fill a unit cube evenly: a Fibonacci lattice, with a third coordinate.

    No two share an x, a y or a z, so an edge cannot hide between rows as it can on a square grid.
    """
    i = np.arange(count)
    golden_ratio = (1 + np.sqrt(5)) / 2
    strides = np.outer(i + shift, [golden_ratio, np.sqrt(2)])
    return np.column_stack([(i + 0.5) / count, strides % 1])


def _slabs(structure: Structure, others: list[Structure], doubts: list[str]) -> list[Slab]:
    planes = _planes(structure)
    heights, regions = np.array(list(planes)), [_region(plane) for plane in planes.values()]
    steps = np.diff(heights)
    gaps = _gaps(steps)
    rest = [outline(s)[:, 2] for s in others if s is not structure] if gaps.any() else []
    for i in np.flatnonzero(gaps):
        gaps[i] = not _is_missing(heights[i] + SAME_PLANE, heights[i + 1] - SAME_PLANE, rest)
    if len(steps) == 0:
        usual = _step_of_others(others)
        doubts.append(f"The structure is on one slice, which was taken to be {usual:.3g} mm thick.")
    else:
        usual, widest = np.median(steps[~gaps]), steps[~gaps].max()
        if widest > THICK_SLICE:
            doubts.append(
                f"Some of the structure's contours are {widest:.3g} mm apart, and it was taken to "
                "fill the space between them."
            )
    stated = [float(each.get("ContourSlabThickness") or usual) for each in structure.contours]
    if not np.allclose(stated, usual, atol=2 * SAME_PLANE):
        doubts.append(f"The contours were taken as {usual:.3g} mm thick, not as their file states.")

    slabs = []
    for run in np.split(np.arange(len(heights)), np.flatnonzero(gaps) + 1):
        z, areas = heights[run], np.array([regions[i].area for i in run])
        first, last = np.diff(z)[[0, -1]] if len(z) > 1 else (usual, usual)
        edges = np.array([z[0] - first / 2, *(z[:-1] + z[1:]) / 2, z[-1] + last / 2])
        volumes = areas * np.diff(edges)
        if len(z) > 2:
            volumes[1] += _bulge(z[:3], areas[:3])
            volumes[-2] += _bulge(-z[::-1][:3], areas[::-1][:3])
        for i, (bottom, top), volume in zip(run, pairwise(edges), volumes, strict=True):
            slabs.append(Slab(regions[i], bottom, top, volume))
    return slabs


def _planes(structure: Structure) -> dict[float, list[Dataset]]:
    """The contours at each height, from the lowest."""
    heights = []
    for contour in structure.contours:
        z = _vertices(contour)[:, 2]
        if np.ptp(z) > SAME_PLANE:
            raise Refusal("the structure's contours are tilted; export it on axial slices")
        heights.append(float(z.mean()))
    planes: dict[float, list[Dataset]] = {}
    plane = -np.inf
    for i in np.argsort(heights):
        if heights[i] > plane + SAME_PLANE:
            plane = heights[i]
        planes.setdefault(plane, []).append(structure.contours[i])
    return planes


def _vertices(contour: Dataset) -> Array:
    return numbers(contour, "ContourData").reshape(-1, 3)


def _region(contours: list[Dataset]) -> shapely.Geometry:
    """What one slice's contours enclose. One inside another is a hole, or an island in a hole."""
    shapes = []
    for contour in contours:
        if len(vertices := _vertices(contour)) > 2:
            shape = shapely.Polygon(vertices[:, :2])
            # This mends an outline that crosses itself, or that reaches a hole through a slit.
            shapes.append(shapely.make_valid(shape).buffer(0).normalize())
    exclusive = contours[0].ContourGeometricType == "CLOSEDPLANAR_XOR"
    region = shapely.Polygon()
    for shape in sorted(dict.fromkeys(shapes), key=lambda shape: -shape.area):  # no repeats
        if exclusive:
            region = region.symmetric_difference(shape)
        elif region.intersection(shape).area > MOSTLY * shape.area:
            region = region.difference(shape)
        else:
            region = region.union(shape)
    return region


def _gaps(steps: Array) -> np.ndarray:
    """Which steps skip slices. Where slices only get thicker, one long step follows another."""
    if len(steps) == 0:
        return np.zeros(0, bool)
    padded = np.pad(steps, 1)
    neighbours = np.maximum(padded[:-2], padded[2:])
    common = np.quantile(steps, 0.75, method="lower")
    stands_out = steps > SKIPPED * np.maximum(neighbours, common)
    return stands_out | (steps > max(THICKEST_SLICE, SKIPPED * steps.min()))


def _is_missing(low: float, high: float, others: list[Array]) -> bool:
    """Whether the images skip these heights: other structures cross them, with no contour there."""
    # Two lesions and their margins may all skip a long stretch.
    is_crossed = any(z.min() < low < z.max() for z in others) and high - low < LONGEST_MISSING
    return is_crossed and not any(((low < z) & (z < high)).any() for z in others)


def _step_of_others(others: list[Structure]) -> float:
    steps = np.diff(list(_planes(max(others, key=lambda other: len(other.contours)))))
    if len(steps) == 0:
        raise Refusal(
            "the structure is on one slice, and nothing shows how thick that is; "
            "export the other structures with it"
        )
    return float(np.median(steps))


def _bulge(z: Array, areas: Array) -> float:
    """The volume that slabs miss at a rounded end, if the contour at ``z[0]`` marks its very tip.

    Slabs then add up as in the trapezium rule, and this is Euler and Maclaurin's correction.
    """
    if areas[0] > TIP * areas[1]:
        return 0.0
    slope = np.gradient(areas, z, edge_order=2)[0]
    return float(max(slope, 0) * (z[1] - z[0]) ** 2 / 12)
