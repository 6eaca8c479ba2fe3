"""plan_tcp against one solve for each bin, closed forms, other programs and simulation."""

import math
import warnings

import numpy as np
import pytest
from books import blocks, write
from scipy import stats
from scipy.integrate import simpson

import tcp_core as tc

pytestmark = pytest.mark.filterwarnings("error")

TUMOUR, CELLS = tc.Model(death_a=0, death_q=0), (5e8, 5e8)
STATIC = tc.Model(mu=0, gamma=0, death_a=0, death_q=0)
COURSE = tc.Radiation(tc.Schedule.regular(35, 2))
DRUG = tc.Hazard(lambda t: 0.1 * math.exp(-t / 5), lambda t: 0.02)
REGROWTH = tc.Repopulation(4, mu=0.3, f=0.9)
BRIEF = tc.Schedule([0, 2, 4, 7], [12, 10, 10, 8])
TREATMENTS = {
    "fractions": [tc.Radiation(BRIEF)],
    "drug": [DRUG, tc.Radiation(BRIEF)],
    "repopulation": [tc.Radiation(BRIEF), REGROWTH],
    "protracted": [tc.Radiation(tc.Schedule([0], [40], [2]), repair_half_time=0.2)],
}


def scaled(parts, dose):
    """The treatment that a bin with this total dose receives, and the day on which it ends."""
    (radiation,) = (part for part in parts if isinstance(part, tc.Radiation))
    given = radiation.schedule
    with warnings.catch_warnings(action="ignore", category=tc.InputWarning):
        schedule = tc.Schedule(given.days, given.doses * dose / given.total_dose, given.durations)
        own = tc.Radiation(schedule, radiation.sensitivity, radiation.repair_half_time)
    return [own if part is radiation else part for part in parts], given.end


def log_tcp(model, parts, dose, cells=CELLS):
    treatment, end = scaled(parts, dose)
    return tc.log_tcp(model, end, *cells, treatment)


def quietly(*arguments):
    with warnings.catch_warnings(action="ignore", category=tc.InputWarning):
        return tc.plan_tcp(*arguments)


def linear_quadratic(fractions, alpha):
    """Fractions of 2 Gy on cells with α/β = 10 Gy."""
    sensitivity = tc.Sensitivity(alpha, alpha / 10, alpha, alpha / 10)
    return tc.Radiation(tc.Schedule.regular(fractions, 2), sensitivity)


def binomial_log_tcp(dvh, fractions, alpha, beta, cells):
    """The closed form for cells that never divide, for each of the columns of α and β."""
    kills = np.outer(alpha, dvh.doses) + np.outer(beta, dvh.doses**2) / fractions
    return cells * np.log1p(-np.exp(-kills)) @ dvh.shares


@pytest.mark.parametrize("name", TREATMENTS)
def test_the_bins_add_up_as_separate_tumours(name):
    parts, rng = TREATMENTS[name], np.random.default_rng(0)
    dvh = tc.DVH(rng.uniform(25, 50, 40), rng.random(40))
    terms = dvh.shares * [log_tcp(TUMOUR, parts, dose) for dose in dvh.doses]
    plan = tc.plan_tcp(TUMOUR, parts, dvh, *CELLS)
    assert plan.log_tcp == pytest.approx(terms.sum(), rel=1e-8, abs=0)
    assert plan.tcp == math.exp(plan.log_tcp)
    assert plan.risk == pytest.approx(terms / terms.sum(), rel=1e-8, abs=0)
    assert log_tcp(TUMOUR, parts, plan.uniform_dose) == pytest.approx(terms.sum(), rel=1e-7, abs=0)


@pytest.mark.parametrize("doses", [np.linspace(0.01, 90, 120), np.geomspace(1e-9, 1e5, 120)])
def test_any_range_of_doses_keeps_each_bins_digits(random_model, doses):
    parts = TREATMENTS["fractions"]
    logs = np.array([log_tcp(random_model, parts, dose) for dose in doses])
    plan = quietly(random_model, parts, tc.DVH(doses), *CELLS)
    assert plan.log_tcp == pytest.approx(logs.mean(), rel=1e-8, abs=0)
    assert plan.risk == pytest.approx(logs / logs.sum(), rel=1e-8, abs=1e-200)


def test_many_voxels_match_the_closed_form():
    dvh = tc.DVH(np.random.default_rng(1).normal(54, 3, (50, 50, 40)))
    plan = tc.plan_tcp(STATIC, linear_quadratic(25, 0.35), dvh, 1e9, 0)
    assert plan.log_tcp == pytest.approx(binomial_log_tcp(dvh, 25, 0.35, 0.035, 1e9)[0], rel=1e-8)


@pytest.mark.parametrize("spread_model", ["lognormal", "normal"])
@pytest.mark.parametrize(
    "doses",
    [np.linspace(5, 60, 200), np.linspace(50, 50.5, 5000)],
    ids=["a cold tail", "pooled voxels"],
)
def test_a_spread_matches_the_closed_form(spread_model, doses):
    dvh, radiation = tc.DVH(doses, np.exp(doses)), linear_quadratic(25, 0.35)
    factors = np.linspace(0.2, 4, 1001)
    if spread_model == "normal":
        density, on_beta = stats.truncnorm.pdf(factors, -5, np.inf, 1, 0.2), factors
    else:
        density = stats.lognorm.pdf(factors, math.sqrt(math.log(1.04)), scale=1.04**-0.5)
        on_beta = np.ones_like(factors)
    tcps = np.exp(binomial_log_tcp(dvh, 25, 0.35 * factors, 0.035 * on_beta, 1e9))
    plan = tc.plan_tcp(STATIC, radiation, dvh, 1e9, 0, 0.2, spread_model)
    assert plan.tcp == pytest.approx(simpson(tcps * density, x=factors), abs=1e-6)
    assert plan.log_tcp == math.log(plan.tcp)
    assert plan.risk == pytest.approx(tc.plan_tcp(STATIC, radiation, dvh, 1e9, 0).risk)


@pytest.mark.parametrize("spread_model", ["lognormal", "normal"])
def test_the_uniform_dose_gives_patients_the_same_average(spread_model):
    parts, dvh = [tc.Radiation(BRIEF), DRUG, REGROWTH], tc.DVH([26, 33, 36], [1, 50, 49])
    plan = tc.plan_tcp(TUMOUR, parts, dvh, *CELLS, 0.3, spread_model)
    even, _ = scaled(parts, plan.uniform_dose)
    assert 0.1 < plan.tcp < 0.9
    assert tc.population_tcp(TUMOUR, even, 0.3, *CELLS, spread_model=spread_model) == pytest.approx(
        plan.tcp, abs=1e-7
    )


@pytest.mark.parametrize(("fractions", "rttb"), [(25, 0.477091), (30, 0.746091), (35, 0.881730)])
def test_a_normal_spread_matches_rttb(fractions, rttb):
    """The values are from integrateTCP, which does not renormalise after the cut at zero."""
    radiation, dvh = linear_quadratic(fractions, 0.35), tc.DVH([2 * fractions])
    plan = tc.plan_tcp(STATIC, radiation, dvh, 1e9, 0, 0.08 / 0.35, "normal")
    assert plan.tcp == pytest.approx(rttb, abs=1e-5)
    assert plan.uniform_dose == 2 * fractions


@pytest.mark.parametrize("others", [[], [DRUG], [REGROWTH]], ids=["growth", "drug", "repopulation"])
def test_a_simulation_of_three_bins_agrees(others):
    model = tc.Model(mu=0.2, gamma=0.1, f=0.6, death_a=0.02, death_q=0.01)
    parts = [tc.Radiation(tc.Schedule([0, 2, 4, 7], [4, 4, 4, 4])), *others]
    doses, cells, runs = [12, 16, 19], [4, 16, 20], 40_000
    controlled = np.ones(runs, bool)
    for seed, (dose, each) in enumerate(zip(doses, cells, strict=True)):
        treatment, end = scaled(parts, dose)
        result = tc.simulate(model, 2 * each, each, runs, end, treatment, rng=seed, progress=False)
        controlled &= result.extinction_times <= end
    plan = tc.plan_tcp(model, parts, tc.DVH(doses, cells), 80, 40)
    allowed = 4 * 0.5 / math.sqrt(runs)  # four standard errors at most
    assert controlled.mean() == pytest.approx(plan.tcp, abs=allowed)
    assert math.exp(log_tcp(model, parts, 17.1, (80, 40))) > plan.tcp + 3 * allowed  # the mean dose


def test_empty_and_repeated_bins_keep_their_places():
    plain = tc.plan_tcp(TUMOUR, COURSE, tc.DVH([68, 72]), *CELLS)
    plan = tc.plan_tcp(TUMOUR, COURSE, tc.DVH([72, 0, 68, 72], [1, 0, 4, 3]), *CELLS)
    cold, hot = plain.risk
    assert plan.risk == pytest.approx([hot / 4, 0, cold, 3 * hot / 4])
    assert plan.log_tcp == pytest.approx(plain.log_tcp)


@pytest.mark.parametrize("spread", [0, 0.2])
def test_an_undosed_part_rules_out_control(spread):
    dvh = tc.DVH([0, 0, *np.linspace(65, 75, 50)], [1, 3, *[10] * 50])
    plan = tc.plan_tcp(TUMOUR, COURSE, dvh, *CELLS, spread)
    assert (plan.tcp, plan.log_tcp, plan.uniform_dose) == (0, -math.inf, 0)
    assert plan.risk == pytest.approx([0.25, 0.75, *[0] * 50])


@pytest.mark.parametrize(("lowest", "cells"), [(5000, CELLS), (60, (0, 0))])
@pytest.mark.parametrize("spread", [0, 0.2])
def test_certain_control(lowest, cells, spread):
    plan = quietly(TUMOUR, COURSE, tc.DVH(lowest + np.arange(30)), *cells, spread)
    assert plan.tcp == pytest.approx(1, abs=1e-9)
    assert (plan.uniform_dose, plan.risk[0], plan.risk.sum()) == (lowest, 1, 1)


def test_when_dose_does_nothing_the_risk_follows_the_volume():
    radiation = tc.Radiation(BRIEF, tc.Sensitivity(0, 0, 0, 0))
    dvh = tc.DVH(np.linspace(35, 45, 30), np.arange(1, 31))
    plan = tc.plan_tcp(tc.Model(), radiation, dvh, 5, 5)
    assert plan.tcp == pytest.approx(tc.tcp(tc.Model(), BRIEF.end, 5, 5))
    assert plan.risk == pytest.approx(dvh.shares)
    assert 35 <= plan.uniform_dose <= 45


@pytest.mark.parametrize("mean", [2, 55, 99, 7000])
def test_a_dose_far_from_the_schedules_is_used_with_a_warning(mean):
    with pytest.warns(tc.InputWarning, match=f"{mean} Gy, is far from .* total, 70 Gy") as caught:
        plan = tc.plan_tcp(TUMOUR, COURSE, tc.DVH([mean]), *CELLS)
    assert [warning.filename for warning in caught] == [__file__]
    assert plan.log_tcp == pytest.approx(log_tcp(TUMOUR, [COURSE], mean))


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"dvh": [70, 72]}, TypeError, "dvh must be a DVH"),
        ({"radiation": COURSE.schedule}, TypeError, "wrap it as Radiation"),
        ({"radiation": [COURSE, tc.Radiation(tc.Schedule([60], [2]))]}, ValueError, "exactly one"),
        ({"n_a": -1}, ValueError, "n_a"),
        ({"alpha_spread": 20}, ValueError, "alpha_spread"),
        ({"spread_model": "gauss"}, ValueError, "spread_model"),
    ],
)
def test_bad_input_names_its_cause(change, error, cause):
    with pytest.raises(error, match=cause):
        tc.plan_tcp(**{"model": TUMOUR, "radiation": COURSE, "dvh": tc.DVH([70])} | change)


def test_the_manuals_examples(tmp_path, monkeypatch, capsys):
    page = "book/manual/plans.md"
    table = blocks(page, "text")
    monkeypatch.chdir(write(tmp_path, {"plan.txt": table, "plans/first.txt": table}))
    exec(blocks(page, "python"), {})
    single, _, row = capsys.readouterr().out.splitlines()
    log = sum(v * log_tcp(TUMOUR, [COURSE], dose) for dose, v in [(68, 0.25), (72, 0.75)])
    assert float(single.split()[0]) == pytest.approx(math.exp(log))
    assert row.startswith('"first",71.00,')
    assert row.endswith(f",{math.exp(0.4 * log):.4f}")  # 40 cm³ hold 0.4 of the cells


DYING = tc.Model(mu=0.1, death_a=0.03, death_q=0.01)
EVERYTHING = [
    tc.Radiation(tc.Schedule.regular(6, 5, minutes=20), repair_half_time=0.1),
    tc.Drug([20, 3], 2, 0.2, 0.1),
    tc.Repopulation(30, mu=0.3, f=0.9),
]


@pytest.mark.parametrize("day", [0, 2.005, 7, 25, 1e40, math.inf])
def test_a_plan_can_be_judged_on_any_day(day):
    plan = tc.DVH([27, 33], [1, 3])
    logs = [tc.log_tcp(DYING, day, 1e5, 1e5, scaled(EVERYTHING, dose)[0]) for dose in plan.doses]
    found = tc.plan_tcp(DYING, EVERYTHING, plan, 1e5, 1e5, day=day)
    assert found.log_tcp == pytest.approx(plan.shares @ logs, rel=1e-8)


def test_the_eventual_tcp_of_many_patients_is_that_of_a_late_day():
    def judged(day):
        return tc.plan_tcp(DYING, EVERYTHING, tc.DVH([27, 33]), 1e5, 1e5, 0.3, day=day).tcp

    assert judged(math.inf) == pytest.approx(judged(2000), abs=1e-6)
    assert judged(math.inf) > judged(None) + 0.01


@pytest.mark.parametrize(
    ("day", "message"), [(-1, "day must"), ("47", "day must"), (math.inf, "under a Hazard")]
)
def test_a_bad_day_is_refused(day, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tc.plan_tcp(TUMOUR, TREATMENTS["drug"], tc.DVH([40]), day=day)


@pytest.mark.parametrize(("bins", "spread"), [(1, 0), (40, 0), (3, 0.2)])
def test_the_dose_for_a_plan_reaches_the_target(bins, spread):
    plan = tc.DVH(np.linspace(27, 35, bins), prescription=30)
    total = tc.dose_for_tcp(DYING, EVERYTHING, 0.8, *CELLS, alpha_spread=spread, dvh=plan)
    parts, _ = scaled(EVERYTHING, total)
    reached = tc.plan_tcp(DYING, parts, plan.scaled(total / 30), *CELLS, spread)
    assert reached.tcp == pytest.approx(0.8, abs=1e-6)


def test_no_dose_makes_up_for_a_part_that_is_missed():
    assert tc.dose_for_tcp(TUMOUR, COURSE, 0.5, *CELLS, dvh=tc.DVH([0, 70], [1, 99])) == math.inf
    with pytest.warns(tc.InputWarning, match="far from the schedule's total"):
        assert tc.dose_for_tcp(TUMOUR, COURSE, 0.5, *CELLS, dvh=tc.DVH([0])) == math.inf
