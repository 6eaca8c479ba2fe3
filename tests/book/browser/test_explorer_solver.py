"""The explorer's numbers against the library's, at random places on the sliders."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import tcp_core as tc
from tcp_book.course import Tumour
from tcp_book.parameters.table import PARAMETERS

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::tcp_core.InputWarning")]

OVER_TIME = """([state, times]) => {
  const problem = tcpState.problem(state);
  const { at, limit, daysTo } = tcpTreatment.againstTime(problem);
  return [times.map(at), limit, tcpSolver.growthRate(problem.tumour), daysTo(0.5, 8)];
}"""
OVER_DOSE = """([state, totals]) => {
  const { at, doseFor } = tcpTreatment.againstDose(tcpState.problem(state));
  return [totals.map(at), doseFor(state.target, 8)];
}"""
PLAIN = {"mode": "constant", "mix": "given", "course": "Equal daily fractions"}


def open_explorer(page, site):
    page.goto(f"{site}book/explorer.html")
    fields = page.evaluate("JSON.parse(JSON.stringify(tcpFields.NUMBERS))")
    for name in ("course_death_a", "course_death_q"):  # stiff rates can be typed in
        fields[name]["log"][1] = fields[name]["max"]
    return fields


def anywhere_on(field, rng):
    low, high = (field.get("log") or field["linear"])[:2]
    if "unset" in field and rng.random() < 0.3:
        return None
    if rng.random() < 0.2:
        lowest = field.get("min", 0) if "log" in field else low
        return float(rng.choice([lowest, math.inf if field.get("infinite") else high]))
    value = low * (high / low) ** rng.random() if "log" in field else rng.uniform(low, high)
    return round(value) if field.get("whole") else value


def random_state(fields, rng):
    numbers = {name: anywhere_on(field, rng) for name, field in fields.items()}
    return PLAIN | numbers | {"weekdays": str(rng.choice(["yes", "no"]))}


def model_of(state):
    return tc.Model(**{name: state[name] for name in vars(tc.Model())})


def under_course(state, schedule):
    """The model, the cells and the treatments that a state in course mode stands for."""
    deaths = {name: state[f"course_{name}"] for name in ("death_a", "death_q")}
    lq = tc.Sensitivity(**{name: state[name] for name in vars(tc.Sensitivity())})
    treatments = [tc.Radiation(schedule, lq, state["repair_half_time"])]
    rates = {name: state[f"repopulation_{name}"] for name in ("mu", "gamma", "f")}
    if state["repopulation_day"] is not None and {*rates.values()} != {None}:
        treatments.append(tc.Repopulation(state["repopulation_day"], **rates))
    return model_of(state | deaths), (state["course_n_a"], state["course_n_q"]), treatments


def compare_over_time(page, state, model, cells, treatments=None):
    """Returns whether the TCP was seen anywhere between 0 and 1."""
    median = tc.time_to_control(model, 0.5, *cells, treatments)
    near = min(median, 9e5) * np.array([0.9, 0.999, 1.001, 1.1])
    times = np.sort([0, *np.geomspace(1e-3, 1e6, 7), *near])
    curve, limit, growth, day = page.evaluate(OVER_TIME, [state, times.tolist()])
    exact = tc.tcp(model, [*times, math.inf], *cells, treatments)
    assert [*curve, limit] == pytest.approx(exact, abs=1e-6), state
    assert growth == pytest.approx(tc.growth_rate(model), abs=1e-9), state
    expected = math.nan if 1e6 < median < math.inf else median
    assert day == pytest.approx(expected, rel=1e-6, nan_ok=True), state
    return ((exact > 0.01) & (exact < 0.99)).any()


@pytest.mark.parametrize(("near_boundary", "cases"), [(False, 200), (True, 50)])
def test_constant_rates(page, site, near_boundary, cases):
    fields, rng = open_explorer(page, site), np.random.default_rng(cases)
    rising = 0
    for _ in range(cases):
        state = random_state(fields, rng)
        if near_boundary and 0 < (edge := float(tc.critical_death_a(model_of(state)))) < math.inf:
            state["death_a"] = edge * (1 + 10 ** rng.uniform(-8, -1))
        rising += compare_over_time(page, state, model_of(state), (state["n_a"], state["n_q"]))
    assert rising > cases / 4  # the comparison is not just of zeros and ones


def test_the_stable_mix_and_where_there_is_none(page, site):
    open_explorer(page, site)
    rates = (0, 0.05, 2)
    models = [tc.Model(*values) for values in product(rates, rates, (0, 0.5, 1), rates, rates)]
    mixes = page.evaluate("all => all.map(tcpSolver.stableMix)", [vars(each) for each in models])
    assert None in mixes
    for model, mix in zip(models, mixes, strict=True):
        if mix is None:
            with pytest.raises(ValueError, match="no stable mix"):
                tc.stable_mix(model)
        else:
            assert mix == pytest.approx(tc.stable_mix(model), abs=1e-12), model


def test_the_fields_have_the_limits_of_the_parameters(page, site):
    fields = open_explorer(page, site)
    for name in fields.keys() & PARAMETERS.keys():
        field, check = fields[name], PARAMETERS[name].check
        least, most = field.get("least", field.get("min", 0)), field["max"]
        assert (check(name, least), check(name, most)) == (least, most)
        for outside in (0.9 * least or -1, 2 * most):
            with pytest.raises(ValueError, match=name):
                check(name, outside)


def test_quick_repair_at_the_start_of_a_long_exposure(page, site, built_with):
    schedule = tc.Schedule([0, 0.001], [10, 20], [0, 10])
    built_with(schedule=schedule, repair_half_time=0.002, course_n_a=1000, course_n_q=1000)
    open_explorer(page, site)
    state = page.evaluate("tcpState.LANDING")
    assert compare_over_time(page, state, *under_course(state, schedule))


def test_chances_that_underflow_do_not_stall_the_solver(page, site):
    open_explorer(page, site)
    tumour = {"mu": 1000, "gamma": 1000, "f": 0.3, "course_death_q": 100, "alpha_a": 10}
    later = {"repopulation_day": 22.7, "repopulation_gamma": 0, "repopulation_f": 0}
    state = page.evaluate("tcpState.LANDING") | tumour | later | {"mode": "course"}
    curve, *_ = page.evaluate(OVER_TIME, [state, np.linspace(25, 35, 21).tolist()])
    assert all(0 <= chance <= 1 for chance in curve)


def test_equal_fractions(page, site):
    fields, rng, cases = open_explorer(page, site), np.random.default_rng(1), 40
    rising = 0
    for _ in range(cases):
        state = random_state(fields, rng) | {"mode": "course"}
        weekdays = state["weekdays"] == "yes"
        schedule = tc.Schedule.regular(state["fractions"], state["dose"], weekdays_only=weekdays)
        rising += compare_over_time(page, state, *under_course(state, schedule))
    assert rising > cases / 4


@pytest.mark.parametrize(
    "schedule",
    [
        tc.Schedule.regular(30, 1.2, per_day=2, minutes=5),
        tc.Schedule([0], [60], [6]),
        tc.Schedule([0.5, 0.6, 3, 20, 45], [4, 8, 0, 30, 2], [0, 2.4, 1, 25, 0]),
    ],
    ids=["twice daily", "protracted", "mixed"],
)
def test_a_readers_course_over_time_and_over_dose(page, site, built_with, schedule):
    built_with(schedule=schedule)
    fields, rng, cases = open_explorer(page, site), np.random.default_rng(len(schedule)), 15
    rising = 0
    for _ in range(cases):
        state = random_state(fields, rng) | {"mode": "course", "course": "Your schedule"}
        doses = schedule.doses * state["dose_percent"] / 100
        model, cells, treatments = under_course(state, replace(schedule, doses=doses))
        compare_over_time(page, state, model, cells, treatments)

        needed = tc.dose_for_tcp(model, treatments, state["target"], *cells)
        totals = min(needed, 1000) * np.array([0, 0.9, 1, 1.1])
        exact = tc.dose_response(model, treatments, totals, *cells).tcp
        curve, dose = page.evaluate(OVER_DOSE, [state, totals.tolist()])
        assert curve == pytest.approx(exact, abs=1e-6), state
        expected = math.nan if needed == math.inf else needed
        assert dose == pytest.approx(expected, rel=1e-6, nan_ok=True), state
        rising += ((exact > 0.01) & (exact < 0.99)).any()
    assert rising > cases / 4


@pytest.mark.parametrize(
    "drug",
    [
        {"days": [0, 2.5, 2.5, 30], "half_life": 2, "death_a": 0.5, "death_q": 0.2},
        {"days": [0.3, 4.9, 12], "half_life": 0.001, "death_a": 1000, "death_q": 700},
    ],
    ids=["lingering", "brief"],
)
def test_a_drug_during_and_after_a_course(page, site, built_with, drug):
    schedule = tc.Schedule([0, 2, 5], [3, 6, 3], [0, 1, 0])
    cells = {"course_n_a": 10, "course_n_q": 10}
    values = built_with(schedule=schedule, drug=drug, repair_half_time=0.1, **cells)
    open_explorer(page, site)
    tumour, days = Tumour.of(values), [1, 2.7, 5, 12.0005, 31, 100]
    curve, limit, *_ = page.evaluate(OVER_TIME, [page.evaluate("tcpState.LANDING"), days])
    exact = tc.tcp(tumour.model, days, *tumour.cells, tumour.treatment(schedule))
    assert 0.01 < exact[2] < 0.99
    assert [*curve, limit] == pytest.approx([*exact, tumour.eventual_tcp(schedule)], abs=1e-6)
