"""What Chapters 6 and 9 print for a reader's tumour, against closed forms."""

import csv
import io
import math
from itertools import pairwise

import pytest
from books import spoken
from kernel import run
from scipy.optimize import brentq

from tcp_book import _records as records

pytestmark = pytest.mark.slow

DRUG = {"days": [0, 7], "half_life": 2, "death_a": 0.5, "death_q": 0.25}


def executed(name, **values):
    return run(f"notebooks/{name}", **values)


def column(notebook, figure, heading):
    found = map(records.of, records.outputs(notebook))
    (text,) = (record["csv"] for record in found if record.get("figure") == figure)
    return [float(row[heading]) for row in csv.DictReader(io.StringIO(text))]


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
    assert "a BED of 40.0 Gy and an EQD2 of 26.7 Gy" in spoken(notebook)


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
    assert "`mu`" not in headline


def test_no_made_up_slice_stands_beside_a_readers_histogram(own_plan):
    caption, rows = own_plan.figure("plan_dose")
    assert caption.startswith("The DVH of your plan")
    assert [float(row["total dose (Gy)"]) for row in rows] == [18, 22]
