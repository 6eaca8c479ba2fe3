"""Which files of a DICOM export are used, what is refused, and that no patient is named."""

import logging
import shutil
import sys
import traceback

import numpy as np
import phantoms as ph
import pytest

from tcp_files.dicom import contours, is_dicom, read_bins, structure_names

STRUCTURES = ph.structure_set()
PLAN = ph.plan(STRUCTURES)


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    monkeypatch.setattr(contours, "SAMPLES", 10_000)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / ph.PATIENT


def read(folder, *datasets):
    ph.save(folder, STRUCTURES, *datasets)
    return read_bins(folder, "GTV")


def times(bins):
    """How many times the phantom's usual dose the bins hold."""
    return round(np.average(bins.doses, weights=bins.volumes) / ph.BOX_MEAN, 3)


def refusal(path):
    with pytest.raises(ValueError, match="; ") as caught:  # a cause, and then a remedy
        read_bins(path, "GTV")
    assert ph.PATIENT not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


def test_the_plans_physical_dose_comes_before_all_others(folder):
    others = ph.dose(PLAN, times=0.3, beams=[1]), ph.dose(PLAN, times=1.1, DoseType="EFFECTIVE")
    bins = read(folder, PLAN, *others, ph.dose(PLAN), ph.image())
    assert (times(bins), bins.fractions, bins.prescription, bins.doubts) == (1, 30, 60, [])


def test_beams_are_added_even_on_different_grids(folder):
    plan = ph.plan(STRUCTURES, groups=[(30, (1, 2, 3, 4, 5))])
    plan.BeamSequence = [ph.item(BeamNumber=5, TreatmentDeliveryType="SETUP")]
    beams = [
        ph.dose(plan, times=0.5, beams=[1, 2]),
        ph.dose(plan, times=0.3, beams=[3]),
        ph.dose(plan, times=0.2, beams=[4], spacing=(3, 3)),
    ]
    bins = read(folder, plan, *beams)
    assert (times(bins), bins.doubts) == (1, [])


@pytest.mark.parametrize(
    ("summation", "prescriptions", "expected", "doubt"),
    [
        ("BEAM_SESSION", [], 1, None),
        ("BEAM", [("SITE", 60)], 1, "multiplied by 30"),
        ("BEAM", [], 0.033, "may be for one fraction"),
    ],
)
def test_beams_for_one_fraction(folder, summation, prescriptions, expected, doubt):
    plan = ph.plan(STRUCTURES, prescriptions=prescriptions)
    beams = [ph.dose(plan, times=1 / 60, beams=[n], DoseSummationType=summation) for n in (1, 2)]
    bins = read(folder, plan, *beams)
    assert times(bins) == expected
    assert [doubt in each for each in bins.doubts] == ([True] if doubt else [])


def test_a_plans_dose_far_below_its_prescription_is_named(folder):
    [doubt] = read(folder, PLAN, ph.dose(PLAN, times=1 / 30)).doubts
    assert "may be for one fraction" in doubt


def test_fraction_groups_are_added_and_named(folder):
    plan = ph.plan(STRUCTURES, groups=[(25, [1]), (5, [1])])
    doses = [ph.dose(plan, times=0.5, group=n, DoseSummationType="FRACTION") for n in (1, 2)]
    bins = read(folder, plan, *doses)
    assert (times(bins), bins.fractions) == (1, 30)
    assert "25 + 5 fractions" in bins.doubts[0]


def test_a_fraction_groups_dose_needs_no_plan(folder):
    bins = read(folder, ph.dose(PLAN, DoseSummationType="FRACTION"))
    assert (times(bins), bins.fractions, bins.doubts) == (1, None, [])


@pytest.mark.parametrize(
    ("prescriptions", "expected"),
    [
        ([("SITE", 14), ("COORDINATES", 11.3)], 14),
        ([("COORDINATES", 11.3)], 11.3),
        ([("VOLUME", 70), ("VOLUME", 56)], None),
    ],
)
def test_only_a_clear_prescription_is_taken(folder, prescriptions, expected):
    plan = ph.plan(STRUCTURES, prescriptions=prescriptions)
    assert read(folder, plan, ph.dose(plan)).prescription == expected


@pytest.mark.parametrize("full", [1, 100])
def test_a_relative_dose_is_scaled_by_the_prescription(folder, full):
    bins = read(folder, PLAN, ph.dose(PLAN, times=full / 60, DoseUnits="RELATIVE"))
    assert times(bins) == 1
    assert "relative" in bins.doubts[0]


def test_a_dose_file_chooses_among_plans_and_structure_sets(folder):
    small = ph.structure_set(("GTV", ph.BOX[:4]))
    other = ph.plan(small, groups=[(5, [1])])
    paths = ph.save(
        folder, ph.dose(PLAN), ph.dose(other, times=0.5), other, PLAN, small, STRUCTURES
    )
    assert "several plans" in refusal(folder)
    assert "not an RT Dose" in refusal(paths[2])
    for path, fractions, share in zip(paths, (30, 5), (1, 0.5), strict=False):
        bins = read_bins(path, None)
        assert (bins.fractions, bins.volume) == (fractions, pytest.approx(share * ph.BOX_VOLUME))


@pytest.mark.parametrize("summation", ["PLAN", "FRACTION", "BEAM"])
def test_the_dose_file_that_is_given_is_the_one_used(folder, summation):
    """Beside it lie the plan's dose, and a map with its own label, such as one of LET."""
    plan = ph.plan(STRUCTURES, groups=[(30, [1])])
    label = {"DoseSummationType": summation, "beams": [1] * (summation == "BEAM")}
    doses = [
        ph.dose(plan, times=1.1, DoseType="EFFECTIVE", **label),
        ph.dose(plan, times=0.9, **label),
        ph.dose(plan, times=0.8, **label),
        ph.dose(plan),
    ]
    paths = ph.save(folder, *doses, plan, STRUCTURES)
    assert [times(read_bins(path, None)) for path in paths[:4]] == [1.1, 0.9, 0.8, 1]


def test_a_given_beam_takes_the_other_beams_of_its_type(folder):
    doses = [
        ph.dose(PLAN, times=share, beams=[n], DoseType=kind)
        for kind, share in (("EFFECTIVE", 0.55), ("PHYSICAL", 0.5))
        for n in (1, 2)
    ]
    paths = ph.save(folder, *doses, PLAN, STRUCTURES)
    assert [times(read_bins(path, None)) for path in paths[:4]] == [1.1, 1.1, 1, 1]


@pytest.mark.parametrize("beams", [(), (1,), (1, 2)])
def test_a_further_grid_of_zeros_is_passed_over(folder, beams):
    doses = [ph.dose(PLAN, times=0.5, beams=[n]) for n in (1, 2)]
    assert times(read(folder, PLAN, ph.dose(PLAN, times=0, beams=beams), *doses)) == 1


def test_a_grid_of_zeros_stands_for_one_beam_but_hides_no_missing_one(tmp_path, folder):
    first = ph.dose(PLAN, beams=[1])
    assert times(read(tmp_path, PLAN, first, ph.dose(PLAN, times=0, beams=[2]))) == 1
    ph.save(folder, STRUCTURES, PLAN, first, ph.dose(PLAN, times=0, beams=[1, 2]))
    assert "missing for 1" in refusal(folder)


def test_files_that_do_not_belong_to_the_dose_are_named(tmp_path, folder):
    elsewhere = ph.plan(ph.structure_set())
    bins = read(tmp_path, PLAN, ph.dose(elsewhere))
    assert bins.fractions is None
    assert "RT Plan in the folder is not the one" in bins.doubts[0]
    assert "structure set is not the one" in read(folder, elsewhere, ph.dose(elsewhere)).doubts[0]


def test_a_plan_in_another_frame_is_not_taken_for_a_dose_that_names_none(folder):
    plan = ph.plan(STRUCTURES)
    plan.FrameOfReferenceUID = "1.2"
    assert read(folder, plan, ph.dose()).fractions is None


def test_a_damaged_image_does_not_stop_a_complete_plan(folder):
    [image] = ph.save(folder, ph.image())
    image.write_bytes(image.read_bytes()[:150])
    assert times(read(folder, PLAN, ph.dose(PLAN))) == 1


def test_subfolders_copies_and_other_files(tmp_path):
    ph.save(tmp_path / "structures", STRUCTURES)
    [dose] = ph.save(tmp_path / "dose", ph.dose())
    shutil.copy(dose, tmp_path / "dose" / "copy")
    [image] = ph.save(tmp_path / "images", ph.image())
    image.write_bytes(image.read_bytes()[:400])  # an image is never read this far
    (tmp_path / "notes.txt").write_bytes(b"Dose (Gy),Volume (cc)")
    assert times(read_bins(tmp_path, None)) == 1
    assert "not an RT Dose" in refusal(image)
    paths = tmp_path, dose, tmp_path / "notes.txt", tmp_path / "absent"
    assert [is_dicom(path) for path in paths] == [True, True, False, False]


TILTED = (1, 0, 0, 0, 0.9998, 0.02)
REFUSED = {
    "no RT Dose": lambda: [STRUCTURES, PLAN],
    "no RT Structure Set": lambda: [ph.dose()],
    "several structure sets": lambda: [STRUCTURES, ph.structure_set(), ph.dose()],
    "several plans": lambda: [STRUCTURES, PLAN, ph.plan(STRUCTURES), ph.dose()],
    "several doses for the plan": lambda: [STRUCTURES, ph.dose(PLAN), ph.dose(PLAN)],
    "missing for 1 of the plan's 2 beams": lambda: [STRUCTURES, PLAN, ph.dose(PLAN, beams=[1])],
    "without their RT Plan": lambda: [STRUCTURES, ph.dose(PLAN, beams=[1])],
    "several doses for one beam": lambda: (
        [STRUCTURES, PLAN] + [ph.dose(PLAN, beams=[n]) for n in (1, 2, 2)]
    ),
    "something else": lambda: [STRUCTURES, ph.dose(DoseType="ERROR")],
    "relative": lambda: [STRUCTURES, ph.dose(DoseUnits="RELATIVE")],
    "different frames of reference": lambda: [STRUCTURES, ph.dose(FrameOfReferenceUID="1.2")],
    "grid is tilted": lambda: [STRUCTURES, ph.dose(orientation=TILTED)],
    "on axial slices": lambda: [STRUCTURES, ph.dose(orientation=(1, 0, 0, 0, 0, -1))],
    "each plane of dose is a file": lambda: [STRUCTURES, *(ph.dose(offsets=[z]) for z in (0, 3))],
    "single plane": lambda: [STRUCTURES, ph.dose(offsets=[0])],
    "not in order": lambda: [STRUCTURES, ph.dose(offsets=[0, 30, 20, 60])],
    "no valid DoseGridScaling": lambda: [STRUCTURES, ph.dose(DoseGridScaling=None)],
    "the limit is 100,000,000": lambda: [STRUCTURES, ph.dose(Rows=60_000, Columns=60_000)],
    "damaged": lambda: [STRUCTURES, ph.dose(PixelData=bytes(100))],
    "wholly outside": lambda: [STRUCTURES, ph.dose(ImagePositionPatient=[500, 0, 0])],
    "no closed contours": lambda: [ph.structure_set(kind="OPEN_PLANAR"), ph.dose()],
    "one slice": lambda: [ph.structure_set(("GTV", ph.BOX[:1])), ph.dose()],
    "contours are tilted": lambda: [
        ph.structure_set(("GTV", [((0, 0, 1, 1), ph.rectangle(0, 9, 0, 9))])),
        ph.dose(),
    ],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(folder, cause):
    ph.save(folder, *REFUSED[cause]())
    assert cause in refusal(folder)


@pytest.mark.parametrize("which", range(3))
@pytest.mark.parametrize("undefined_lengths", [False, True])
def test_a_file_cut_off_anywhere_is_refused(folder, which, undefined_lengths):
    structures = ph.structure_set()
    plan = ph.plan(structures)
    datasets = structures, plan, ph.dose(plan)
    for element in datasets[which].iterall():
        element.is_undefined_length = undefined_lengths and element.VR == "SQ"
    path = ph.save(folder, *datasets)[which]
    whole = path.read_bytes()
    for length in np.linspace(140, len(whole) - 1, 12).astype(int):
        path.write_bytes(whole[: length | 1])  # at an odd length, which no whole tag has
        assert "cut off" in refusal(folder)


@pytest.mark.parametrize("last", ["PixelData", "ROIContourSequence"])
def test_a_file_cut_off_between_two_tags_is_refused(folder, last):
    datasets = ph.structure_set(), ph.dose()
    for dataset in datasets:
        dataset.pop(last, None)
    ph.save(folder, *datasets)
    assert "cut off" in refusal(folder)


@pytest.mark.filterwarnings("error")
def test_pydicom_neither_warns_of_a_tag_nor_logs_it(folder, caplog):
    paths = ph.save(
        folder, ph.structure_set(frame="1.234567"), ph.dose(FrameOfReferenceUID="1.234567")
    )
    for path in paths:  # pydicom quotes an identifier that is not made of digits
        path.write_bytes(path.read_bytes().replace(b"1.234567", f"{ph.PATIENT}.".encode()))
    with caplog.at_level(logging.DEBUG, "pydicom"):
        assert read_bins(folder, None).doubts == []
        assert logging.getLogger("pydicom").level == logging.DEBUG
    assert caplog.text == ""


@pytest.mark.parametrize("library", ["pydicom", "shapely"])
def test_a_missing_library_names_the_extra(tmp_path, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ValueError, match=rf'needs {library}.*pip install "\.\[files\]"'):
        structure_names(tmp_path)
