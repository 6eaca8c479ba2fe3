"""Histograms from DICOM RT, against phantoms with answers in closed form."""

import numpy as np
import phantoms as ph
import pytest
from pydicom import uid
from scipy.special import i1

import tcp_core as tc
from tcp_files.dicom import contours, read_bins, structure_names

FULL_SAMPLES = contours.SAMPLES
SQUARE = ph.rectangle(-10, 10, -10, 10)


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    monkeypatch.setattr(contours, "SAMPLES", 30_000)


def read(folder, outlines=ph.BOX, dose=None, **options):
    ph.save(folder, ph.structure_set(("GTV", outlines), **options), dose or ph.dose())
    return read_bins(folder, "GTV")


def mean(bins):
    return np.average(bins.doses, weights=bins.volumes)


def assert_is_the_box(bins):
    assert bins.volume == pytest.approx(ph.BOX_VOLUME)
    assert mean(bins) == pytest.approx(ph.BOX_MEAN, abs=0.005)
    assert bins.doubts == []


@pytest.mark.parametrize("orientation", ph.ORIENTATIONS)
def test_every_axial_orientation(tmp_path, orientation):
    assert_is_the_box(read(tmp_path, dose=ph.dose(orientation=ph.ORIENTATIONS[orientation])))


@pytest.mark.parametrize("offsets", [range(0, -61, -3), (0, 10, 25, 27, 28, 33, 41, 60)])
def test_frames_may_descend_or_be_uneven(tmp_path, offsets):
    assert_is_the_box(read(tmp_path, dose=ph.dose(offsets=offsets)))


def test_frame_offsets_may_be_absolute(tmp_path):
    assert_is_the_box(read(tmp_path, dose=ph.dose(GridFrameOffsetVector=list(range(-30, 31, 3)))))


@pytest.mark.parametrize(
    "syntax", [None, uid.ExplicitVRLittleEndian, uid.DeflatedExplicitVRLittleEndian]
)
def test_other_encodings(tmp_path, syntax):
    dose = ph.dose(offsets=range(61))  # large enough to be left on the disk until it is needed
    paths = ph.save(tmp_path, dose, ph.structure_set(), ph.image(), syntax=syntax)
    assert_is_the_box(read_bins(paths[0], None))


def test_a_compressed_grid_of_16_bits(tmp_path):
    dose = ph.dose(BitsAllocated=16, BitsStored=16, HighBit=15, DoseGridScaling=0.002)
    dose.PixelData = (np.frombuffer(dose.PixelData, "<u4") / 2e4).round().astype("<u2").tobytes()
    _, path = ph.save(tmp_path, ph.structure_set(), dose)
    dose.compress(uid.RLELossless)
    dose.save_as(path)
    assert_is_the_box(read_bins(tmp_path, None))


def test_a_sphere_has_its_volume_mean_and_d95(tmp_path):
    bins = read(tmp_path, ph.sphere(12, range(-12, 13, 2)), ph.dose(field=lambda x, y, z: 40 + z))
    assert bins.volume == pytest.approx(4 / 3 * np.pi * 1.2**3, rel=0.001)
    assert mean(bins) == pytest.approx(40, abs=0.005)
    # A cap of height h holds h²(3r - h) / 4r³ of a sphere, which is 5% at h = 0.2707 r.
    d95 = np.interp(0.05, bins.volumes.cumsum() / bins.volume, bins.doses)
    assert d95 == pytest.approx(28 + 0.2707 * 12, abs=0.1)


def test_a_cylinder_on_its_side_keeps_the_volume_of_its_rounded_ends(tmp_path):
    halves = {z: max(144 - z**2, 1e-4) ** 0.5 for z in range(-12, 13, 2)}
    bins = read(tmp_path, [(z, ph.rectangle(-x, x, -12, 12)) for z, x in halves.items()])
    assert bins.volume == pytest.approx(np.pi * 1.2**2 * 2.4, rel=0.02)


def test_the_cold_edge_converges_as_the_sampling_gets_finer(tmp_path, monkeypatch):
    """Survival falls e-fold every mm across a cylinder, so nearly all of it is at one edge."""
    dose = ph.dose(field=lambda x, y, z: 100 + 2 * x)
    ph.save(tmp_path, ph.structure_set(("GTV", ph.prism(ph.circle(15), range(-10, 11, 2)))), dose)
    radius = 15 * np.sqrt(np.sinc(2 / 120))  # of the circle with the polygon's area
    exact = np.exp(-50) * 2 * i1(radius) / radius
    errors = []
    for samples in (FULL_SAMPLES // 900, FULL_SAMPLES // 30, FULL_SAMPLES):
        monkeypatch.setattr(contours, "SAMPLES", samples)
        bins = read_bins(tmp_path, None)
        errors.append(abs(np.average(np.exp(-bins.doses / 2), weights=bins.volumes) / exact - 1))
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.001
    assert len(bins.doses) <= 2000


HOLE, ISLAND = ph.rectangle(0, 8, -8, 8), ph.rectangle(2, 4, -2, 2)
SLIT = [*SQUARE, SQUARE[0], *HOLE[:1], *HOLE[::-1]]


@pytest.mark.parametrize(
    ("outlines", "area", "moment"),  # the moment is the area times its centroid's x
    [
        ([HOLE, SQUARE], 400 - 128, -128 * 4),
        ([SLIT], 400 - 128, -128 * 4),
        ([ISLAND, SQUARE, HOLE[::-1]], 400 - 128 + 8, -128 * 4 + 8 * 3),
        ([SQUARE, ph.rectangle(15, 20, 0, 2), ph.rectangle(15, 20, -2, 0)], 420, 20 * 17.5),
        ([SQUARE, ph.rectangle(5, 15, -5, 5)], 450, 50 * 12.5),
        ([SQUARE, SQUARE, [(0, 0), (1, 1)], [(0, 0), (1, 1), (2, 2)]], 400, 0),
        ([[(0, -5), (10, 5), (10, -5), (0, 5)]], 50, 50 * 5),
    ],
    ids=["hole", "slit", "island in a hole", "islands", "overlap", "repeat and lines", "bow tie"],
)
def test_several_contours_on_a_slice(tmp_path, outlines, area, moment):
    bins = read(tmp_path, [(z, outline) for outline in outlines for z in (2, -2, 0)])
    assert bins.volume == pytest.approx(area * 6 / 1000)
    assert mean(bins) == pytest.approx(ph.slope(moment / area, 0, 0), abs=0.01)


def test_exclusive_contours_cancel_where_they_overlap(tmp_path):
    outlines = ph.prism(SQUARE, (0, 2)) + ph.prism(ph.rectangle(5, 15, -5, 5), (0, 2))
    assert read(tmp_path, outlines, kind="CLOSEDPLANAR_XOR").volume == pytest.approx(1.6)


@pytest.mark.parametrize(
    ("heights", "spans"),
    [
        ((0, 1, 2, 3, 6, 9, 12), [(-0.5, 13.5)]),
        ((0, 1, 4, 5, 8, 9), [(-0.5, 9.5)]),
        ((0, 2, 4, 8, 10), [(-1, 5), (7, 11)]),
        ((-20, -18, 10, 13, 16), [(-21, -17), (8.5, 17.5)]),
        ((-16, -14, 0, 14, 16), [(-17, -13), (-1, 1), (13, 17)]),
    ],
)
def test_uneven_and_skipped_slices(tmp_path, heights, spans):
    bins = read(tmp_path, ph.prism(SQUARE, heights))
    lengths, middles = np.diff(spans).ravel(), np.mean(spans, axis=1)
    assert bins.volume == pytest.approx(0.4 * lengths.sum())
    assert mean(bins) == pytest.approx(ph.slope(0, 0, middles @ lengths / lengths.sum()), abs=0.01)
    assert bins.doubts == []


@pytest.mark.parametrize(
    ("own", "other", "length"),
    [
        ((0, 2, 4, 8, 10), (-2, 0, 2, 4, 8, 10, 12), 12),  # the images lack a slice
        ((0, 2, 4, 12, 14), (-2, 0, 2, 4, 12, 14, 16), 16),
        ((0, 2, 4, 8, 10), range(-2, 13, 2), 10),
        ((0, 2, 4, 8, 10), (-2, 0, 2), 10),
        ((-14, -12, 12, 14), (-16, -14, -12, -10, 10, 12, 14, 16), 8),  # two lesions, with margins
    ],
)
def test_a_slice_that_every_structure_skips_is_not_a_gap(tmp_path, own, other, length):
    named = ("GTV", ph.prism(SQUARE, own)), ("Other", ph.prism(SQUARE, other))
    ph.save(tmp_path, ph.structure_set(*named), ph.dose())
    assert read_bins(tmp_path, "GTV").volume == pytest.approx(0.4 * length)


@pytest.mark.parametrize(
    ("tags", "length", "doubt"),
    [
        ({"ContourGeometricType": "INTERPOLATED_PLANAR"}, 16, None),
        ({"ContourSlabThickness": 2}, 16, None),
        ({"ContourSlabThickness": 1}, 16, "not as their file states"),
        ({"ContourGeometricType": "OPEN_PLANAR"}, 14, "add no volume: 1"),
        ({"ContourGeometricType": None}, 14, "add no volume: 1"),
        ({"ContourData": None}, 14, "add no volume: 1"),
        ({"ContourData": [0, 0, -2, 1, 1, -2]}, 14, "add no volume: 1"),
    ],
)
def test_no_contour_is_dropped_in_silence(tmp_path, tags, length, doubt):
    structures = ph.structure_set()
    structures.ROIContourSequence[0].ContourSequence[0].update(tags)
    ph.save(tmp_path, structures, ph.dose())
    bins = read_bins(tmp_path, None)
    assert bins.volume == pytest.approx(0.28 * length, rel=0.02)  # a tip adds its rounded end
    assert [doubt in each for each in bins.doubts] == ([True] if doubt else [])


@pytest.mark.parametrize("hottest", [300, 18_000])
def test_a_hot_voxel_leaves_the_cold_edge_its_detail(tmp_path, hottest):
    def field(x, y, z):
        return np.where((x == 10) & (y == 0) & (z == 9), hottest, ph.slope(x, y, z))

    hot, plain = read(tmp_path / "a", dose=ph.dose(field=field, step=1e-5)), read(tmp_path / "b")
    survival = [np.average(np.exp(-b.doses), weights=b.volumes) for b in (hot, plain)]
    assert survival[0] == pytest.approx(survival[1], rel=0.001)
    assert hot.doses[0] == pytest.approx(plain.doses[0], abs=0.05)


def test_a_guess_at_a_thickness_is_named(tmp_path):
    named = ("Box", ph.BOX), ("Disc", [(4, SQUARE)]), ("Sparse", ph.prism(SQUARE, (0, 8)))
    ph.save(tmp_path, ph.structure_set(*named), ph.dose())
    disc = read_bins(tmp_path, "Disc")
    assert disc.volume == pytest.approx(0.8)
    assert "2 mm thick" in disc.doubts[0]
    assert "8 mm apart" in read_bins(tmp_path, "Sparse").doubts[0]


def test_what_leaves_the_grid_gets_no_dose_and_a_warning(tmp_path):
    bins = read(tmp_path, ph.prism(SQUARE, range(18, 40, 3)))  # the grid ends at 31.5
    assert bins.doses[0] == 0
    assert bins.volumes[0] / bins.volume == pytest.approx(3 / 8, abs=0.001)
    assert "37.5% of the structure lies outside the dose grid" in bins.doubts[0]


def test_names_leave_out_points_and_number_repeats(tmp_path):
    half = ph.prism(ph.rectangle(-4, 6, -12, 2), range(-2, 13, 2))
    structures = ph.structure_set(("PTV", half), ("PTV", ph.BOX), ("Empty", []), ("Iso", ph.BOX))
    for contour in structures.ROIContourSequence[0].ContourSequence:
        contour.ContourGeometricType = "POINT"
    ph.save(tmp_path, structures, ph.dose())
    assert structure_names(tmp_path) == ["PTV #1", "PTV #2"]
    assert_is_the_box(read_bins(tmp_path, "ptv #2"))
    with pytest.raises(ValueError, match="no structure 'Iso'; choose one of 'PTV #1'"):
        read_bins(tmp_path, "Iso")


@pytest.mark.parametrize(
    ("shift", "volume", "doubt"),
    [(0, 4.48, None), (3, 4.48, r"a mean of 62.6 Gy"), (0, 6, "holds 6 cm³")],
)
@pytest.mark.parametrize("kind", ["CUMULATIVE", "DIFFERENTIAL"])
def test_the_stored_histogram_is_compared(tmp_path, kind, shift, volume, doubt):
    amounts = np.zeros(700)
    amounts[round(10 * (ph.BOX_MEAN + shift))] = volume
    if kind == "CUMULATIVE":
        amounts = amounts[::-1].cumsum()[::-1]
    stored = ph.item(
        DVHReferencedROISequence=[ph.item(ReferencedROINumber=1)],
        DVHType=kind,
        DoseUnits="GY",
        DVHVolumeUnits="CM3",
        DVHDoseScaling=0.01,
        DVHMeanDose=104,  # in per cent, as some systems have it
        DVHData=np.column_stack([np.full(700, 10), amounts]).ravel().tolist(),
    )
    doubts = read(tmp_path, dose=ph.dose(DVHSequence=[stored])).doubts
    assert [doubt in each for each in doubts] == ([True] if doubt else [])


def test_the_library_reads_a_folder_or_a_dose_file(tmp_path):
    structures = ph.structure_set()
    plan = ph.plan(structures)
    paths = ph.save(tmp_path, ph.dose(plan, DoseType="EFFECTIVE"), plan, structures)
    for path in (str(tmp_path), paths[0]):
        assert tc.DVH.structures(path) == ["GTV"]
        with pytest.warns(tc.InputWarning, match="effective"):
            dvh = tc.DVH.read(path, "GTV")
        assert (dvh.mean, dvh.volume) == pytest.approx((ph.BOX_MEAN, ph.BOX_VOLUME), abs=0.005)
        assert dvh.prescription == 60
