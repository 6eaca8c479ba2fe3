"""The chapter on trials: its data, what a build computed, and the two files made from its fits."""

import csv
import re
from copy import deepcopy

import kernel
import numpy as np
import pytest
from books import ROOT, results
from kernel import run, value
from scipy.optimize import brentq

import tcp_core as tc
from tcp_book.parameters import file as parameter_file
from tcp_book.parameters.table import DEFAULTS

# file: (its trial, the column of its fit, the arm that each course of `compare` is)
EXAMPLES = {
    "prostate": ("CHHiP", "two compartments", ["60 Gy", "57 Gy"]),
    "head-and-neck": ("RTOG 9003", "with repopulation", ["twice a day", "split course"]),
}
each_example = pytest.mark.parametrize("name", EXAMPLES)

SITES = ["prostate", "head_and_neck"]

regular = tc.Schedule.regular
DAILY = regular(23, 2).days
ARTSCAN = tc.Schedule([*DAILY, *(DAILY[3:] + 0.25)], [2] * 23 + [1.1] * 20)
# The site, and then each arm's schedule, patients and share controlled.
NEW_TRIALS = [
    ("prostate", (regular(39, 2), 598, 0.85), (regular(20, 3), 608, 0.85)),
    ("prostate", (regular(42, 1.8), 103, 0.846), (regular(30, 2.4), 103, 0.893)),
    ("head_and_neck", (regular(34, 2), 375, 0.67), (ARTSCAN, 375, 0.71)),
    ("head_and_neck", (regular(35, 2), 134, 0.34), (regular(32, 2, per_day=2), 134, 0.58)),
]


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


ARMS = rows(ROOT / "notebooks/trial_arms.csv")


@pytest.fixture
def numbers(default_build):
    return results(default_build)["chapters"]["trials"]["numbers"]


def column(build, figure, heading):
    return np.array([float(row[heading]) for row in rows(build / f"figures/{figure}.csv")])


def example(name):
    return DEFAULTS | parameter_file.read(ROOT / f"book/examples/{name}.yml")


def model_of(values):
    names = ["mu", "gamma", "f", "course_death_a", "course_death_q"]
    return tc.Model(*(values[name] for name in names))


def percent_controlled(values, course):
    """By the library's own average over patients, which the chapter's fit does not use."""
    sensitivity = tc.Sensitivity(*(values[x] for x in ("alpha_a", "beta_a", "alpha_q", "beta_q")))
    treatment = [tc.Radiation(tc.Schedule(**course), sensitivity)]
    if values["repopulation_day"] is not None:
        new = [values[f"repopulation_{x}"] for x in ("day", "mu", "gamma", "f")]
        treatment.append(tc.Repopulation(*new))
    cells = values["course_n_a"], values["course_n_q"]
    return 100 * tc.population_tcp(model_of(values), treatment, values["alpha_spread"], *cells)


def test_each_trial_is_cited_and_starts_with_its_standard_arm():
    cited = re.findall(r"@\w+\{(\w+),", (ROOT / "book/trials.bib").read_text("utf-8"))
    trials = {}
    for arm in ARMS:
        trials.setdefault(arm["trial"], []).append(arm["arm"])
        assert arm["report"] in cited
        assert arm["outcome_seen_in"] in ("abstract", "secondary source")
        assert arm["patients_seen_in"] in ("abstract", "secondary source", "not confirmed")
    for first, *others in trials.values():
        assert first == "standard"
        assert others
        assert "standard" not in others


def test_the_fits_own_solver_agrees_with_the_library():
    run("notebooks/trials", until="The paper's values miss")
    early, late, lq = (0.065, 0.047, 0.5), (0.5, 0.5, 0.9), (0.3, 0.03, 0.25, 0.04)
    model = tc.Model(*early, 0, 0)
    share = tc.stable_mix(model)
    for course, onset in [("35x2", 28), ("68x1.2 2/day", 21.3), ("7x6.1 3/week", 28)]:
        found = value(
            f"solved_log_risk(tc.Schedule.parse({course!r}), {lq}, {early}, {late}, {onset})"
        )
        schedule = tc.Schedule.parse(course)
        for k, log_risk in zip(value("SOLVED_AT"), found, strict=True):
            radiation = tc.Radiation(schedule, tc.Sensitivity(k * 0.3, 0.03, k * 0.25, 0.04))
            treatment = [radiation, tc.Repopulation(onset, *late)]
            risk = -tc.log_tcp(model, schedule.end, share, 1 - share, treatment)
            assert log_risk == pytest.approx(np.log(risk), abs=1e-4)


def test_the_wrong_signs_have_the_two_causes_that_the_prose_gives():
    run("notebooks/trials", until="Fitted, only")
    names, gains = value("seen['comparison'], gains")

    def right(change):
        return {
            name for name, x in zip(names, gains[change] * gains["Observed"], strict=True) if x > 0
        }

    at_first = right("Paper's values")
    twice_a_day = {name for name in names if "twice a day" in name}
    assert len(twice_a_day) == 2
    assert not twice_a_day & (at_first | right("No dividing or waking"))
    assert twice_a_day <= right("Quiescent α/β of 10 Gy")
    for i, name in enumerate(names):
        if name.startswith(("DAHANCA", "IAEA")):
            assert gains["Paper's values"][i] < -1
            assert gains["No dividing or waking"][i] == pytest.approx(0, abs=1e-6)


@pytest.mark.slow
def test_an_added_trial_changes_the_numbers_and_meets_no_verdict(monkeypatch):
    page = deepcopy(kernel.source("notebooks/trials"))
    (cell,) = (cell for cell in page.cells if "new_trials = [" in cell.source)
    cell.source += """
arms = Arm("standard", regular(32, 2), 900, 0.6), Arm("more", regular(39, 2), 900, 0.78)
new_trials.append(Trial("prostate", "Mine", *arms))"""
    monkeypatch.setattr(kernel, "source", lambda _: page)
    added = run("notebooks/trials", until="Limits")
    scores = [added.numbers[f"new_trials_{x}_score"] for x in ("two_compartments", "no_difference")]
    assert scores[0] < scores[1] / 2
    assert added.numbers["trials_new"] == 5
    assert not re.search("does better|neither", added.said)


@pytest.mark.slow
@each_example
def test_a_file_holds_the_fit_to_two_figures(name, numbers):
    values, site = example(name), name.replace("-", "_")
    fitted_as = {"alpha_a": "alpha_a", "alpha_q": "alpha_q", "alpha_spread": "spread"}
    fitted_as |= {"beta_a": "beta", "beta_q": "beta"}
    if name == "prostate":
        fitted_as |= {"alpha_beta": "apparent_alpha_beta"}
    else:
        fitted_as |= {"repopulation_mu": "rate", "repopulation_gamma": "rate"}
    for parameter, key in fitted_as.items():
        assert f"{values[parameter]:.2g}" == f"{numbers[f'{site}_{key}']:.2g}", parameter

    cells = values["course_n_a"] + values["course_n_q"]
    assert cells == pytest.approx(numbers[f"{site}_cells"], rel=0.02)
    assert values["course_n_a"] / cells == pytest.approx(tc.stable_mix(model_of(values)), abs=0.005)
    assert "ILLUSTRATION" in parameter_file.example(name).splitlines()[0]


@pytest.mark.slow
@each_example
def test_a_file_meets_its_standard_arm_and_predicts_what_the_chapter_does(name, default_build):
    values, (trial, model, arms) = example(name), EXAMPLES[name]
    standard = next(arm for arm in ARMS if arm["trial"] == trial)
    course = tc.Schedule.regular(int(standard["fractions"]), float(standard["gy_per_fraction"]))
    assert values["schedule"]["days"] == course.days.tolist()
    assert values["schedule"]["doses"] == course.doses.tolist()
    control = percent_controlled(values, values["schedule"])
    assert control == pytest.approx(float(standard["percent_controlled"]), abs=0.5)

    figure = rows(default_build / "figures/trials_fitted.csv")
    in_chapter = {row["comparison"]: float(row[model]) for row in figure}
    for arm, other in zip(arms, values["compare"].values(), strict=True):
        # The chapter rounds to whole points, and its average is good to 0.2.
        difference = percent_controlled(values, other) - control
        assert difference == pytest.approx(in_chapter[f"{trial}, {arm}"], abs=0.7)


@pytest.mark.slow
def test_the_constant_gain_is_the_weighted_mean_of_the_other_trials(numbers):
    """Generalised least squares has a closed form, which the chapter does not use."""
    for site in SITES:
        trials = {}
        for arm in ARMS:
            if arm["site"].replace(" ", "_") == site:
                share = float(arm["percent_controlled"]) / 100
                variance = share * (1 - share) / int(arm["patients"])
                trials.setdefault(arm["trial"], []).append((share, variance))
        weighted = []
        for arms in trials.values():
            shares, v = np.transpose(arms)
            weighted.append((shares[1:] - shares[0], np.linalg.inv(np.diag(v[1:]) + v[0])))
        total = 0
        for i, (seen, weights) in enumerate(weighted):
            others = weighted[:i] + weighted[i + 1 :]
            gain = sum((w @ d).sum() for d, w in others) / sum(w.sum() for _, w in others)
            total += (seen - gain) @ weights @ (seen - gain)
        assert numbers[f"{site}_constant_gain_left_out"] == pytest.approx(total, rel=1e-6)


def frozen_prediction(numbers, site, standard, share, other):
    """The gain by the fit to the old trials, with the library's own average over patients."""
    alpha_a, alpha_q, beta, spread = (
        numbers[f"{site}_{name}"] for name in ("alpha_a", "alpha_q", "beta", "spread")
    )
    model, rate = tc.Model(0.065, 0.047, 0.5, 0, 0), numbers.get(f"{site}_rate")
    regrowth = [tc.Repopulation(28, rate, rate, 0.9)] if rate else []
    sensitivity, p = tc.Sensitivity(alpha_a, beta, alpha_q, beta), tc.stable_mix(model)

    def control(schedule, log_n):
        treatment, n = [tc.Radiation(schedule, sensitivity), *regrowth], np.exp(log_n)
        return tc.population_tcp(model, treatment, spread, p * n, (1 - p) * n)

    log_n = brentq(lambda x: control(standard, x) - share, 0, 30, xtol=1e-4)
    return control(other, log_n) - share


@pytest.mark.slow
def test_the_new_trials_are_predicted_by_the_frozen_fits(numbers, default_build):
    gains, seen, variances = [], [], []
    for site, (standard, n_0, p_0), (other, n_1, p_1) in NEW_TRIALS:
        gains.append(frozen_prediction(numbers, site, standard, p_0, other))
        seen.append(p_1 - p_0)
        variances.append(p_0 * (1 - p_0) / n_0 + p_1 * (1 - p_1) / n_1)
    gains, seen = np.array(gains), np.array(seen)

    # The chapter's average is good to 0.2 points, and its figure rounds to whole ones.
    shown = column(default_build, "trials_new", "two compartments")
    assert shown == pytest.approx(100 * gains, abs=0.7)
    assert numbers["artscan_predicted_gain"] == pytest.approx(100 * gains[2], abs=0.2)
    assert numbers["artscan_observed_gain"] == pytest.approx(100 * seen[2])
    ours, nothing = (np.sum((guess - seen) ** 2 / variances) for guess in (gains, 0))
    assert numbers["new_trials_two_compartments_score"] == pytest.approx(ours, rel=0.03)
    assert numbers["new_trials_no_difference_score"] == pytest.approx(nothing)


@pytest.mark.slow
def test_the_new_trials_go_as_the_prose_says(numbers, default_build):
    best_first = ["constant_gain", "no_difference", "two_compartments", "poisson_lq"]
    scores = [numbers[f"new_trials_{model}_score"] for model in best_first]
    assert scores == sorted(scores)
    seen = column(default_build, "trials_new", "observed")
    for model in ("two compartments", "Poisson LQ"):
        *_, artscan, gortec = column(default_build, "trials_new", model) - seen
        assert artscan > 10
        assert gortec < -10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("site", "best_first"),
    [
        ("prostate", "two_compartments poisson_lq no_difference constant_gain"),
        ("prostate", "two_compartments with_repopulation"),
        ("prostate", "poisson_lq lq_with_time_factor"),
        ("head_and_neck", "with_repopulation lq_with_time_factor constant_gain no_difference"),
        ("head_and_neck", "no_difference two_compartments poisson_lq"),
        *[(site, "no_difference papers_values_with_fitted_spread papers_values") for site in SITES],
    ],
)
def test_the_models_rank_as_the_prose_says(site, best_first, numbers):
    scores = [numbers[f"{site}_{model}_left_out"] for model in best_first.split()]
    assert scores == sorted(scores)


@pytest.mark.slow
def test_the_assumptions_matter_as_the_prose_says(numbers):
    def scores(variant, part="left_out"):
        models = ("with_repopulation", "lq_with_time_factor")
        return np.array([numbers[f"{model}_{variant}_{part}"] for model in models])

    def lead(*which):
        return np.diff(scores(*which)).item()

    no_difference = numbers["head_and_neck_no_difference_left_out"]
    assert lead("as_above", "from_chart") > lead("as_above") / 2 > 0
    assert abs(lead("chart_as_a_tie")) < lead("as_above") / 3
    assert lead("onset_on_day_21") < 0
    assert all(scores("onset_on_day_21") > no_difference)
    assert all(scores("onset_on_day_21", "from_chart") > scores("onset_on_day_21") / 2)
    assert all(scores("onset_on_day_35") < scores("as_above"))
    assert all(scores("beta_fitted_too") > no_difference)


@pytest.mark.slow
def test_the_trials_rule_out_no_f_and_no_alpha(numbers, default_build):
    for site in SITES:
        assert column(default_build, "trials_profile", site.replace("_", " ")).max() < 3.84
        scores = [numbers[f"{site}_alpha_{x}_score"] for x in ("halved", "as_above", "doubled")]
        assert np.ptp(scores) < 3.84
