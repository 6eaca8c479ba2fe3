"""What Chapter 7 computes and concludes, against closed forms and a separate solve."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from kernel import run
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import tcp_core as tc
from tcp_book.course import three_tumours

pytestmark = pytest.mark.slow

DRUG = {"days": [0, 7], "half_life": 2, "death_a": 0.5, "death_q": 0.25}
REPOPULATION = {"repopulation_day": 28, "repopulation_mu": 0.5, "repopulation_f": 0.9}
CASES = ["the paper's", "prostate", "head and neck", "head and neck, no repopulation"]


def table_rows(notebook, label):
    lines = [line for line in notebook.said.splitlines() if line.startswith(f"| {label} |")]
    return [line.strip("| ").split(" | ")[1:] for line in lines]


def in_gray(text):
    return float(text.removesuffix(" Gy").replace("−", "-"))


def for_each_tumour(notebook, label):
    return dict(zip(CASES, map(in_gray, table_rows(notebook, label)[-1]), strict=True))


def survival(alpha, dose, fractions, drug_death, end):
    """One cell's chance to survive equal fractions with β = 0.055, and DRUG until day ``end``."""
    decay = math.log(2) / DRUG["half_life"]
    exposure = sum(-math.expm1(-decay * (end - day)) / decay for day in DRUG["days"])
    return math.exp(-alpha * dose - 0.055 * dose**2 / fractions - drug_death * exposure)


def solved_apart(tumour, course):
    """The TCP with independence, the exact TCP, and the mean size of a surviving lineage.

    It follows the chapter's derivation: the means go forwards, and u, v and W backwards. The
    library has other equations, with no means in them. Repopulation must start on a fraction's day.
    """
    sensitivity, change = tumour.sensitivity, tumour.repopulation
    alpha = np.array([sensitivity.alpha_a, sensitivity.alpha_q])
    beta = np.array([sensitivity.beta_a, sensitivity.beta_q])
    spared = np.exp(-alpha * course.doses[0] - beta * course.doses[0] ** 2)
    tight = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-30}

    def forwards(t, n, mu, gamma, f):
        return [mu * (2 * f - 1) * n[0] + gamma * n[1], 2 * mu * (1 - f) * n[0] - gamma * n[1]]

    def backwards(t, state, means, mu, gamma, f):
        (u, v, y_a, y_q, _), (mean_a, mean_q) = state, means(t)
        m = f * y_a + (1 - f) * y_q
        quiescent_arrivals = mu * mean_a * (2 * f * (1 - f) * v + (1 - f) ** 2 * v * (2 - v))
        return [
            mu * (1 - f) ** 2 * u - mu * f**2 * u * (1 - u),
            gamma * v,
            mu * y_a - mu * m * (2 - m),
            gamma * (y_q - y_a),
            -gamma * mean_q * u - quiescent_arrivals,
        ]

    gaps, n = [], tumour.cells * spared
    for start, end in pairwise(course.days):
        now = change if change and start >= change.day else tumour.model
        rates = now.mu, now.gamma, now.f
        path = solve_ivp(forwards, (start, end), n, args=rates, dense_output=True, **tight)
        gaps.append(((end, start), (path.sol, *rates)))
        n = path.y[:, -1] * spared
    state, fraction = [*spared, *spared, 0], [*spared, *spared, 1]
    for span, args in reversed(gaps):
        state = solve_ivp(backwards, span, state, args=args, **tight).y[:, -1] * fraction
    apart = np.log1p(-state[:2]) @ tumour.cells - state[4]
    exact = np.log1p(-state[2:4]) @ tumour.cells
    return math.exp(apart), math.exp(exact), n.sum() / (state[2:4] @ tumour.cells)


def at_d50(tumour, course):
    return tumour, course.scaled(tumour.dose_for(0.5, course) / course.total_dose)


def poisson_error(tumour, course):
    """In gray, for equal fractions."""
    rates = vars(tumour.sensitivity)

    def excess(dose):
        squares = dose**2 / len(course.doses)
        kills = [rates[f"alpha_{kind}"] * dose + rates[f"beta_{kind}"] * squares for kind in "aq"]
        return np.exp(-np.array(kills)) @ tumour.cells - math.log(2)

    return brentq(excess, 1, 200) - tumour.dose_for(0.5, course)


@pytest.fixture(scope="module")
def large_tumour():
    # The second treatment lets this tumour grow, but at f = 0 it would slowly be cured.
    values = {"mu": 0.3, "gamma": 0.1, "f": 0.7, "n_a": 1e9, "n_q": 2e7, "drug": DRUG}
    return run("notebooks/approximations", **values, **REPOPULATION)


def test_an_error_counts_days_beyond_the_figure(large_tumour):
    assert table_rows(large_tumour, "highest exact TCP") == [["1", "less than 10⁻⁵"]]
    assert table_rows(large_tumour, "error of f = 0")[0][1] == "1"


def test_a_treatment_that_cannot_control_is_named_and_not_drawn(large_tumour):
    caption, rows = large_tumour.figure("older_models")
    assert "second treatment is not drawn" in caption
    assert {row["treatment"] for row in rows} == {"first treatment"}
    assert float(rows[0]["exact"]) < 0.01 < 0.98 < float(rows[-1]["exact"])


def test_the_readers_size_takes_the_place_of_a_near_one(large_tumour):
    sizes = sorted({float(row["cells"]) for row in large_tumour.figure("error_maps")[1]})
    assert sizes[-1] == 1.02e9
    assert all(larger >= 2 * smaller for smaller, larger in pairwise(sizes))


def test_the_drug_enters_the_exact_and_the_poisson_dose(large_tumour):
    def excess(dose):
        survivals = survival(0.487, dose, 35, 0.5, 46), survival(0.155, dose, 35, 0.25, 46)
        return 5e8 * sum(survivals) - math.log(2)

    exact = table_rows(large_tumour, "exact $D_{50}$")[0][0]
    error = table_rows(large_tumour, "error of LQ, Poisson")[1][0]
    printed = in_gray(exact) + in_gray(error)
    assert printed == pytest.approx(brentq(excess, 1, 200), abs=0.055)  # the table's rounding


@pytest.mark.parametrize(
    ("label", "f", "f_later"),
    [("Zaider–Minerbo, naive", 1, 1), ("f = 0", 0, 0), (None, 0.7, 0.9)],
    ids=["one compartment", "every newborn rests", "exact"],
)
def test_each_model_takes_what_it_can_of_the_readers_repopulation(large_tumour, label, f, f_later):
    course = tc.published_schedules()["RTOG 9003 standard"]
    treatment = [tc.Radiation(course), tc.Repopulation(28, mu=0.5, f=f_later), tc.Drug(**DRUG)]
    cells = (1e9, 0) if f == 1 else (5e8, 5e8)
    expected = tc.dose_for_tcp(tc.Model(0.3, 0.1, f, 0, 0), treatment, 0.5, *cells)
    printed = in_gray(table_rows(large_tumour, "exact $D_{50}$")[0][0])
    if label:
        printed += in_gray(table_rows(large_tumour, f"error of {label}")[1][0])
    assert printed == pytest.approx(expected, abs=0.055)


@pytest.fixture(scope="module")
def chapter():
    return run("notebooks/approximations")


def test_the_readers_values_leave_the_three_tumours_alone(chapter, large_tumour):
    start = "|  | the paper's |"
    assert chapter.said.split(start)[1] == large_tumour.said.split(start)[1]


def test_independence_costs_the_papers_tumour_little_on_courses_and_much_at_low_rates(chapter):
    model, gaps = tc.Model(death_a=0, death_q=0), []
    for name in ("RTOG 9003 standard", "CHART", "HYPO-RT-PC 42.7 Gy"):
        course = tc.published_schedules()[name]
        d50 = tc.dose_for_tcp(model, tc.Radiation(course), 0.5, 5e8, 5e8)
        for factor in (1, d50 / course.total_dose):
            case = model, course.end, 5e8, 5e8, tc.Radiation(course.scaled(factor))
            gaps.append(abs(tc.independent_compartments(*case) - tc.tcp(*case)))
    assert chapter.numbers["independence_error_courses"] == pytest.approx(max(gaps), rel=1e-4)
    assert chapter.numbers["independence_error_courses"] < 0.001
    assert chapter.numbers["independence_error_second"] > 0.1


def test_independence_for_the_three_tumours_matches_a_separate_solve(chapter):
    found, sizes = [], []
    for key, (tumour, course, _) in zip(
        ("paper", "prostate", "head_and_neck"), three_tumours().values(), strict=True
    ):
        apart, exact, size = solved_apart(*at_d50(tumour, course))
        assert exact == pytest.approx(0.5, abs=1e-7)
        assert chapter.numbers[f"independence_tcp_{key}"] == pytest.approx(apart, abs=1e-7)
        assert round(course.end / 7) == 7  # weeks
        found.append(apart)
        sizes.append(size)
    assert 0.5 > found[0] > 0.499 > found[1] > 0.45 > found[2]
    assert sizes == sorted(sizes)  # the more that survivors branch, the larger the error
    assert all(0 <= x < 1 for x in for_each_tumour(chapter, "error of independence").values())


def test_independence_errs_through_repopulation_or_small_fractions():
    tumour, course, _ = three_tumours()["head and neck"]
    assert sum(tumour.cells) > 2e6
    assert tumour.repopulation.day == 28
    assert solved_apart(*at_d50(replace(tumour, repopulation=None), course))[0] > 0.49
    tumour, course, _ = three_tumours()["prostate"]
    assert at_d50(tumour, course)[1].doses[0] < 1
    assert solved_apart(*at_d50(replace(tumour, cells=(5e8, 5e8)), course))[0] > 0.499


def test_which_way_the_simple_models_err_on_a_standard_course(chapter):
    poisson = for_each_tumour(chapter, "error of LQ, Poisson")
    naive = for_each_tumour(chapter, "error of Zaider–Minerbo, naive")
    yardstick = for_each_tumour(chapter, "yardstick")
    assert [name for name in CASES[:3] if abs(poisson[name]) < yardstick[name]] == ["the paper's"]
    assert poisson["head and neck"] < 5 * poisson["head and neck, no repopulation"] < 0
    for name, (tumour, course, _) in three_tumours().items():
        assert poisson[name] == pytest.approx(poisson_error(tumour, course), abs=0.006)
        if name != "head and neck":
            assert naive[name] < 0 < poisson[name]
            never_waking = replace(tumour, model=replace(tumour.model, gamma=0))
            assert poisson_error(never_waking, course) < 0


def test_a_short_course_misleads_poisson_only_from_an_all_active_start(chapter):
    short = tc.Schedule([0, 0.25, 0.5, 1, 1.25, 1.5, 2, 2.25, 2.5], [2] * 9)
    errors = []
    for name, (tumour, _, _) in three_tumours().items():
        all_active = replace(tumour, cells=(sum(tumour.cells), 0))
        for label, start in ((name, tumour), (f"{name}, all active", all_active)):
            ((_, printed, _),) = table_rows(chapter, label)
            assert in_gray(printed) == pytest.approx(poisson_error(start, short), abs=0.006)
        errors.append(poisson_error(all_active, short))
        assert errors[-1] < -0.5 < poisson_error(tumour, short) < 0.5
        none_rests = replace(all_active, model=replace(tumour.model, f=1))
        assert abs(poisson_error(none_rests, short)) < 0.5
    assert errors[2] > -1 > -3 > max(errors[:2])


def test_one_compartment_needs_a_fitted_rate(chapter):
    naive, fitted = (
        map(float, table_rows(chapter, f"error of Zaider–Minerbo, {rate}")[0])
        for rate in ("naive", "fitted")
    )
    assert max(fitted) < 0.03 < 0.9 < min(naive)


def test_both_compartments_are_empty_less_often_early_and_more_often_late(chapter):
    (early,), (late,) = table_rows(chapter, "4"), table_rows(chapter, "30")
    assert float(early[0]) < float(early[1])
    assert float(late[0]) > float(late[1])
