"""A reader's courses, plan, organ and drug, from the command line to their standard form."""

import json
import math

import numpy as np
import pytest
from books import export, write

import tcp_core as tc
from tcp_book import UsageError
from tcp_book.parameters import doubts, plans
from tcp_book.parameters import file as parameter_file
from tcp_book.parameters.review import review
from tcp_book.parameters.table import DEFAULTS, check

PLAN = {"doses": [60, 70], "volumes": [1, 3], "volume": 40}


def checked(**given):
    """The standard form, which must pass through the check unchanged, and the warnings."""
    with doubts.collected() as found:
        values = check(given)
        review(DEFAULTS | values)
    assert check(json.loads(json.dumps(values))) == values
    return values, [str(doubt) for doubt in found]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = export("Met").replace("Dose [Gy]: 60.0", "Dose [Gy]: 69.5")
    files = {"plan.txt": plan, "twice.txt": plan.replace("Surname cord", "Met")}
    return write(tmp_path, files | {"Surname.csv": "day,dose\n0,24\n"})


@pytest.mark.parametrize("line", ["Met #2", "Met #2  # the second one", "'Met #2'"])
def test_a_numbered_structure_is_read_whole_from_a_file(folder, line):
    write(folder, {"p.yml": f"dvh: twice.txt\nstructure: {line}\norgan: {line}\nschedule: 35x2"})
    with doubts.collected() as found:
        values = parameter_file.read(folder / "p.yml")
    assert (values["structure"], values["organ"]["name"], found) == ("Met #2", "Met #2", [])


@pytest.mark.parametrize(("comment", "warned"), [("# the target", False), ("#boost", True)])
def test_a_comment_that_might_be_part_of_a_name_is_warned_of(folder, comment, warned):
    write(folder, {"p.yml": f"dvh: plan.txt\nstructure: Met {comment}\nschedule: 35x2"})
    with doubts.collected() as found:
        assert parameter_file.read(folder / "p.yml")["structure"] == "Met"
    assert any("taken as a comment" in str(doubt) for doubt in found) == warned


@pytest.mark.parametrize(
    ("text", "totals"),
    [
        ("8x7.5, 30x2", {"8x7.5": 60, "30x2": 60}),
        (
            "Short = 5x10, Surname.csv, One=Surname.csv",
            {"Short": 50, "Comparison 1": 24, "One": 24},
        ),
        ("{Boost: 25x2 + 5x3, Fast: CHART}", {"Boost": 65, "Fast": 54}),
        ("[{Boost: 25x2 + 5x3}, 5x10]", {"Boost": 65, "5x10": 50}),
    ],
)
def test_courses_take_the_readers_names_and_never_a_files(folder, text, totals):
    values, _ = checked(compare=text)
    assert {name: sum(course["doses"]) for name, course in values["compare"].items()} == totals
    write(folder, {"p.yml": f"compare: {text}"})
    assert parameter_file.read(folder / "p.yml") == values


def test_a_plan_is_used_as_it_stands_with_a_warning_if_the_total_differs(folder):
    plan = {"dvh": "plan.txt", "structure": "Met"}
    own, silent = checked(**plan, schedule="35x2")
    other, (warning,) = checked(**plan, schedule="33x2")
    assert (own["dvh"], silent) == (other["dvh"], [])
    assert "prescription of 70 Gy, but the schedule's total is 66 Gy" in warning


def test_a_plan_that_states_no_course_asks_for_one():
    (warning,) = checked(dvh=PLAN)[1]
    assert "Give schedule, as shorthand such as 30x2" in warning


def test_cell_density_fills_the_structure_in_the_stable_mix():
    values, _ = checked(dvh=PLAN, cell_density="1e7", mu=0.1, gamma=0.1, f=0.5)
    # The mean equations are then [[0, γ], [μ, −γ]], whose leading eigenvector is the golden ratio.
    assert values["course_n_a"] + values["course_n_q"] == 4e8
    assert values["course_n_a"] / values["course_n_q"] == pytest.approx((1 + math.sqrt(5)) / 2)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"dvh": PLAN, "cell_density": 1e7, "course_n_a": 5e8}, "both set the number of cells"),
        ({"cell_density": 1e7}, "cell_density needs dvh"),
        ({"dvh": PLAN | {"volume": None}, "cell_density": 1e7}, "volume in cm³"),
        ({"dvh": PLAN, "cell_density": 1e10}, "gives 4e\\+11 cells"),
        ({"organ": "Lung"}, "organ needs dvh"),
        ({"drug": "{days: [0], half_life: 1}"}, "four entries"),
        ({"drug": "{days: [0], half_life: 0, death_a: 1, death_q: 0}"}, "drug half_life must"),
        ({"schedule": "30x"}, "^schedule"),
    ],
)
def test_what_cannot_be_used_is_refused(given, words):
    with pytest.raises(UsageError, match=words):
        check(given)


def test_alpha_beta_is_warned_of_unless_a_sensitivity_is_set():
    (warning,) = checked(alpha_beta=4)[1]
    assert "changes only the BED" in warning
    assert checked(alpha_beta=4, beta_q=0.04)[1] == []


@pytest.mark.parametrize("coldest", [0, 55])
def test_pooled_bins_give_the_same_tcp(coldest):
    rng = np.random.default_rng(0)
    doses = rng.uniform(coldest, 85, 200_000)
    whole = tc.DVH(doses, rng.random(len(doses)) * np.exp(doses / 2), None)
    pooled = tc.DVH(**check({"dvh": whole})["dvh"])
    assert len(pooled.doses) <= plans.MAX_BINS
    model, course = tc.Model(death_a=0, death_q=0), tc.Radiation(tc.Schedule.regular(40, 2))
    logs = [tc.plan_tcp(model, course, dvh, 5e8, 5e8).log_tcp for dvh in (whole, pooled)]
    assert logs[1] == pytest.approx(logs[0], rel=1e-8)
