"""What Chapter 10 computes, against known values, closed forms and a solver of our own."""

import csv
import io
import math
from itertools import pairwise

import numpy as np
import pytest
from books import RERUNS, spoken
from kernel import run
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

import tcp_core as tc
from tcp_book import _records as records
from tcp_book._markup import plain
from tcp_book.course import Tumour, reference_course
from tcp_book.parameters.table import check

LUNG = RERUNS / "lung_plan.txt"
DAYS = [0, 2, 4, 7, 9, 11, 14, 16]
DRUG = {"days": [0, 3, 12], "half_life": 0.5, "death_a": 0.4, "death_q": 0.9}
SMALL = {"course_n_a": 300, "course_n_q": 200, "drug": DRUG}
LABELS = [r"_a | $\b$ <b>", "*c* [d](e) $"]


def executed(**values):
    return run("notebooks/comparison", **check(values))


def figure_rows(notebook, name):
    found = map(records.of, records.outputs(notebook))
    (text,) = (record["csv"] for record in found if record.get("figure") == name)
    return list(csv.DictReader(io.StringIO(text)))


def solved(days, dose, end, death=0.0, beta_q=0.055, strength=1):
    """The TCP of SMALL on day ``end``, from SciPy and the chances that a lineage has ended."""

    def slope(t, x, doses_so_far):
        level = strength * sum(2 ** ((day - t) / DRUG["half_life"]) for day in doses_so_far)
        death_a, death_q = (death + level * DRUG[key] for key in ("death_a", "death_q"))
        a, q = x
        return [
            -0.065 * (((a + q) / 2) ** 2 - a) - death_a * (1 - a),
            -0.047 * (a - q) - death_q * (1 - q),
        ]

    survival = np.exp(-np.array([0.487, 0.155]) * dose - np.array([0.055, beta_q]) * dose**2)
    ended = np.zeros(2)
    stops = sorted({t for t in [0, *days, *DRUG["days"], end] if t <= end}, reverse=True)
    for later, earlier in pairwise([*stops, 0]):
        if later in days:
            ended = 1 - survival * (1 - ended)
        taken = [day for day in DRUG["days"] if day <= earlier]
        options = {"method": "DOP853", "args": (taken,), "rtol": 1e-12, "atol": 1e-14}
        ended = solve_ivp(slope, (later, earlier), ended, **options).y[:, -1]
    return ended[0] ** 300 * ended[1] ** 200


@pytest.fixture(scope="module")
def lung():
    return executed(
        dvh=LUNG,
        structure="PTV",
        organ="Lungs-GTV",
        schedule={"days": DAYS[:5], "doses": [10] * 5},
        compare=[{"days": DAYS, "doses": [7.5] * 8}, "30x2"],
    )


@pytest.fixture(scope="module")
def drugged():
    compare = dict(zip(LABELS, ["3x5", "10x2"], strict=True))
    return executed(**SMALL, schedule="5x4", compare=compare, sparing=0.7, organ_alpha_beta=2)


def test_a_plan_is_rescaled_to_each_course(lung):
    numbers = records.summary(lung)["numbers"]
    tcps = [numbers[key] for key in ("schedule_tcp", "compared_tcp_1", "compared_tcp_2")]
    assert tcps == pytest.approx([0.99999977, 0.99999956, 0.01602568], abs=5e-9)
    table = records.quotes(lung)["comparison_table"]
    assert all(f"| {text} |" in table for text in ("0.99999977", "0.99999956", "0.016"))


def test_the_dose_that_is_lacking_brings_the_plan_to_the_target(lung):
    total = 60 - records.summary(lung)["numbers"]["compared_dose_to_spare_2"]
    course = tc.Radiation(tc.Schedule.regular(30, total / 30))
    plan = tc.DVH.read(LUNG, "PTV").scaled(total / 50)
    found = tc.plan_tcp(tc.Model(death_a=0, death_q=0), course, plan, 5e8, 5e8)
    assert found.tcp == pytest.approx(0.95, abs=1e-8)


def test_an_organs_mean_and_near_maximum_bed_are_each_held_equal(lung):
    organ, numbers = tc.DVH.read(LUNG, "Lungs-GTV"), records.summary(lung)["numbers"]
    d2 = max(dose for dose in organ.doses if organ.shares[organ.doses >= dose].sum() > 0.02)

    def bed(planned, total, fractions):
        dose = planned * total / 50
        return dose * (1 + dose / fractions / 3)

    def mean(total, fractions):
        return organ.shares @ bed(organ.doses, total, fractions)

    assert numbers["compared_bed_2"] == pytest.approx(mean(60, 30))
    assert numbers["compared_near_max_bed_2"] == pytest.approx(bed(d2, 60, 30))
    assert mean(numbers["compared_same_bed_dose_1"], 8) == pytest.approx(mean(50, 5))
    assert mean(numbers["compared_same_bed_dose_2"], 30) == pytest.approx(mean(50, 5))
    total = brentq(lambda total: bed(d2, total, 30) - bed(d2, 50, 5), 1, 500)
    assert f"| {total:.1f} |" in spoken(lung)


def test_the_classical_number_of_fractions_is_near_the_exact_one(lung):
    def log_survivors(number, rho):
        size = brentq(lambda d: number * 0.7 * d * (1 + 0.7 * d / 3) - 61.6, 0, 100)
        return rho * number - number * (0.3 * size + 0.03 * size**2)

    rows = spoken(lung).split("by the exact TCP |\n")[1].splitlines()[1:5]
    for row in rows:
        doubling, formula, exact = map(float, row.strip("|").split("|"))
        least = minimize_scalar(log_survivors, bounds=(1, 100), args=(math.log(2) / doubling,))
        assert formula == pytest.approx(least.x, abs=0.006)
        assert abs(exact - formula) < 2
    assert len(rows) == 4


def test_a_drug_enters_every_step(drugged):
    numbers, week = records.summary(drugged)["numbers"], [0, 1, 2, 3, 4]
    fortnight = [*week, 7, 8, 9, 10, 11]
    assert numbers["schedule_tcp"] == pytest.approx(solved(week, 4, 4), rel=1e-7)
    assert numbers["compared_tcp_2"] == pytest.approx(solved(fortnight, 2, 11), rel=1e-7)
    enough = (20 - numbers["compared_dose_to_spare_2"]) / 10
    assert solved(fortnight, enough, 11) == pytest.approx(0.95, rel=1e-7)

    size = brentq(lambda d: 7 * d * (1 + 0.7 * d / 2) - 14 * (1 + 2.8 / 2), 0, 10)
    fair = solved(fortnight, size, 11)
    assert numbers["compared_same_bed_tcp_2"] == pytest.approx(fair, rel=1e-7)
    curves = figure_rows(drugged, "tcp_by_fractions")
    (ten,) = (x for x in curves if (x["tumour"], x["fractions"]) == ("without repopulation", "10"))
    assert math.exp(float(ten["ln TCP"])) == pytest.approx(fair, rel=1e-7)

    moved = {
        row["change"]: float(row["TCP of A as prescribed"])
        for row in figure_rows(drugged, "uncertainty")
    }
    assert moved["beta_q ÷ 3"] == pytest.approx(solved(week, 4, 4, beta_q=0.055 / 3), abs=1e-6)
    assert moved["drug × 2"] == pytest.approx(solved(week, 4, 4, strength=2), abs=1e-6)
    headline = records.quotes(drugged)["comparison_headline"]
    assert f"ranges from {min(moved.values()):.3g} to" in headline


def test_a_drug_that_outlasts_a_course_is_counted_on_a_later_day(drugged):
    header, _, first, *_ = records.quotes(drugged)["comparison_table"].splitlines()
    shown = dict(zip(header.split(" | "), first.split(" | "), strict=True))
    assert float(shown["day 43"]) == pytest.approx(solved([0, 1, 2, 3, 4], 4, 43), abs=5e-4)


@pytest.mark.parametrize("death", [0, 0.01])
def test_the_eventual_tcp_under_a_drug(death):
    tumour = Tumour.of(SMALL | {"course_death_a": death, "course_death_q": death})
    expected = solved([0, 1, 2], 4, 3000, death)
    assert tumour.eventual_tcp(tc.Schedule.regular(3, 4)) == pytest.approx(expected, rel=1e-7)
    assert expected > 1.1 * solved([0, 1, 2], 4, 2, death)


def test_a_readers_labels_stay_text(drugged):
    quotes = records.quotes(drugged)
    for label in LABELS:
        assert plain(label) in quotes["comparison_table"]
        assert plain(label) in quotes["comparison_headline"]
        assert label not in spoken(drugged)
    assert {row["course"] for row in figure_rows(drugged, "tcp_by_cost")} > {*LABELS}


def test_a_headline_names_the_defaults_that_remain(lung, drugged):
    assert "`f`, `course_n_a`" in records.quotes(lung)["comparison_headline"]
    assert "`gamma`, `f`. The default" in records.quotes(drugged)["comparison_headline"]
    own = Tumour.of({"alpha_a": 0.3, "beta_a": 0.03, "alpha_q": 0.3, "beta_q": 0.03})
    assert "`mu`" in own.illustrative()
    assert "prostate" not in own.illustrative()


def test_a_rate_moves_both_before_and_after_repopulation():
    tumour = Tumour.of({"repopulation_day": 28, "repopulation_mu": 0.3, "repopulation_f": 0.9})
    moved = tumour.variants()
    assert (moved["mu"][1].model.mu, moved["mu"][1].repopulation.mu) == (0.13, 0.6)
    assert (moved["f"][1].model.f, moved["f"][1].repopulation.f) == (0.75, 1)
    assert moved["repopulation_day"][1].repopulation.day == 35
    assert not moved.keys() & {"drug", "repair_half_time", "course_death_a"}


def test_no_dose_is_enough_for_a_plan_that_misses_part_of_the_tumour():
    plan = tc.DVH([0, 90], [1, 99])
    assert Tumour.of({}).dose_for(0.95, tc.Schedule.regular(5, 10), plan) == math.inf


def test_a_plan_far_from_its_own_prescription_is_doubted_without_a_schedule():
    with pytest.warns(tc.InputWarning, match="far from"):
        reference_course(None, {"doses": [5], "volumes": [1], "prescription": 50})
