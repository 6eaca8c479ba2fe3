"""The book takes its course from the RT Plan."""

import phantoms as ph
import pytest

import tcp_core as tc
from tcp_book.parameters import doubts
from tcp_book.parameters.table import check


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
