"""What Chapter 10 computes, against known values, closed forms and a solver of our own."""

import math
import re
import sys
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from books import RERUNS, call, spoken
from kernel import run
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

import tcp_core as tc
from tcp_book import _records as records
from tcp_book._markup import plain
from tcp_book.course import Tumour
from tcp_book.parameters.review import review
from tcp_book.parameters.table import check

LUNG = RERUNS / "lung_plan.txt"
DAYS = [0, 2, 4, 7, 9, 11, 14, 16]
DRUG = {"days": [0, 3, 12], "half_life": 0.5, "death_a": 0.4, "death_q": 0.9}
SMALL = {"course_n_a": 300, "course_n_q": 200, "drug": DRUG}
LATE = 60  # a day by which the drug has worn off
LABELS = [r"_a | $\b$ <b>", "*c* [d](e) $"]


def executed(**values):
    typed = {name: values[name] for name in ["schedule"] if isinstance(values.get(name), str)}
    return run("notebooks/comparison", **check(values) | typed)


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
    assert f"| {total:.4g} in 30 |" in spoken(lung)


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


def tables(notebook):
    """Each table of the answer, as a list of rows."""
    found = []
    for name, quote in records.quotes(notebook).items():
        if name.startswith("comparison_table"):
            header, _, *rows = (line[2:-2].split(" | ") for line in quote.splitlines())
            found.append([dict(zip(header, row, strict=True)) for row in rows])
    return found


def test_a_drug_enters_every_step(drugged):
    numbers, week = drugged.numbers, [0, 1, 2, 3, 4]
    fortnight = [*week, 7, 8, 9, 10, 11]
    assert numbers["schedule_tcp"] == pytest.approx(solved(week, 4, 4), rel=1e-7)
    assert numbers["compared_tcp_2"] == pytest.approx(solved(fortnight, 2, 11), rel=1e-7)
    enough = (20 - numbers["compared_dose_to_spare_2"]) / 10
    assert solved(fortnight, enough, 11) == pytest.approx(0.95, rel=1e-7)

    size = brentq(lambda d: 7 * d * (1 + 0.7 * d / 2) - 14 * (1 + 2.8 / 2), 0, 10)
    assert numbers["compared_same_bed_tcp_2"] == pytest.approx(solved(fortnight, size, 11))
    _, curves = drugged.figure("tcp_by_fractions")
    (ten,) = (x for x in curves if (x["tumour"], x["fractions"]) == ("this tumour", "10"))
    assert math.exp(float(ten["ln TCP"])) == pytest.approx(solved(fortnight, size, LATE))

    moved = {x["input"]: x for x in drugged.figure("uncertainty")[1] if x["course"] == "5x4"}
    weaker = solved(week, 4, LATE, beta_q=0.055 / 3)
    assert float(moved["β of quiescent cells"]["TCP, divided"]) == pytest.approx(weaker, abs=1e-6)
    doubled = float(moved["strength of the drug"]["TCP, multiplied"])
    assert doubled == pytest.approx(solved(week, 4, LATE, strength=2), abs=1e-6)
    lowest = min(float(row["TCP, divided"]) for row in moved.values())
    assert f"ranges from {lowest:.3g} to" in records.quotes(drugged)["comparison_headline"]


def test_with_a_drug_the_answer_is_the_eventual_tcp_and_its_dose_to_spare(drugged):
    week, first = [0, 1, 2, 3, 4], tables(drugged)[0][0]
    assert float(first["eventual TCP"]) == pytest.approx(solved(week, 4, LATE), abs=5e-4)
    needed = brentq(lambda total: solved(week, total / 5, LATE) - 0.95, 10, 40, xtol=1e-3)
    assert float(first["Gy to spare"].replace("−", "-")) == pytest.approx(20 - needed, abs=0.051)


def test_other_deaths_do_not_put_a_short_course_first():
    deaths = {"course_death_a": 0.03, "course_death_q": 0.01}
    answer = executed(mu=0.1, **deaths, schedule="35x2", compare="20x3")
    assert [row["eventual TCP"] for row in tables(answer)[0]] == ["0.725", "0.684"]


def test_courses_with_the_same_tcp_are_compared_by_dose_and_keep_their_order(lung):
    prescribed, by_mean, by_maximum = tables(lung)
    assert [row["final TCP"] for row in prescribed] == ["above 0.999", "above 0.999", "0.016"]
    assert [row["Gy added"] for row in by_maximum] == ["+0.0", "+0.9", "+40.3"]
    assert [row["course"] for row in by_mean] == ["Your schedule", "Comparison 1", "30x2"]
    quotes = records.quotes(lung)
    assert "tell Your schedule and Comparison 1 apart" in quotes["comparison_ties"]
    assert f"are +{lung.numbers['schedule_dose_to_spare']:.1f} and" in quotes["comparison_ties"]
    assert "and 30x2 apart" in quotes["comparison_ties_0"]
    assert "reverse" not in quotes["comparison_headline"]


def test_what_the_prose_says_of_the_three_tumours(lung):
    rows = re.findall(r"(?m)^\| (?:the paper's|prostate|head and neck) \| (.*) \|$", lung.said)
    paper, prostate, head = ([*map(float, row.split(" | "))] for row in rows)
    assert paper[0] < 3
    assert paper[1:3] == [1, 60]
    assert prostate[2] == 60
    assert prostate[3] <= 5
    assert head[1] > 2 * head[2]
    leading = re.findall(r"the (. of \w+) cells \(", lung.said)
    assert len(set(leading)) == 3
    assert all(words[0] in "αβ" for words in leading)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_the_answer_alone_and_a_script_gets_its_keys(tmp_path):
    command = ["tcp-book", "run", "comparison", "-p", "schedule", "5x10"]
    command += ["-p", "compare", "8x7.5, 25*2 + 5*3, 30x2"]
    piped = call(*command, cwd=tmp_path).stdout
    script = f"import pty; pty.spawn({command})"
    seen = call(sys.executable, "-c", script, cwd=tmp_path, COLUMNS="80").stdout
    answer = seen[seen.index("As prescribed") :]
    assert "  compared_tcp_3 = " in piped
    assert "compared_" not in seen
    assert answer.split() == piped[piped.index("As prescribed") :].split()
    assert max(map(len, answer.splitlines())) <= 80
    names = re.findall(r"(?m)^(.+?)  +[\d.]+ in \d", answer)
    assert names == ["5x10", "8x7.5", "25*2 + 5*3", "30x2"] * 2
    saved = nbformat.read(tmp_path / "_build/notebooks/comparison.ipynb", 4)
    assert [*records.summary(saved)["parameters"]["compare"]] == names[1:4]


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
        assert plain(label) in quotes["comparison_table_0"]
        assert label not in spoken(drugged)
    assert {row["course"] for row in drugged.figure("tcp_by_cost")[1]} > {*LABELS}


def test_the_answer_names_in_words_the_defaults_that_remain(lung, drugged):
    assert "cycle and the numbers of cells." in records.quotes(lung)["comparison_headline"]
    assert "and the rates of the cell cycle." in records.quotes(drugged)["comparison_headline"]
    assert "some of the radio" in Tumour.of({"alpha_a": 0.3}).illustrative()
    assert "`" not in "".join(records.quotes(lung).values())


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
        review(check({"dvh": {"doses": [5], "volumes": [1], "prescription": 50}}))
