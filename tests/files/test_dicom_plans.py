"""What an RT Plan means: its kind, its days, its particle, and the total of its dose."""

import numpy as np
import phantoms as ph
import pytest

from tcp_files.dicom import contours, read_bins

# The source lies along the z axis, and the target's outline is 10 mm from it.
STRUCTURES = ph.structure_set(
    ("HR-CTV", ph.prism(ph.circle(10), range(-6, 7, 3))),
    ("Rectum", ph.prism(ph.circle(3, x=22), range(-6, 7, 3))),
)
UNCONFIRMED = "Nothing in the RT Plan confirms"


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    monkeypatch.setattr(contours, "SAMPLES", 3000)


def source(x, y, z):
    """1 Gy at 10 mm, and up to 8 Gy nearer."""
    return 100 / np.maximum(x**2 + y**2, 12.5)


def even(x, y, z):
    return np.ones_like(x)


def read(folder, plan, *doses, name="HR-CTV", structures=STRUCTURES):
    ph.save(folder, structures, plan, *(doses or [ph.dose(plan, even, 60)]))
    return read_bins(folder, name)


def mean(bins):
    return np.average(bins.doses, weights=bins.volumes)


def assert_doubts(bins, *words):
    assert len(bins.doubts) == len(words), bins.doubts
    assert all(word in doubt for word, doubt in zip(words, bins.doubts, strict=True)), bins.doubts


PULSES = [ph.item(ChannelSequence=[ph.item(NumberOfPulses=40)])]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"kind": "PDR"}, "pulsed"),
        ({"kind": "LDR"}, "low-dose-rate"),
        ({"kind": "MDR"}, "medium-dose-rate"),
        ({"kind": "MANUAL"}, "unclear"),
        ({"kind": None}, "unclear"),
        ({"kind": ph.PATIENT.upper()}, "unclear"),
        ({"ApplicationSetupSequence": PULSES}, "pulsed"),
        ({"BrachyTreatmentTechnique": "PERMANENT"}, "permanent"),
        ({"BeamSequence": [ph.item(BeamNumber=1)]}, "unclear"),
        ({"kind": None, "setups": ()}, "neither beams nor sources"),
    ],
)
def test_other_kinds_of_plan_give_their_doses_but_no_course(tmp_path, options, reason):
    bins = read(tmp_path, ph.implant(STRUCTURES, **{"fractions": 1, "setups": [60], **options}))
    assert (mean(bins), bins.fractions, bins.days) == (pytest.approx(60), None, [])
    assert reason in bins.no_course
    assert_doubts(bins, reason)


@pytest.mark.parametrize(
    ("groups", "days"),  # of each group: fractions, pattern, digits a day and weeks
    [
        ([(4, "1010100", None, None)], [0, 2, 4, 7]),
        ([(3, "0101000", 1, 1)], [0, 2, 7]),
        ([(9, "10101010101010", 1, 2)], range(0, 17, 2)),
        ([(9, "11001100111001", 2, 1)], [0, 0.25, 2, 2.25, 4, 4.25, 5, 6.25, 7]),
        ([(4, "1" * 21, 3, 1)], [0, 0.25, 0.5, 1]),
        ([(4, "1111100", 1, 1), (2, None, None, None)], [0, 1, 2, 3, 4, 7]),
        ([(4, "1010100", 1, 1), (2, "0101000", 1, 1)], [0, 1, 2, 3, 4, 7]),
        ([(2, "1111100", 1, 1), (1, "01010101010000", 2, 1)], [0, 0.25, 1]),
        ([(4, "1111100", 1, 1), (2, "1010100", 1, 1)], []),
        ([(4, "11111111110000", None, None)], []),
        ([(4, "0000000", 1, 1)], []),
        ([(4, "1212100", 1, 1)], []),
        ([(10**9, None, None, None)], []),
    ],
)
def test_a_pattern_is_followed_or_gives_no_course(tmp_path, groups, days):
    plan = ph.plan(STRUCTURES, groups=[(group[0], [1]) for group in groups])
    for group, (_, pattern, digits, weeks) in zip(plan.FractionGroupSequence, groups, strict=True):
        group.FractionPattern, group.RepeatFractionCycleLength = pattern, weeks
        group.NumberOfFractionPatternDigitsPerDay = digits
    bins = read(tmp_path, plan)
    assert (bins.days, bool(bins.no_course)) == (list(days), not days)


@pytest.mark.parametrize(
    ("kind", "dose_type", "doubts"),
    [
        ("ELECTRON", "PHYSICAL", []),
        ("PROTON", "PHYSICAL", ["physical dose of protons"]),
        ("PROTON", "EFFECTIVE", ["protons is effective"]),
        ("NEUTRON", "PHYSICAL", ["neutrons"]),
        (ph.PATIENT.upper(), "PHYSICAL", ["unusual particles"]),
    ],
)
def test_a_particle_is_named_with_the_dose_that_was_used(tmp_path, kind, dose_type, doubts):
    plan = ph.plan(STRUCTURES)
    plan.BeamSequence = [ph.item(BeamNumber=1, RadiationType=kind)]
    assert_doubts(read(tmp_path, plan, ph.dose(plan, even, 60, DoseType=dose_type)), *doubts)


def test_the_physical_dose_of_carbon_is_not_taken_for_one_fraction(tmp_path):
    plan = ph.plan(STRUCTURES, groups=[(3, [1])])
    plan.IonBeamSequence = [ph.item(BeamNumber=1, RadiationType="ION")]
    bins = read(tmp_path, plan, ph.dose(plan, even, 20, beams=[1]))
    assert mean(bins) == pytest.approx(20)
    assert "physical dose of ions" in bins.doubts[0]


@pytest.mark.parametrize("brachy", [False, True])
def test_a_dose_of_two_plans_is_a_sum_whatever_its_label(tmp_path, brachy):
    boost = ph.implant(STRUCTURES) if brachy else ph.plan(STRUCTURES, groups=[(5, [1])])
    links = ph.link(boost) + ph.link(ph.plan(STRUCTURES))
    bins = read(tmp_path, boost, ph.dose(None, even, 60, ReferencedRTPlanSequence=links))
    assert (mean(bins), bins.fractions, bool(bins.no_course)) == (pytest.approx(60), None, brachy)
    assert "sum of several plans" in bins.doubts[0]


@pytest.mark.parametrize(
    ("options", "label", "grid", "total", "doubts"),
    [
        ({}, "PLAN", 7, 35, ["multiplied by 5"]),
        ({}, "PLAN", 35, 35, []),
        ({}, "BRACHY", 7, 35, ["multiplied by 5"]),
        ({}, "BRACHY", 35, 35, []),
        ({}, "BRACHY_SESSION", 7, 35, []),
        ({}, "BRACHY_SESSION", 35, 175, ["times the RT Plan's dose"]),
        ({"setups": (4, 3)}, "PLAN", 7, 35, ["multiplied by 5"]),
        ({"fractions": 2}, "PLAN", 7, 14, ["multiplied by 2"]),
        ({"fractions": 2}, "PLAN", 10, 10, [UNCONFIRMED]),
        ({"point": [20, 0, 0], "setups": [2]}, "PLAN", 8, 40, ["multiplied by 5"]),
        ({"point": [20, 0, 0], "setups": [2]}, "PLAN", 40, 40, []),
        ({"setups": [None]}, "PLAN", 7, 7, [UNCONFIRMED]),
    ],
)
def test_brachytherapy_is_judged_away_from_its_source(
    tmp_path, options, label, grid, total, doubts
):
    plan = ph.implant(STRUCTURES, **options)
    dose = ph.dose(plan, source, grid, DoseSummationType=label)
    target, organ = read(tmp_path, plan, dose), read_bins(tmp_path, "Rectum")
    assert target.doses[0] == pytest.approx(total, rel=0.05)
    assert mean(organ) == pytest.approx(total * 100 / 22**2, rel=0.05)
    assert target.fractions == options.get("fractions", 5)
    assert_doubts(target, *doubts)


def test_an_organ_alone_does_not_settle_the_total_of_an_implant(tmp_path):
    organ = ph.structure_set(("Rectum", ph.prism(ph.circle(3, x=22), (0, 3))))
    plan = ph.implant(organ)
    bins = read(tmp_path, plan, ph.dose(plan, source, 35), name=None, structures=organ)
    assert mean(bins) == pytest.approx(35 * 100 / 22**2, rel=0.05)
    assert_doubts(bins, UNCONFIRMED)


def test_a_hot_voxel_does_not_vouch_for_one_fractions_dose(tmp_path):
    plan = ph.plan(STRUCTURES)
    dose = ph.dose(plan, lambda x, y, z: np.where((x == 20) & (y == 0) & (z == 0), 70, 2))
    assert_doubts(read(tmp_path, plan, dose), UNCONFIRMED)


def test_a_boost_is_not_multiplied_up_to_the_whole_prescription(tmp_path):
    plan = ph.plan(STRUCTURES, groups=[(5, [1])])
    plan.FractionGroupSequence[0].ReferencedBeamSequence[0].BeamDose = 2
    bins = read(tmp_path, plan, ph.dose(plan, even, 10, beams=[1]))
    assert (mean(bins), bins.doubts) == (pytest.approx(10), [])


@pytest.mark.parametrize(
    ("groups", "prescriptions", "label", "each", "total"),
    [
        ([(5, [1])], [], "FRACTION", 10, 50),
        ([(5, [1])], [], "BEAM", 10, 50),
        ([(30, [1])], [("SITE", 70), ("SITE", 56)], "PLAN", 2, 60),
        ([(25, [1]), (5, [2])], [("SITE", 60)], "BEAM", 2, 60),
    ],
)
def test_an_unconfirmed_total_is_doubted_and_the_remedy_works(
    tmp_path, groups, prescriptions, label, each, total
):
    plan = ph.plan(STRUCTURES, groups, prescriptions)

    def labelled(label):
        doses = [
            ph.dose(plan, even, each, group=number, beams=beams, DoseSummationType=label)
            for number, (_, beams) in enumerate(groups, 1)
        ]
        return read(tmp_path / label, plan, *doses)

    doubted = labelled(label)
    assert mean(doubted) == pytest.approx(each * len(groups))
    mended = labelled(doubted.doubts[-1].partition("DoseSummationType to ")[2].partition(",")[0])
    assert (mean(mended), mended.doubts) == (pytest.approx(total), doubted.doubts[:-1])
