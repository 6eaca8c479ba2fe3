"""The verdicts can fail, and the chapters' own code and numbers are what they claim to be."""

import re
from copy import deepcopy
from itertools import pairwise

import numpy as np
import pytest
import yaml
from books import ROOT, blocks, results
from kernel import execute, run, value
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.stats import kstest, kstwo

import tcp_core as tc
from tcp_book.course import three_tumours

GLIOBLASTOMA = {"mu": 0.1, "gamma": 0.005, "f": 0.9, "death_a": 0.25, "death_q": 0.07}
GLIOBLASTOMA |= {"n_a": 10**9, "n_q": 2 * 10**7}


# Keeps each figure that a chapter shows, for a test of what was drawn.
KEEP_FIGURES = """
from tcp_book import chapter as _chapter
drew, _show = {}, _chapter.show
def _keep(name, **options):
    drew[name] = _plt.gcf()
    _show(name, **options)
_patch.setattr(_chapter, "show", _keep)
"""
# Makes a function of the library answer for another model than the one that it is given.
WITH_FAULT = """
def fault(name, **changes):
    from dataclasses import replace
    true = getattr(_tc, name)
    _patch.setattr(_tc, name, lambda model, *a, **k: true(replace(model, **changes), *a, **k))
"""


def failing():
    return {subject for subject, met in value("holds").items() if not met}


def test_only_the_death_rates_differ_and_the_findings_say_so():
    said = run("book/reproduces").said
    (subject,) = failing()
    assert "death rates" in subject
    outcome = said.split("|")[0]  # before any table
    assert (
        f"17 claims that we could check, **16 hold** on its own terms: all but {subject}."
        in outcome
    )


@pytest.mark.parametrize(
    ("faults", "subjects"),
    [
        (
            "fault('simulate', death_q=0.5)",
            {"Figure 3", "the difference between the methods"},
        ),
        (
            "for name in ('tcp', 'time_to_control', 'critical_mu'): fault(name, f=0.5)",
            {
                "Figure 2",
                "Figure 5",
                "the slow curve",
                "the time at the boundary",
                "the effect of the cell cycle",
            },
        ),
        (
            "_patch.setattr(_tc, 'independent_compartments', _tc.tcp)\n"
            "fault('solve_master', f=1, gamma=0)",
            {
                "the dependence between the counts",
                "the cost of assuming independence",
            },
        ),
        (
            "_growth = _tc.growth_rate\n"
            "_patch.setattr(_tc, 'growth_rate', lambda model: _growth(model) + 0.001)",
            {"Figure 1"},
        ),
    ],
    ids=["a biased simulation", "f has no effect", "independent counts", "a moved boundary"],
)
def test_a_verdict_turns_when_its_claim_is_made_false(faults, subjects):
    page = run("book/reproduces", "How far the conclusions extend", before=WITH_FAULT + faults)
    assert subjects <= failing()
    assert page.said.count("verdict differs") == len(failing())


def test_the_visible_gillespie_loop_has_the_right_distribution():
    run("notebooks/gillespie", until="Count the runs")
    # Every reaction is frequent here, so a wrong one would show.
    execute("model = tc.Model(mu=1, gamma=0.7, f=0.3, death_a=1.1, death_q=0.6)")
    execute("rng = np.random.default_rng(1)")
    model, ends = value("model, [extinction_time(model, 2, 1, np.inf, rng) for _ in range(3000)]")
    assert kstest(ends, lambda days: tc.tcp(model, days, 2, 1)).pvalue > 0.001
    assert value("extinction_time(tc.Model(0, 0, 0.5, 0, 0), 2, 1, 10, rng)") == np.inf


def test_the_gap_across_f_does_not_depend_on_the_days_plotted():
    page = run("notebooks/f_sensitivity", until="*f* acts", t_max=1, n_a=10**11, n_q=10**11)
    days = np.linspace(40, 80, 4001)
    at_0, at_1 = (tc.tcp(tc.Model(f=f), days, 1e11, 1e11) for f in (0, 1))
    gap = page.numbers["gap_across_f_main_treatment"]
    assert gap == pytest.approx(abs(at_1 - at_0).max(), rel=0.005)
    assert f"The gap is {gap:.2f}." in page.said


def test_the_kahan_step_on_the_solver_page_is_second_order_and_extrapolates_to_fourth_order():
    names = {}
    exec(blocks("book/solver.md", "python"), names)
    kahan = names["kahan"]
    rates = 1, 0.7, 0.3, 1.1, 0.6
    exact = 1 - np.array(
        [tc.solve_master(tc.Model(*rates), 1, *one).tcp for one in [(1, 0), (0, 1)]]
    )
    found = np.array([kahan(1, steps, *rates) for steps in (8, 16, 32)])
    plain = found - exact
    extrapolated = (4 * found[1:] - found[:-1]) / 3 - exact
    assert plain[0] / plain[1] == pytest.approx(4, rel=0.02)
    assert extrapolated[0] / extrapolated[1] == pytest.approx(16, rel=0.02)


def test_a_tumour_with_no_stable_mix_keeps_its_own():
    page = run("notebooks/model", until="The average cannot", mu=0, gamma=0, runs=10)
    assert "every mix stays as it is" in page.said
    run("notebooks/f_sensitivity", until="Through the mix", mu=0, gamma=0, n_q=300)
    assert value("stable_counts") == [100] * 5


def test_a_simulation_in_which_no_run_ends_says_so():
    page = run("notebooks/gillespie", until="Are the differences", t_max=2, runs=1000)
    assert "By day 2, the tumour has died out in 0 of 1,000 runs." in page.said
    assert value("ax.get_ylim()[1]") > 1 / 1000


def test_figure_3_keeps_its_dots_on_a_logarithmic_axis():
    critical = {"f": 1, "death_a": 0.065, "n_q": 0}
    run("notebooks/gillespie", until="Are the differences", runs=30_000, **critical)
    assert value("ax.get_xscale(), times[0]") == ("log", 0)
    assert lines_on("ax")["simulation"][:, 0].min() >= value("ax.get_xlim()[0]")


def test_a_residual_at_the_edge_of_the_band_gets_its_odds_and_no_verdict():
    page = run("notebooks/gillespie", until="More runs", **GLIOBLASTOMA)
    largest, band, delta = value("largest, band(100_000), delta")
    assert largest == pytest.approx(band, rel=0.02)
    assert delta == pytest.approx(kstwo.sf(largest, 100_000), rel=0.01)
    assert f"for up to {100 * delta:.1f}% of seeds" in page.said
    assert "outside" not in page.said


def test_a_tumour_that_the_second_treatment_cannot_control_is_still_seen():
    run("notebooks/f_sensitivity", until="*f* acts", before=KEEP_FIGURES, **GLIOBLASTOMA)
    execute("upper, lower = drew['paper_figure_5'].axes")
    days, alive = lines_on("lower")["$f$ = 0.9, TCP below 0.01"].T
    bottom, top = value("lower.get_ylim()")
    assert bottom < alive.min() < alive.max() / 10 < top / 10
    y_a, y_q = survival([1, 1], days[-1], tc.Model(0.1, 0.005, 0.9, 0.08, 0.1))
    assert alive[-1] == pytest.approx(1e9 * y_a + 2e7 * y_q, rel=1e-6)


def test_the_phase_diagram_draws_the_margin_to_scale():
    run("notebooks/phase_diagram", until="Near the boundary")
    lines = lines_on("whole")
    points = [[0, 0], lines["$f$ = 1"][0].tolist(), lines["this tumour"][0].tolist()]
    origin, boundary, star = value(f"whole.transData.transform({points})[:, 0]")
    assert (star - origin) / (boundary - origin) == pytest.approx(1.5 / 0.065)
    assert star < value("whole.bbox.x1")


@pytest.mark.slow
@pytest.mark.extra
@pytest.mark.parametrize("name", ["model", "phase_diagram", "final_value", "f_sensitivity"])
def test_editing_the_visible_model_is_as_good_as_setting_its_parameters(name):
    typed = {"mu": 0.07, "gamma": 0.05, "f": 0.7, "death_a": 1.4, "death_q": 0.41}
    expected = run(f"notebooks/{name}", **typed)
    edited = deepcopy(expected)
    (injected,) = (cell for cell in edited["cells"] if cell.source.startswith("# Parameters"))
    injected.source = ""
    (cell,) = (cell for cell in edited["cells"] if "= tc.Model(mu=mu, " in cell.source)
    cell.source = re.sub(r"tc.Model\(mu=mu, .*", f"tc.Model(**{typed})", cell.source)
    assert edited.again().said == expected.said


def lines_on(axes):
    return value(f"{{line.get_label(): line.get_xydata() for line in {axes}.lines}}")


def survival(y, days, model):
    """The survival equations by SciPy, which shares nothing with the library's solver."""

    def slope(_, y):
        m = model.f * y[0] + (1 - model.f) * y[1]
        return [
            model.mu * m * (2 - m) - (model.mu + model.death_a) * y[0],
            model.gamma * y[0] - (model.gamma + model.death_q) * y[1],
        ]

    return solve_ivp(slope, (0, days), y, "DOP853", rtol=1e-9, atol=1e-30).y[:, -1]


def d50_from_the_stable_mix(f, alpha_a, alpha_q, beta_a, beta_q):
    model = tc.Model(0.065, 0.047, f, 0, 0)
    share = max(np.roots([0.065, 0.047 - 0.065 * (2 * f - 1), -0.047]))
    cells = np.round(1e9 * np.array([share, 1 - share]))
    weekdays = [day for day in range(47) if day % 7 < 5]

    def excess(total):
        dose = total / 35
        spared = np.exp(-np.array([alpha_a, alpha_q]) * dose - np.array([beta_a, beta_q]) * dose**2)
        y = spared
        for wait in np.diff(weekdays)[::-1]:
            y = spared * survival(y, wait, model)
        return np.log(cells @ np.log1p(-y) / np.log(0.5))

    return brentq(excess, 40, 80, xtol=1e-5)


def check_what_f_is_worth(numbers):
    example = yaml.safe_load((ROOT / "book/examples/head-and-neck.yml").read_bytes())
    neck = [example[name] for name in ("alpha_a", "alpha_q", "beta_a", "beta_q")]
    for key, sensitivities, lowest_f in [
        ("d50_span_above_f_0_99", (0.487, 0.155, 0.055, 0.055), 0.99),
        ("d50_span_head_and_neck", neck, 0),
        ("d50_span_equal_sensitivity", (0.3, 0.3, 0.03, 0.03), 0),
    ]:
        low, high = (d50_from_the_stable_mix(f, *sensitivities) for f in (lowest_f, 1))
        assert numbers[key] == pytest.approx(abs(high - low), abs=1e-3), key


def check_what_f_is_worth_to_three_tumours(numbers):
    """By SciPy, from each tumour's stable mix."""
    for key, (tumour, course, _) in zip(
        ["paper", "prostate", "head_and_neck"], three_tumours().values(), strict=True
    ):
        lq, late = tumour.sensitivity, tumour.repopulation

        def excess(total, f, tumour=tumour, course=course, lq=lq, late=late):
            dose, y = total / len(course), np.ones(2)
            spared = np.exp(-np.array([lq.alpha_a, lq.alpha_q]) * dose - lq.beta_a * dose**2)
            for start, end in list(pairwise(course.days))[::-1]:  # day 28 has a fraction
                rates = (late.mu, late.gamma) if late and start >= late.day else (0.065, 0.047)
                y = survival(spared * y, end - start, tc.Model(*rates, f, 0, 0))
            share = max(np.roots([0.065, 0.047 - 0.065 * (2 * f - 1), -0.047]))
            cells = sum(tumour.cells) * np.array([share, 1 - share])
            return np.log(cells @ np.log1p(-spared * y) / np.log(0.5))

        at_0, at_1 = (brentq(excess, 15, 80, (f,), xtol=1e-4) for f in (0, 1))
        assert numbers[f"d50_change_with_f_{key}"] == pytest.approx(at_1 - at_0, abs=0.01)
        assert (at_1 > at_0) == (key == "head_and_neck")


def check_the_time_to_cure(numbers):
    for key, level in [("cure_day_at_tcp_0_99", 0.99), ("cure_day_at_tcp_0_95", 0.95)]:
        y = survival([1, 1], numbers[key], tc.Model())
        assert np.prod((1 - y) ** 50) == pytest.approx(level, abs=1e-7)
    assert numbers["cure_day_at_tcp_0_95"] < 0.8 * 20 < numbers["cure_day_at_tcp_0_99"] < 20


@pytest.mark.slow
def test_the_build_gives_what_f_is_worth_and_both_times_to_cure(default_build):
    numbers = results(default_build)["headline"]
    check_what_f_is_worth(numbers)
    check_what_f_is_worth_to_three_tumours(numbers)
    check_the_time_to_cure(numbers)
