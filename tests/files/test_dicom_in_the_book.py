"""The book takes its course from the RT Plan."""

import phantoms as ph
import pytest

import tcp_core as tc
from tcp_book import UsageError
from tcp_book.parameters import doubts
from tcp_book.parameters.table import check
from tcp_files.dicom import contours


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    monkeypatch.setattr(contours, "SAMPLES", 10_000)


@pytest.fixture
def folder(tmp_path):
    structures = ph.structure_set()
    plan = ph.plan(structures)
    ph.save(tmp_path, structures, plan, ph.dose(plan))
    return tmp_path


def test_with_no_schedule_the_plans_fractions_are_given_on_weekdays(folder):
    with doubts.collected() as found:
        values = check({"dvh": str(folder)})
    assert tc.Schedule(**values["schedule"]) == tc.Schedule.regular(30, 2)
    assert ["fractions, 30, was taken" in str(doubt) for doubt in found] == [True]
    assert check(values) == values


@pytest.mark.parametrize(("schedule", "warnings"), [("30x2", 0), ("20x3", 1)])
def test_a_schedule_with_another_number_of_fractions_is_warned_of(folder, schedule, warnings):
    with doubts.collected() as found:
        values = check({"dvh": str(folder), "schedule": schedule})
    assert tc.Schedule(**values["schedule"]) == tc.Schedule.parse(schedule)
    assert ["states 30 fractions" in str(doubt) for doubt in found] == [True] * warnings


def test_the_plans_pattern_is_followed(tmp_path):
    structures = ph.structure_set()
    plan = ph.plan(structures, groups=[(50, [1])])
    pattern = {"FractionPattern": "11111111110000", "NumberOfFractionPatternDigitsPerDay": 2}
    plan.FractionGroupSequence[0].update(pattern)
    ph.save(tmp_path, structures, plan, ph.dose(plan))
    with doubts.collected() as found:
        values = check({"dvh": str(tmp_path)})
    assert tc.Schedule(**values["schedule"]) == tc.Schedule.regular(50, 1.2, per_day=2)
    assert ["its own pattern, to day 32.25" in str(doubt) for doubt in found] == [True]


def test_an_implant_needs_a_schedule_and_the_example_is_one(tmp_path):
    structures = ph.structure_set()
    plan = ph.implant(structures, "LDR", fractions=1, setups=[60])
    ph.save(tmp_path, structures, plan, ph.dose(plan))
    with (
        doubts.collected(),
        pytest.raises(UsageError, match=r"low-dose-rate.*Give schedule") as stop,
    ):
        check({"dvh": str(tmp_path)})
    example = "{" + str(stop.value).partition("{")[2].partition("}")[0] + "}"
    with doubts.collected() as found:
        values = check({"dvh": str(tmp_path), "schedule": example})
    assert values["schedule"] == {"days": [0], "doses": [60], "durations": [6]}
    assert values["dvh"].keys() == {"doses", "volumes", "volume", "prescription"}
    assert ["No course was read" in str(doubt) for doubt in found] == [True]
