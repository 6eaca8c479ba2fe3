"""Chapter 11's numbers against other methods, and the conclusions that its prose draws."""

import math
import re

import numpy as np
import pytest
from kernel import execute, run, value

pytestmark = pytest.mark.slow

STEM_CELL_TCP = 0.8309778778901672  # from a 40-digit Taylor integration


@pytest.fixture(scope="module")
def chapter():
    return run("notebooks/own_model")


def test_the_visible_lines_recover_chapter_6_and_the_simulation_agrees(chapter):
    assert value("by_hand") == pytest.approx(0.4473859914552185, abs=1e-8)
    rows = re.findall(r"(?m)^\| \d+ \| (0\.\d+) \| (0\.\d+) \| (0\.\d+) \|$", chapter.said)
    exact, simulated, error = np.array(rows[:4], dtype=float).T
    assert all(abs(simulated - exact) < 3 * error)


def test_with_no_change_the_rebuilt_tumours_are_the_books(chapter):
    found = "[d50(*rebuilt(t), c, usual[x] + 1) - usual[x] for x, (t, c, _) in three.items()]"
    assert value(found) == pytest.approx([0, 0, 0], abs=1e-3)


def test_the_two_cycles_keep_what_they_are_said_to_keep(chapter):
    execute("m = tc.Model(0.3, 0.1, 0.8, 0, 0)")
    matched = "tc.Branching(reactions_of(m, stages=16, same_growth=True)).growth_rate()"
    assert value(matched) == pytest.approx(value("tc.growth_rate(m)"))
    assert value("16 / reactions_of(m, stages=16)['A1 -> A2']") == pytest.approx(1 / 0.3)
    assert value("tc.Branching(reactions_of(m, stages=16)).growth_rate()") < value(matched)


def test_the_cycle_matters_more_than_the_sisters_for_the_reasons_given(chapter):
    shifts = {name: np.abs(x) for name, x in value("shifts").items()}
    for none, most, same_length, _ in shifts.values():
        assert max(none, most) < 0.05 < 0.5 < same_length
    assert shifts["head and neck"][3] < 0.1 * shifts["head and neck"][2]
    for name in ("the paper's", "prostate"):
        execute(f"""t, c, _ = three[{name!r}]
t = replace(t, sensitivity=tc.Sensitivity(0.2, 0.03, 0.2, 0.03))
u = t.dose_for(0.5, c)""")
        alike = value("d50(*rebuilt(t, stages=16, same_growth=True), c, u) - u")
        assert abs(alike) < 0.1 * shifts[name][3]
    assert value("gap") > 0.01


def test_control_of_the_stem_cells_is_eventual_control(chapter):
    assert value("[stem_cells[-1], eventual]") == pytest.approx([STEM_CELL_TCP] * 2, abs=1e-8)


def test_survivors_are_poisson_only_in_the_slow_tumour(chapter):
    (slow, slow_mean), (fast, fast_mean) = value("[*left.values()]")
    assert [slow[0], fast[0]] == pytest.approx([0.5, 0.5], abs=1e-6)
    assert math.exp(-slow_mean) == pytest.approx(0.5, abs=0.005)
    assert math.exp(-fast_mean) < 0.35


def test_without_reoxygenation_the_dose_is_that_of_the_binomial_formula(chapter):
    total = float(re.search(r"(?m)^\| 0 \| ([\d.]+) \| [\d.]+ \|$", chapter.said)[1])
    surviving = math.exp(-0.35 * 0.4 * total - 0.035 * (0.4 * total) ** 2 / 5)
    assert (1 - surviving) ** 1e6 == pytest.approx(0.5, abs=0.01)
