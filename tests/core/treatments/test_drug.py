"""A Drug against its closed form, and against the same rates written as a Hazard."""

import math

import numpy as np
import pytest

import tcp_core as tc

pytestmark = pytest.mark.filterwarnings("error")

STATIC = tc.Model(mu=0, gamma=0, death_a=0, death_q=0)
TUMOUR = tc.Model(mu=0.1, death_a=0.03, death_q=0.01)
RADIATION = tc.Radiation(tc.Schedule.regular(5, 2))
DAYS = [14, 0, 7, 7, 2.5]  # out of order, one twice, and some after the radiation
DRUG = tc.Drug(DAYS, 2, death_a=0.4, death_q=0.1)


def amount(t):
    return sum(0.5 ** ((t - day) / 2) for day in DAYS if day <= t)


HAZARD = tc.Hazard(lambda t: 0.4 * amount(t), lambda t: 0.1 * amount(t), breaks=DAYS)


@pytest.mark.parametrize("half_life", [1e-4, 0.3, 5, 1e4])
def test_cells_that_only_die_follow_the_closed_form(half_life):
    drug = tc.Drug([700, *DAYS], half_life, 1 / half_life, 0.5 / half_life)
    times = np.array([0.1, 7, 10, 800, 1e20, math.inf])
    spent = sum(1 - 0.5 ** (np.maximum(times - day, 0) / half_life) for day in drug.days)
    exposure = spent / math.log(2)
    expected = 3 * np.log(-np.expm1(-exposure)) + 2 * np.log(-np.expm1(-exposure / 2))
    assert tc.log_tcp(STATIC, times, 3, 2, drug) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    "use",
    [
        lambda parts: tc.tcp(TUMOUR, [3, 7, 30], 20, 20, parts),
        lambda parts: tc.time_to_control(TUMOUR, 0.9, 20, 20, parts),
        lambda parts: tc.dose_for_tcp(TUMOUR, parts, 0.5, 1e6, 1e6),
        lambda parts: tc.plan_tcp(TUMOUR, parts, tc.DVH([9, 11]), day=20).tcp,
        lambda parts: tc.lq_poisson(TUMOUR, 20, 20, 20, parts),
        lambda parts: tc.independent_compartments(TUMOUR, 20, 20, 20, parts),
    ],
)
def test_it_acts_as_the_same_hazard_does(use):
    assert use([RADIATION, DRUG]) == pytest.approx(use([RADIATION, HAZARD]), rel=1e-8)


def test_the_eventual_tcp_is_that_of_a_late_day():
    late = tc.tcp(TUMOUR, 3000, 20, 20, [RADIATION, HAZARD])
    assert 0.1 < late < 0.99
    assert tc.tcp(TUMOUR, math.inf, 20, 20, [RADIATION, DRUG]) == pytest.approx(late, abs=1e-9)
    assert tc.time_to_control(TUMOUR, late + 0.001, 20, 20, [RADIATION, DRUG]) == math.inf


def test_a_simulation_agrees():
    times, parts = [5, 10, 20], [RADIATION, DRUG]
    runs = tc.simulate(TUMOUR, 20, 20, 20_000, 20, parts, rng=1)
    assert runs.tcp(times) == pytest.approx(tc.tcp(TUMOUR, times, 20, 20, parts), abs=0.015)


def test_it_is_a_value():
    assert DRUG.days == (0, 2.5, 7, 7, 14)
    assert DRUG.end == 134
    assert {DRUG} == {tc.Drug(np.sort(DAYS), 2, 0.4, 0.1)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"days": []}, "at least one day"),
        ({"days": [-1]}, "days must be from 0"),
        ({"days": "Monday"}, "days must hold only numbers"),
        ({"half_life": 0}, "half_life must be greater than 0"),
        ({"half_life": math.inf}, "half_life must be a finite"),
        ({"half_life": 1e40}, "half_life is too long"),
        ({"half_life": 1e-40}, "half_life is too short"),
        ({"death_a": -1}, "death_a"),
        ({"death_q": math.nan}, "death_q"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tc.Drug(**{"days": [1], "half_life": 1, "death_a": 1} | change)
