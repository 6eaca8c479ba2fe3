"""What Chapters 6 and 9 print for a reader's tumour, against closed forms."""

import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from kernel import run
from scipy.optimize import brentq

import tcp_core as tc
from tcp_book import _records as records
from tcp_book.course import three_tumours

pytestmark = pytest.mark.slow

DRUG = {"days": [0, 7], "half_life": 2, "death_a": 0.5, "death_q": 0.25}
THREE = three_tumours()
PAPER, PROSTATE, NECK = range(3)  # columns of a table


def executed(name, **values):
    return run(f"notebooks/{name}", **values)


def column(notebook, figure, heading):
    return [float(row[heading]) for row in notebook.figure(figure)[1]]


def tables(notebook):
    """Each table of the three tumours, as rows of numbers."""
    found = []
    for output in records.outputs(notebook):
        if records.of(output).get("prose") and "| the paper's |" in records.markdown(output):
            rows = [line.split("|")[2:-1] for line in records.markdown(output).splitlines()[2:]]
            found.append([[number_in(cell) for cell in row] for row in rows])
    return found


def number_in(text):
    return float(re.search(r"-?[\d.]+", text.replace("−", "-"))[0])


def test_cells_that_neither_divide_nor_wake_follow_the_binomial_formula():
    notebook = executed("schedules", mu=0, gamma=0, runs=100)
    survivals = [math.exp(-35 * (2 * alpha + 4 * 0.055)) for alpha in (0.487, 0.155)]
    binomial = math.exp(sum(5e8 * math.log1p(-survival) for survival in survivals))
    summary = records.summary(notebook)
    assert summary["numbers"]["course_final_tcp"] == pytest.approx(binomial, rel=1e-9)
    assert summary["numbers"]["course_d50_span_stable_mix"] == 0
    headline = records.quotes(notebook)["course_headline"]
    assert "even dose" in headline
    assert "stand in for the radiosensitivities, some of the rates" in headline
    pauses = column(notebook, "interruption", "without repopulation, sensitivities as given (Gy)")
    assert set(pauses) == {0}
    assert {"courses", "course_check", "interruption", "dose_response", "drug"} <= {
        *summary["figures"]
    }


def test_a_drug_multiplies_the_survival_of_cells_that_neither_divide_nor_wake():
    drug = {"days": [1, 9], "half_life": 2, "death_a": 0, "death_q": 0.3}
    tumour = {"mu": 0, "gamma": 0, "course_n_a": 0, "course_n_q": 1000}
    notebook = executed("schedules", **tumour, drug=drug, schedule="5x4", alpha_beta=4, runs=100)
    whole_dose = 0.3 * 2 / math.log(2)  # the integral of one dose's death rate
    by_day_4 = whole_dose * (1 - 2 ** (-3 / 2))
    numbers = records.summary(notebook)["numbers"]
    for key, killed in (("course_final_tcp", by_day_4), ("course_eventual_tcp", 2 * whole_dose)):
        survival = math.exp(-5 * (4 * 0.155 + 16 * 0.055) - killed)
        assert numbers[key] == pytest.approx((1 - survival) ** 1000, rel=1e-9)
    assert "a BED of 40.0 Gy and an EQD2 of 26.7 Gy" in notebook.said


def pure_birth_d50(pause, late_mu):
    """35 weekday fractions with α = 0.5 and β = 0. μ is 0.3 until day 21, and then ``late_mu``."""
    days = [7 * (i // 5) + i % 5 + (pause if i >= 17 else 0) for i in range(35)]
    births = [0.3 * min(day, 21) + late_mu * max(day - 21, 0) for day in [0, *days]]

    def log_tcp(dose):
        y = 1.0
        for before, after in reversed(list(pairwise(births))):
            y *= math.exp(-0.5 * dose / 35)
            y = 1 / (1 + (1 / y - 1) * math.exp(before - after))  # the logistic equation, solved
        return 5e8 * math.log1p(-y)

    return brentq(lambda dose: log_tcp(dose) - math.log(0.5), 10, 500)


def test_a_pause_costs_the_regrowth_of_one_compartment():
    tumour = {"mu": 0.3, "f": 1, "course_n_q": 0, "alpha_a": 0.5, "beta_a": 0}
    notebook = executed("schedules", **tumour, runs=100)
    pauses = column(notebook, "interruption", "pause (days)")
    # The illustrative repopulation must speed up even this fast tumour.
    for case, mu in (("without", 0.3), ("with", 0.6)):
        heading = f"{case} repopulation, sensitivities as given (Gy)"
        expected = [pure_birth_d50(pause, mu) - pure_birth_d50(0, mu) for pause in pauses]
        assert column(notebook, "interruption", heading) == pytest.approx(expected, abs=1e-4)
        doses = [pure_birth_d50(pause, mu) for pause in pauses]
        assert column(notebook, "interruption", f"D50 {heading}") == pytest.approx(doses)


@pytest.fixture(scope="module")
def own_courses():
    # The tables of the three tumours must not follow these values.
    return executed("schedules", schedule="30x2", compare="a|b=5x7", mu=0, gamma=0, runs=100)


def test_the_headline_is_short_and_other_courses_get_a_table(own_courses):
    quotes = records.quotes(own_courses)
    assert quotes["course_headline"].startswith("**30x2**: 30 fractions")
    assert len(quotes["course_headline"].split()) < 75
    lineages = sum(5e8 * math.exp(-35 * alpha - 245 * 0.055) for alpha in (0.487, 0.155))
    assert f"| a\\|b | {math.exp(-lineages):.3g} |" in quotes["course_table"]


def test_patients_flatten_all_three_curves(own_courses):
    *_, one, many = tables(own_courses)[0]
    assert all(average < alone / 2 for alone, average in zip(one, many, strict=True))


def test_time_helps_the_papers_tumour_and_harms_the_head_and_neck(own_courses):
    steady, pause, faster, later_pause = tables(own_courses)[1]
    assert faster[PAPER] < steady[PAPER] - 5
    assert pause[PAPER] < 0 <= pause[PROSTATE] < pause[NECK]
    assert faster[NECK] > steady[NECK] + 5
    assert 0.6 < later_pause[NECK] / 7 < 0.8


def test_the_gains_from_time_need_kinds_that_survive_a_fraction_unequally():
    def pause_cost(tumour, course):
        return tumour.dose_for(0.5, course.with_break(17, 7)) - tumour.dose_for(0.5, course)

    paper, course, _ = THREE["the paper's"]
    alike = replace(paper, sensitivity=tc.Sensitivity(0.155, 0.055, 0.155, 0.055))
    assert alike.repopulating().dose_for(0.5, course) > alike.dose_for(0.5, course)
    assert pause_cost(alike, course) > 0
    prostate, course, _ = THREE["prostate"]
    assert pause_cost(replace(prostate, cells=paper.cells), course) < -0.3


def test_the_better_drug_depends_on_the_tumour(own_courses):
    active, quiescent = tables(own_courses)[2]
    assert active[PAPER] < 1
    assert all(quiescent[tumour] > 4 * active[tumour] for tumour in (PAPER, PROSTATE))
    assert active[NECK] > max(2 * quiescent[NECK], 5)


def test_it_is_repopulation_that_favours_the_drug_for_active_cells():
    neck, course, _ = THREE["head and neck"]
    assert tc.stable_mix(replace(neck.model, **neck.repopulation.changes())) > 0.8
    drugs = (tc.Drug(range(0, 47, 7), math.log(2), *rates) for rates in ((1, 0), (0, 1)))
    active, quiescent = (
        replace(neck, repopulation=None, drug=drug).dose_for(0.5, course) for drug in drugs
    )
    assert quiescent < active


def survival(alpha, dose, fractions, drug_death, end):
    """One cell's chance to survive equal fractions with β = 0.055, and DRUG until day ``end``."""
    decay = math.log(2) / DRUG["half_life"]
    exposure = sum(-math.expm1(-decay * (end - day)) / decay for day in DRUG["days"])
    return math.exp(-alpha * dose - 0.055 * dose**2 / fractions - drug_death * exposure)


@pytest.fixture(scope="module")
def own_plan():
    # With no division the stable mix is all active, and the binomial formula is exact.
    dvh = {"doses": [18, 22], "volumes": [0.1, 0.9], "volume": 20}
    return executed("uneven_dose", mu=0, dvh=dvh, schedule="10x2", cell_density=1e6, drug=DRUG)


def test_a_plan_uses_the_drug_and_the_cell_density(own_plan):
    risks = [
        -2e7 * share * math.log1p(-survival(0.487, dose, 10, 0.5, 11))
        for dose, share in ((18, 0.1), (22, 0.9))
    ]
    found = records.summary(own_plan)["numbers"]["plan_tcp"]
    assert math.log(found) == pytest.approx(-sum(risks), rel=1e-6)
    coldest = own_plan.figure("plan_risk")[1][0]
    assert float(coldest["risk at or below (%)"]) == pytest.approx(100 * risks[0] / sum(risks))


def test_the_headline_says_what_it_rests_on(own_plan):
    headline = records.quotes(own_plan)["plan_headline"]
    assert "with your drug" in headline
    assert "radiosensitivities" in headline
    assert "`" not in headline
    assert len(headline.split()) < 75


def test_no_made_up_slice_stands_beside_a_readers_histogram(own_plan):
    caption, rows = own_plan.figure("plan_dose")
    assert caption.startswith("The DVH of your plan")
    assert [float(row["total dose (Gy)"]) for row in rows] == [18, 22]


def test_a_small_deep_spot_spares_only_the_prostate_and_patients_soften_it(own_plan):
    one, one_spotted, many, many_spotted = np.array(tables(own_plan)[0])
    alone, averaged = one - one_spotted, many - many_spotted
    assert one_spotted[PAPER] < 0.1
    assert max(alone[PROSTATE], averaged[PROSTATE]) < 0.02
    assert all(0.2 < averaged[tumour] < alone[tumour] for tumour in (PAPER, NECK))


def test_the_shortcuts_err_as_the_text_says(own_plan):
    mean, geud, poisson = tables(own_plan)[1]
    assert max(mean) < 0
    assert max(-mean[PROSTATE], abs(geud[PROSTATE])) < 0.5
    assert max(geud[PAPER], geud[NECK]) < 0 < geud[PROSTATE]  # so no exponent suits all
    assert poisson[NECK] < 0 < min(poisson[PAPER], poisson[PROSTATE])


@pytest.mark.parametrize("name", THREE)
def test_risk_is_about_exponential_in_depth_and_steeper_for_more_cells(name):
    tumour, course, _ = THREE[name]

    def rises(tumour):
        doses = tumour.dose_for(0.95, course) * np.array([1, 0.9, 0.8, 0.7])
        return np.diff([math.log(-tumour.log_tcp(course, tc.DVH([dose]))) for dose in doses])

    assert rises(tumour) == pytest.approx(rises(tumour).mean(), rel=0.15)
    assert all(rises(replace(tumour, cells=(1e11, 1e11))) > rises(tumour))
