"""Branching against 40-digit values, the two-kind solver, closed forms and a simulation."""

import json
import math

import numpy as np
import pytest
from books import ROOT
from oracles import birth_death_log_tcp
from scipy import stats
from scipy.linalg import expm

import tcp_core as tc

pytestmark = pytest.mark.filterwarnings("error")

PRECISE = json.loads((ROOT / "tests/data/branching_values.json").read_text("utf-8"))
COURSE = tc.Schedule.regular(35, 2)
HIERARCHY = {"S -> 2 S": 0.02, "S -> S + P": 0.08, "P -> 2 P": 0.1, "P -> M": 0.15, "M ->": 0.05}


def two_kinds(model, lq=None, hazard=None, **options):
    lq = lq or tc.Sensitivity()
    reactions = {reaction.label: reaction.rate(model) for reaction in tc.REACTIONS}
    if hazard:
        reactions["A → ∅"] = lambda t: model.death_a + hazard(t)
    alpha, beta = {"A": lq.alpha_a, "Q": lq.alpha_q}, {"A": lq.beta_a, "Q": lq.beta_q}
    return tc.Branching(reactions, alpha, beta, **options)


def birth_death(birth, death):
    return tc.Branching({"S -> S + S": birth, "S ->": death}, {"S": 0.3}, {"S": 0})


@pytest.mark.parametrize("case", PRECISE, ids=lambda case: case["name"])
def test_the_precise_values(case):
    tumour = tc.Branching(case["reactions"], case.get("alpha"), case.get("beta"))
    schedule = tc.Schedule(**case["schedule"]) if "schedule" in case else None
    rest = case["cells"], schedule, case.get("kinds")
    assert tumour.tcp(case["times"], *rest) == pytest.approx(case["tcp"], abs=1e-8)
    expected = case.get("survivors_at_last_time", case["tcp"][-1:])
    found = tumour.survivors(case["times"][-1], *rest, most=len(expected) - 1)
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", range(24))
def test_random_models_and_treatments_agree_with_tcp(seed):
    rng = np.random.default_rng(seed)
    mu, gamma, death_a, death_q = 10 ** rng.uniform(-2.5, -0.3, 4) * (rng.random(4) > 0.15)
    model = tc.Model(mu, gamma, rng.choice([0, 1, rng.random(), rng.random()]), death_a, death_q)
    lq = tc.Sensitivity(*rng.uniform([0.1, 0, 0.1, 0], [0.5, 0.06, 0.5, 0.06]))
    gaps = rng.uniform(0.1, 3, 7)
    durations = gaps[1:] * rng.random(6) * rng.integers(2, size=6)
    schedule = tc.Schedule(gaps.cumsum()[:-1], rng.uniform(0, 9, 6), durations)
    half_time = rng.choice([0.05, 1, math.inf])
    treatment = [tc.Radiation(schedule, lq, half_time)]
    hazard = (lambda t: 0.3 * (2 <= t < 5) + 0.1 * math.sin(t) ** 2) if seed % 3 == 0 else None
    treatment += [tc.Hazard(hazard, breaks=[2, 5])] * bool(hazard)
    tumour = two_kinds(model, lq, hazard, breaks=[2, 5], repair_half_time=half_time)
    for day in schedule.days[3], schedule.end - 0.01, schedule.end, 40 if hazard else math.inf:
        # As many cells as give a TCP near 1/e, where an error shows most.
        risk = -tc.log_tcp(model, day, 1, 1, treatment)
        n = np.clip(1 / max(risk, 1e-30), 1, 1e11)
        expected = tc.tcp(model, day, n, n, treatment)
        assert tumour.tcp(day, {"A": n, "Q": n}, schedule) == pytest.approx(expected, abs=1e-8)


def test_times_come_in_any_shape_and_order():
    model, schedule = tc.Model(0.2, 0.1, 0.7, 0.05, 0), tc.Schedule([0, 3], [4, 4])
    tumour, cells = two_kinds(model), {"A": 5, "Q": 3}
    shuffled = np.random.default_rng(0).permutation(np.linspace(0, 9, 130))
    for times in 0, 3, [], [[math.inf, 3], [0, 3]], [math.nextafter(3, 0), 3], shuffled:
        found = tumour.tcp(times, cells, schedule)
        assert np.shape(found) == np.shape(times)
        assert found == pytest.approx(tc.tcp(model, times, 5, 3, tc.Radiation(schedule)), abs=1e-8)
    assert (tumour.tcp(0, cells), tumour.tcp(0, {})) == (0, 1)
    assert tumour.mean([], cells)["A"].shape == (0,)


@pytest.mark.parametrize(
    ("birth", "death", "day", "cells"),
    [(0.1, 0.3, 126, 1e11), (0.3, 0.1, 7, 2), (0.1, 0.1, 1e6, 1e5), (1e6, 3e6, 1.26e-5, 1e11)],
)
def test_kendalls_closed_form(birth, death, day, cells):
    expected = math.exp(birth_death_log_tcp(birth, death, day, cells))
    assert 0.05 < expected < 0.95
    assert birth_death(birth, death).tcp(day, {"S": cells}) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("gamma", "death_a"), [(0.047, 1e9), (1e9, 0), (1e4, 1e3)])
def test_stiff_rates(gamma, death_a):
    model, schedule = tc.Model(0.065, gamma, 0.5, death_a, 0), tc.Schedule.regular(3, 2)
    times = [1e-4, 2, 30, math.inf]
    expected = tc.tcp(model, times, 10, 10, tc.Radiation(schedule))
    found = two_kinds(model).tcp(times, {"A": 10, "Q": 10}, schedule)
    assert found == pytest.approx(expected, abs=1e-8)


def test_kinds_that_swap_very_fast_act_as_one():
    reactions = {"A -> B": 1e9, "B -> A": 1e9, "A -> 2 A": 0.2, "B ->": 0.1}
    tumour = tc.Branching(reactions, {"A": 0.3, "B": 0.3}, {"A": 0, "B": 0})
    expected = birth_death(0.1, 0.05).tcp(46, {"S": 1e8}, COURSE)
    assert tumour.tcp(46, {"A": 1e8}, COURSE) == pytest.approx(expected, abs=1e-8)


def test_rates_that_vary():
    pulse = tc.Branching({"S ->": lambda t: 4.0 * (200 <= t < 200.25)})  # with no breaks
    assert pulse.tcp(300, {"S": 1}) == pytest.approx(1 - math.exp(-1), abs=1e-8)
    brief = tc.Branching({"S ->": lambda t: 1e3 * (2 < t <= 2.001)}, breaks=[2, 2.001])
    assert brief.tcp(300, {"S": 1}) == pytest.approx(1 - math.exp(-1), abs=1e-8)
    ramp = tc.Branching({"S -> P": lambda t: max(t - 20, 0), "P ->": 0}, breaks=[20])
    assert ramp.mean(22, {"S": 1e9})["P"] == pytest.approx(1e9 * (1 - math.exp(-2)), rel=1e-8)
    assert ramp.tcp(22, {"S": 1}, kinds=["P"]) == pytest.approx(math.exp(-2), abs=1e-8)


def test_a_simulation_of_three_kinds_agrees():
    rates, alpha = np.array([0.1, 0.3, 0.2, 0.4, 0.3, 0.05]), np.array([0.2, 0.4, 0.1])
    texts = "S -> 2 S", "S -> S + P", "P -> 2 P + M", "P -> M", "M ->", "M -> S"
    parents = np.array([0, 0, 1, 1, 2, 2])
    changes = np.array([[1, 0, 0], [0, 1, 0], [0, 1, 1], [0, -1, 1], [0, 0, -1], [1, 0, -1]])
    rng, runs = np.random.default_rng(1), 100_000
    n = np.tile([3, 4, 2], (runs, 1))
    for _ in range(3):  # 3 Gy, then two days of Gillespie's method in all the runs at once
        n, clock = rng.binomial(n, np.exp(-3 * alpha)), np.zeros(runs)
        while (going := np.flatnonzero((clock < 2) & n.any(axis=1))).size:
            totals = (n[going][:, parents] * rates).cumsum(axis=1)
            clock[going] += rng.exponential(1 / totals[:, -1])
            chosen = (totals < rng.uniform(0, totals[:, -1])[:, None]).sum(axis=1)
            n[going] += changes[chosen] * (clock[going] < 2)[:, None]

    reactions, alphas = dict(zip(texts, rates, strict=True)), dict(zip("SPM", alpha, strict=True))
    tumour = tc.Branching(reactions, alphas, dict.fromkeys("SPM", 0))
    given = 6, {"S": 3, "P": 4, "M": 2}, tc.Schedule([0, 2, 4], [3, 3, 3])
    for kinds, counts in (None, n.sum(axis=1)), (["S"], n[:, 0]), (["M", "P"], n[:, 1] + n[:, 2]):
        below = np.bincount(counts, minlength=21)[:21].cumsum() / runs
        # 0.0062 is the 99.9% DKW band.
        assert tumour.survivors(*given, kinds).cumsum() == pytest.approx(below, abs=0.0062)
        assert tumour.tcp(*given, kinds) == pytest.approx(below[0], abs=0.0062)
    assert (abs([*tumour.mean(*given).values()] - n.mean(axis=0)) < 4 * stats.sem(n)).all()


@pytest.mark.parametrize(
    ("cells", "day", "most"),
    [
        (5, 0, 20),
        (5, 1, 0),
        (5, 1, 20),
        (1e11, 24, 20),
        (1e11, 18.6, 1000),
        (1e11, 1, 20),
        (60, 1, 9),
    ],
)
def test_survivors_of_pure_death_are_binomial(cells, day, most):
    expected = stats.binom.pmf(np.arange(most + 1), cells, math.exp(-day))
    found = birth_death(0, 1).survivors(day, {"S": cells}, most=most)
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("day", [1, 5, 1000])
def test_survivors_of_pure_birth_are_negative_binomial_however_long_the_tail(day):
    expected = stats.nbinom.pmf(np.arange(21) - 2, 2, math.exp(-min(day, 50)))
    assert birth_death(1, 0).survivors(day, {"S": 2}) == pytest.approx(expected, abs=1e-7)


def test_survivors_round_the_cells():
    tumour = birth_death(0, 1)
    with pytest.warns(tc.InputWarning, match="rounded"):
        assert tumour.survivors(0, {"S": 2.4}, most=3) == pytest.approx([0, 0, 1, 0], abs=1e-7)
    assert tumour.survivors(20, {"S": 1e9 / 3}).sum() == pytest.approx(1)


def test_the_means_follow_the_matrix_exponential():
    alpha, beta = {"S": 0.2, "P": 0.3, "M": 0.1}, {"S": 0.02, "P": 0.03, "M": 0}
    day = expm(np.array([[0.02, 0.08, 0], [0, -0.05, 0.15], [0, 0, -0.05]]))
    surviving = np.exp([-0.48, -0.72, -0.2])
    first = np.array([1e9, 0, 0]) * surviving
    second = first @ day * surviving
    means = tc.Branching(HIERARCHY, alpha, beta).mean(
        [[2, 0, 1]], {"S": 1e9}, tc.Schedule.parse("2x2")
    )
    found = np.array([means[kind][0] for kind in "SPM"]).T
    assert found == pytest.approx(np.array([second @ day, first, second]), rel=1e-8)


def test_the_mean_under_a_slow_exposure_follows_its_bed():
    slow = tc.Schedule([1], [20], [2])
    tumour = tc.Branching({"S -> 2 S": 0.1}, {"S": 0.3}, {"S": 0.03}, repair_half_time=0.1)
    expected = 1e6 * math.exp(0.5 - 0.3 * slow.bed(10, 0.1))
    assert tumour.mean(5, {"S": 1e6}, slow)["S"] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("reactions", "cells", "kinds", "expected"),
    [
        ({"S -> 2 S": 0.1, "S ->": 0.1}, 1e11, None, 1),
        ({"S -> 2 S": 0.1 + 0.2, "S ->": 0.3}, 1e11, None, 1),  # critical but for rounding
        ({"S -> 2 S": 1, "S ->": 1 - 2**-20}, 2**20, None, (1 - 2**-20) ** 2**20),
        ({"S -> 2 S": 1, "S ->": 1 + 1e-12}, 1e11, None, 1),
        ({"S -> 3 S": 1, "S ->": 1}, 1, None, (5**0.5 - 1) / 2),
        ({"S -> P": 3, "P -> 2 S": 0.7, "P ->": 0.7}, 1e11, None, 1),
        ({"S -> 2 S + P": 1, "S ->": 1, "P -> 2 P": 2, "P ->": 2}, 1e11, None, 1),
        ({"S -> S + P": 1, "P ->": 1}, 1, None, 0),
        ({"S -> P": 1, "S ->": 3, "P ->": 0}, 2, None, 9 / 16),
        ({"S -> P": 1, "S ->": 3, "P -> 2 P": 1}, 2, ["S"], 1),
        ({"S -> 2 S": 2, "S ->": 1, "S -> S + P": 1, "P ->": 1}, 1, ["P"], 1 / 2),
        ({"S -> 2 S": 1, "S -> P": 0, "P ->": 1}, 1, "P", 1),
    ],
)
def test_the_eventual_tcp(reactions, cells, kinds, expected):
    found = tc.Branching(reactions).tcp(math.inf, {"S": cells}, kinds=kinds)
    assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("rates", [(0.065, 0.047, 0.5, 0, 0), (1, 0, 0.9, 0, 0.1), (1, 2, 0, 3, 4)])
def test_growth_and_mix_of_two_kinds(rates):
    model = tc.Model(*rates)
    assert two_kinds(model).growth_rate() == pytest.approx(tc.growth_rate(model), rel=1e-12)
    assert two_kinds(model).stable_mix()["A"] == pytest.approx(tc.stable_mix(model), rel=1e-12)


def test_a_cycle_of_many_stages_grows_as_it_should():
    stages = {f"G{i} -> G{i + 1}": 1 for i in range(99)} | {"G99 -> 2 G0": 1}
    assert tc.Branching(stages).growth_rate() == pytest.approx(2 ** (1 / 100) - 1, rel=1e-10)


@pytest.mark.parametrize(
    ("reactions", "growth", "mix"),
    [
        (HIERARCHY, 0.02, [49 / 225, 56 / 225, 120 / 225]),
        ({"S -> S + P": 1, "P -> 2 P": 1}, 1, [0, 1]),
        ({"S -> P": 1, "P -> M": 1, "M ->": 1}, -1, [0, 0, 1]),
        ({"S -> P + M": 1, "P -> 2 P": 1, "M -> 2 M": 2}, 2, [0, 0, 1]),
    ],
)
def test_kinds_that_lead_only_one_way(reactions, growth, mix):
    tumour = tc.Branching(reactions)
    assert tumour.growth_rate() == pytest.approx(growth)
    assert [*tumour.stable_mix().values()] == pytest.approx(mix)


@pytest.mark.parametrize("name", ["S", "G_1", "α2", "S₁", "stem"])
@pytest.mark.parametrize("birth", ["{0} -> {0} + {0}", "{0}→2{0}", " {0}  -->  2 * {0} "])
@pytest.mark.parametrize("death", ["{}->", "{} → ∅", "{} -> 0"])
def test_the_ways_to_write_a_reaction(name, birth, death):
    tumour = tc.Branching({birth.format(name): 3, death.format(name): 1})
    assert (tumour.growth_rate(), tumour.stable_mix()) == (2, {name: 1})


def test_doubtful_reactions_are_named():
    with pytest.warns(tc.InputWarning, match=r"'S->P\+S' repeats 'S -> S \+ P'"):
        twice = tc.Branching({"S -> S + P": 1, "S->P+S": 2, "P ->": 0})
    assert twice.mean(1, {"S": 1})["P"] == pytest.approx(3)
    with pytest.warns(tc.InputWarning, match="kind 'p' are made, but have no reaction"):
        tc.Branching({"S -> S + p": 1, "P ->": 1})
    with pytest.warns(tc.InputWarning, match="no damage is taken to be repaired"):
        two_kinds(tc.Model()).tcp(1, {"A": 1}, tc.Schedule([0], [2], [1]))


@pytest.mark.parametrize(
    ("reactions", "message"),
    [
        ({"S + P -> S": 1}, "do not interact"),
        ({"2 S -> S": 1}, "do not interact"),
        ({"-> S": 1}, "one cell on the left"),
        ({"S = P": 1}, "one arrow"),
        ({"S -> P -> M": 1}, "one arrow"),
        ({"S <-> P": 1}, "'S <' is not a kind"),
        ({"S -> 0.5 S": 1}, "'0.5 S' is not a kind"),
        ({"S -> S +": 1}, "'' is not a kind"),
        ({"S -> 1000 S": 1}, "from 1 to 100"),
        ({"S ->": -1}, "the rate of 'S ->'"),
        ({"S ->": math.inf}, "the rate of 'S ->'"),
        ({"S ->": "0.1"}, "the rate of 'S ->'"),
        ({1: 1}, "a reaction must be a str"),
        (["S ->"], "reactions must be a"),
        ({}, "number of kinds"),
        ({f"S{i} ->": 1 for i in range(101)}, "number of kinds.* to 100"),
    ],
)
def test_bad_reactions(reactions, message):
    with pytest.raises((TypeError, ValueError), match=message):
        tc.Branching(reactions)


ONE, STEMS = {"S": 1}, tc.Branching(HIERARCHY, {"S": 0.3, "P": 0.3}, {"S": 0, "M": 0})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tc.Branching(HIERARCHY, {"X": 1}), "alpha has 'X'"),
        (lambda: tc.Branching(HIERARCHY, 0.3), "alpha must be a"),
        (lambda: tc.Branching(HIERARCHY, beta={"S": -1}), r"beta\['S'\] must"),
        (lambda: tc.Branching(HIERARCHY, repair_half_time=0), "repair_half_time"),
        (lambda: STEMS.tcp(1, {"s": 1}), "cells has 's'"),
        (lambda: STEMS.tcp(1, {"S": -1}), r"cells\['S'\] must"),
        (lambda: STEMS.tcp(1, 100), "cells must be a"),
        (lambda: STEMS.tcp(-1, ONE), "times must"),
        (lambda: STEMS.tcp(1, ONE, kinds=["X"]), "kinds has 'X'"),
        (lambda: STEMS.tcp(1, ONE, kinds=[]), "at least one kind"),
        (lambda: STEMS.tcp(1, ONE, kinds=3), "kinds must be a"),
        (lambda: STEMS.tcp(1, ONE, COURSE), r"alpha and beta .* \['P', 'M'\]"),
        (lambda: STEMS.tcp(1, ONE, tc.Radiation(COURSE)), "schedule must be a Schedule"),
        (lambda: STEMS.tcp(math.inf, ONE, kinds=["P"]), "kind 'S' never ends"),
        (lambda: STEMS.survivors(1, ONE, most=1001), "most must"),
        (lambda: STEMS.survivors(math.inf, ONE), "day must"),
        (lambda: STEMS.mean(math.inf, ONE), "times must"),
        (lambda: STEMS.mean(1e6, ONE), "ask for an earlier time"),
        (lambda: birth_death(100, 0).mean(range(20), ONE), "ask for an earlier time"),
        (lambda: tc.Branching({"S ->": lambda t: 1 - t}).tcp(2, ONE), "'S ->' at t=2 must"),
        (lambda: tc.Branching({"S ->": lambda t: math.nan}).mean(2, ONE), "'S ->' at t=.*nan"),
        (lambda: tc.Branching({"S ->": abs}).tcp(math.inf, ONE), "needs constant rates"),
        (lambda: tc.Branching({"S ->": abs}).growth_rate(), "needs constant rates"),
        (lambda: tc.Branching({"S ->": 1, "P ->": 1}).stable_mix(), "depends on the start"),
        (lambda: tc.final_value(lambda x, t: x, sum, np.array([1j]), 1), "point must be real"),
    ],
)
def test_bad_questions(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_a_noisy_rate_is_refused_and_does_not_hang(monkeypatch):
    monkeypatch.setattr("tcp_core.branching.lineage.MAX_CALLS", 2000)
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="could not be followed from day 0 to day 5"):
        tc.Branching({"S ->": lambda t: rng.random()}).tcp(5, ONE)
