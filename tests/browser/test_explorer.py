import math
from dataclasses import replace
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect

import tcp_core as tc
from tcp_core.publish import parameter_file

pytestmark = pytest.mark.slow

SOLVE = """([values, times]) => {
  const { tumour, course } = tcpState.problem(values);
  return [
    tcpSolver.curve(tumour, times, course), tcpSolver.limit(tumour, course),
    tcpSolver.growthRate(tumour), tcpSolver.daysTo(tumour, 0.5, course),
  ];
}"""


@pytest.fixture
def explorer(page, site):
    page.goto(f"{site}book/explorer.html")
    return page


def type_in(page, name, text):
    page.fill(f"#value-{name}", text)
    page.press(f"#value-{name}", "Enter")


def readout(page):
    return page.locator("[data-explorer] dd").all_inner_texts()


def download(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value.path()


def anywhere_on(field, rng):
    low, high = (field.get("log") or field["linear"])[:2]
    if rng.random() < 0.2:
        return float(rng.choice([0 if "log" in field else low, high]))
    value = low * (high / low) ** rng.random() if "log" in field else rng.uniform(low, high)
    return round(value) if field.get("whole") else value


@pytest.mark.parametrize(("mode", "cases"), [("constant", 200), ("boundary", 50), ("course", 30)])
def test_the_solver_agrees_with_the_library_over_the_sliders_range(explorer, mode, cases):
    fields, rng = explorer.evaluate("tcpState.FIELDS"), np.random.default_rng(len(mode))
    rising = 0
    for _ in range(cases):
        values = {name: anywhere_on(field, rng) for name, field in fields.items()}
        values |= {"mode": "constant", "weekdays": str(rng.choice(["yes", "no"]))}
        model = tc.Model(**{name: values[name] for name in vars(tc.Model())})
        cells, treatment = (values["n_a"], values["n_q"]), None
        if mode == "boundary" and 0 < (edge := float(tc.critical_death_a(model))) < math.inf:
            values["death_a"] = edge * (1 + 10 ** rng.uniform(-8, -1))
            model = replace(model, death_a=values["death_a"])
        if mode == "course":
            values["mode"] = "course"
            model = replace(
                model, death_a=values["course_death_a"], death_q=values["course_death_q"]
            )
            cells = values["course_n_a"], values["course_n_q"]
            course = tc.Schedule.regular(
                values["fractions"], values["dose"], weekdays_only=values["weekdays"] == "yes"
            )
            lq = tc.Sensitivity(**{name: values[name] for name in vars(tc.Sensitivity())})
            treatment = tc.Radiation(course, lq)
        median = tc.time_to_control(model, 0.5, *cells, treatment)
        times = np.sort(
            [0, *np.geomspace(1e-3, 1e6, 7), *min(median, 9e5) * np.array([0.9, 1, 1.1])]
        )

        curve, limit, growth, day = explorer.evaluate(SOLVE, [values, times.tolist()])
        exact = tc.tcp(model, [*times, math.inf], *cells, treatment)
        assert [*curve, limit] == pytest.approx(exact, abs=1e-6), values
        assert growth == pytest.approx(tc.growth_rate(model), abs=1e-9), values
        expected = math.nan if 1e6 < median < math.inf else median
        assert day == pytest.approx(expected, rel=1e-6, nan_ok=True), values
        rising += ((exact > 0.01) & (exact < 0.99)).any()
    assert rising > cases / 4  # the comparison is not just of zeros and ones


def test_it_opens_at_the_books_values_and_follows_the_keyboard(explorer):
    days = [f"{tc.time_to_control(tc.Model(), target):.3g}" for target in (0.5, 0.95)]
    assert readout(explorer)[1:] == ["1", *days]
    explorer.press("#slide-death_q", "ArrowRight")
    model = tc.Model(death_q=float(explorer.input_value("#value-death_q")))
    assert model.death_q > 0.4
    assert float(readout(explorer)[2]) == pytest.approx(tc.time_to_control(model, 0.5), rel=5e-3)


def test_the_address_shares_the_state(explorer):
    explorer.select_option("#mode", "course")
    type_in(explorer, "dose", "2.5")
    explorer.wait_for_url("**/*dose=2.5*")
    before = readout(explorer)
    explorer.goto(explorer.url)
    assert (explorer.input_value("#value-dose"), readout(explorer)) == ("2.5", before)


def test_bad_values_are_named_and_stay_text(explorer, site):
    markup = quote("<img src=x onerror=alert(1)>")
    explorer.goto(f"{site}book/explorer.html?f={markup}&{markup}=1&mu=-1&__proto__=1&gamma=0.2")
    expect(explorer.locator(".problem")).to_contain_text("not “<img src=x")
    assert explorer.locator("[data-explorer] img").count() == 0
    shown = [explorer.input_value(f"#value-{name}") for name in ("f", "mu", "gamma")]
    assert shown == ["0.5", "0.065", "0.2"]
    before = readout(explorer)
    type_in(explorer, "f", "0,7")
    expect(explorer.locator(".problem")).to_contain_text("no comma")
    assert readout(explorer) == before


def test_presets_and_pins(explorer):
    explorer.select_option("#preset", "Figure 5")
    slowest = tc.Model(f=1, death_a=0.08, death_q=0.1)
    assert readout(explorer)[2] == f"{tc.time_to_control(slowest, 0.5):.3g}"
    explorer.get_by_role("button", name="Pin this curve").click()
    type_in(explorer, "f", "0.5")
    assert explorer.locator(".pins li").all_inner_texts() == ["Pinned: f = 0", "Pinned: f = 1"]
    explorer.get_by_role("button", name="Clear pins").click()
    assert explorer.locator(".pins li").count() == 0


def test_the_downloaded_parameters_reproduce_the_downloaded_curve(explorer):
    explorer.select_option("#mode", "course")
    for name, text in {"fractions": "20", "dose": "3", "course_n_q": "1e8", "f": "0.7"}.items():
        type_in(explorer, name, text)
    days, curve = np.loadtxt(download(explorer, "Download curve"), delimiter=",", skiprows=1).T
    values = parameter_file.read(download(explorer, "Download parameters"))
    radiation = tc.Radiation(tc.Schedule(**values["schedule"]))
    model, cells = tc.Model(f=values["f"], death_a=0, death_q=0), (5e8, values["course_n_q"])
    assert curve[-1] > 0.5
    assert curve == pytest.approx(tc.tcp(model, days, *cells, radiation), abs=1e-6)


def test_the_landing_page_hands_its_two_sliders_to_the_explorer(page, site):
    page.goto(f"{site}book/index.html")
    assert page.locator("[data-explorer] input[type=range]").count() == 2
    for name in ("death_a", "death_q"):
        type_in(page, name, "0.01")
    assert readout(page)[2] == "never"
    page.get_by_role("link", name="Open these values").click()
    expect(page.locator("#value-mu")).to_be_visible()
    assert page.input_value("#value-death_a") == "0.01"
