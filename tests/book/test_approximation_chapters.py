"""What Chapter 7 computes, against closed forms."""

import csv
import io
import math
from itertools import pairwise

import pytest
from books import results, spoken
from kernel import run
from scipy.optimize import brentq

import tcp_core as tc
from tcp_book import _records as records

pytestmark = pytest.mark.slow

DRUG = {"days": [0, 7], "half_life": 2, "death_a": 0.5, "death_q": 0.25}


def executed(name, **values):
    return run(f"notebooks/{name}", **values)


def figure(notebook, name):
    """Its caption, and the rows of its data."""
    (found,) = (r for r in map(records.of, records.outputs(notebook)) if r.get("figure") == name)
    return found["caption"], list(csv.DictReader(io.StringIO(found["csv"])))


def table_rows(notebook, label):
    lines = [line for line in spoken(notebook).splitlines() if line.startswith(f"| {label} |")]
    return [line.strip("| ").split(" | ")[1:] for line in lines]


def survival(alpha, dose, fractions, drug_death, end):
    """One cell's chance to survive equal fractions with β = 0.055, and DRUG until day ``end``."""
    decay = math.log(2) / DRUG["half_life"]
    exposure = sum(-math.expm1(-decay * (end - day)) / decay for day in DRUG["days"])
    return math.exp(-alpha * dose - 0.055 * dose**2 / fractions - drug_death * exposure)


@pytest.fixture(scope="module")
def large_tumour():
    # The second treatment lets this tumour grow, but at f = 0 it would slowly be cured.
    return executed("approximations", mu=0.3, gamma=0.1, f=0.7, n_a=1e9, n_q=2e7, drug=DRUG)


def test_an_error_counts_days_beyond_the_figure(large_tumour):
    assert table_rows(large_tumour, "highest exact TCP") == [["1", "less than 10⁻⁵"]]
    assert table_rows(large_tumour, "error of f = 0")[0][1] == "1"


def test_a_treatment_that_cannot_control_is_named_and_not_drawn(large_tumour):
    caption, rows = figure(large_tumour, "older_models")
    assert "second treatment is not drawn" in caption
    assert {row["treatment"] for row in rows} == {"first treatment"}
    assert float(rows[0]["exact"]) < 0.01 < 0.98 < float(rows[-1]["exact"])


def test_the_readers_size_takes_the_place_of_a_near_one(large_tumour):
    sizes = sorted({float(row["cells"]) for row in figure(large_tumour, "error_maps")[1]})
    assert sizes[-1] == 1.02e9
    assert all(larger >= 2 * smaller for smaller, larger in pairwise(sizes))


def test_the_drug_enters_the_exact_and_the_poisson_dose(large_tumour):
    def excess(dose):
        survivals = survival(0.487, dose, 35, 0.5, 46), survival(0.155, dose, 35, 0.25, 46)
        return 5e8 * sum(survivals) - math.log(2)

    (exact, *_), (error, *_) = (
        table_rows(large_tumour, label)[-1] for label in ("exact $D_{50}$", "error of LQ, Poisson")
    )
    printed = sum(float(text.removesuffix(" Gy").replace("−", "-")) for text in (exact, error))
    assert printed == pytest.approx(brentq(excess, 1, 200), abs=0.055)  # the table's rounding


def test_independence_costs_little_on_courses_and_much_at_low_rates(default_build):
    numbers = results(default_build)["chapters"]["approximations"]["numbers"]
    model, gaps = tc.Model(death_a=0, death_q=0), []
    for name in ("RTOG 9003 standard", "CHART", "HYPO-RT-PC 42.7 Gy"):
        course = tc.published_schedules()[name]
        d50 = tc.dose_for_tcp(model, tc.Radiation(course), 0.5, 5e8, 5e8)
        for factor in (1, d50 / course.total_dose):
            case = model, course.end, 5e8, 5e8, tc.Radiation(course.scaled(factor))
            gaps.append(abs(tc.independent_compartments(*case) - tc.tcp(*case)))
    assert numbers["independence_error_courses"] == pytest.approx(max(gaps), rel=1e-4)
    assert numbers["independence_error_courses"] < 0.001
    assert numbers["independence_error_second"] > 0.1
