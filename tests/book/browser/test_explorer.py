import re
import warnings
from dataclasses import replace
from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect

import tcp_core as tc
from tcp_book.course import Tumour
from tcp_book.parameters import file as parameter_file
from tcp_book.parameters import table as parameters
from tcp_files.schedule.units import largest_dose

pytestmark = pytest.mark.slow

MARKUP = '</script><img src=x onerror=alert(1)> "PTV": #1 \\ é'
READER = {
    "mu": 0.1,
    "target": 0.9,
    "schedule": tc.Schedule.regular(40, 1.8, per_day=2, minutes=20),
    "repair_half_time": 0.2,
    "repopulation_day": 10.0,
    "repopulation_mu": 0.3,
    "repopulation_f": 0.8,
    "compare": ["CHART", {"days": [0, 1], "doses": [12, 13]}],
    "dvh": {"doses": [68, 72.5], "volumes": [0.25, 0.75], "volume": 40},
    "structure": MARKUP,
    "runs": 500,
    "f_values": [0.2, 0.4],
    "alpha_beta": 3,
}
DRUG = {"days": [0, 7], "half_life": 1, "death_a": 0.5, "death_q": 0.2}
MODEL, CELLS = tc.Model(mu=0.1, death_a=0, death_q=0), (5e8, 5e8)
# The curve and the ring of each plot that has been drawn, by the label of its horizontal axis.
DRAWN = """() => Object.fromEntries(Bokeh.documents.map((doc) => doc.roots()[0]).map((plot) => [
  plot.below[0].axis_label,
  plot.renderers.slice(-2).map(({ data_source: { data } }) => [data.x, data.y]),
]))"""
# Those of the elements whose top edge is covered, or off the screen.
UNSEEN = """(elements) => elements.filter((element) => {
  const { x, y, width } = element.getBoundingClientRect();
  return document.elementFromPoint(x + width / 2, y + 1) !== element;
}).map((element) => element.outerHTML)"""
SCROLL = """(top) => new Promise((done) => {
  addEventListener("scroll", () => requestAnimationFrame(() => done()), { once: true });
  scrollTo({ top, behavior: "instant" });
})"""


def readers_treatments(schedule=READER["schedule"]):
    return [tc.Radiation(schedule, repair_half_time=0.2), tc.Repopulation(10, mu=0.3, f=0.8)]


@pytest.fixture
def explorer(page, site):
    page.goto(f"{site}book/explorer.html")
    return page


@pytest.fixture
def readers_explorer(page, site, built_with):
    built_with(**READER)
    page.goto(f"{site}book/explorer.html")
    return page


def type_in(page, name, text, finish="\n"):
    page.locator(f"#value-{name}").select_text()
    page.keyboard.press("Backspace")
    page.keyboard.type(text + finish)


def address_with(page, text):
    """Waits for the address to hold the text. The page is asked, since Firefox tells no driver."""
    found = "(text) => location.href.includes(text) && location.href"
    return page.wait_for_function(found, arg=text).json_value()


def readout(page):
    return page.locator("[data-explorer] dd").all_inner_texts()


def pins(page):
    return page.locator(".pins li").all_inner_texts()


def download(page, button):
    if page.context.browser.browser_type.name == "firefox":
        pytest.skip("Playwright is not told of Firefox's downloads")
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value.path()


def shown(page, label):
    """The number under a label of the readout."""
    text = page.locator(f"[data-explorer] dt:text-is('{label}') + dd").inner_text()
    return pytest.approx(float(text.split()[0]), rel=5e-3)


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
    before = readout(explorer)
    explorer.goto(address_with(explorer, "dose=2.5"))
    assert (explorer.input_value("#value-dose"), readout(explorer)) == ("2.5", before)


def test_bad_values_are_named_and_stay_text(explorer, site):
    markup = quote("<img src=x onerror=alert(1)>")
    explorer.goto(f"{site}book/explorer.html?f={markup}&{markup}=1&mu=-1&__proto__=1&gamma=0.2")
    expect(explorer.locator(".problem")).to_contain_text("not “<img src=x")
    assert explorer.locator("[data-explorer] img").count() == 0
    kept = [explorer.input_value(f"#value-{name}") for name in ("f", "mu", "gamma")]
    assert kept == ["0.5", "0.065", "0.2"]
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
    assert pins(explorer) == [f"Pinned with Active newborns f: {f}" for f in (0, 1)]
    explorer.get_by_role("button", name="Clear pins").click()
    assert explorer.locator(".pins li").count() == 0


def test_a_preset_keeps_the_readers_pins_and_a_dropped_pin_is_named(explorer):
    type_in(explorer, "mu", "0.2")
    explorer.get_by_role("button", name="Pin this curve").click()
    for preset in ("Figure 4", "Figure 3"):
        explorer.select_option("#preset", preset)
    assert pins(explorer) == ["Pinned with Division μ: 0.2 per day"]
    for _ in range(3):
        explorer.get_by_role("button", name="Pin this curve").click()
    expect(explorer.locator(".problem")).to_be_empty()
    explorer.select_option("#preset", "Figure 4")
    expect(explorer.locator(".problem")).to_contain_text("oldest pin was dropped")


def test_a_refusal_uses_the_words_of_its_control(explorer):
    type_in(explorer, "death_q", "-1")
    expect(explorer.locator(".problem")).to_contain_text("Quiescent death Γq must be")


def test_a_repopulation_day_with_no_new_rate_says_so(explorer):
    notes = explorer.locator("[data-explorer] .notes")
    explorer.select_option("#mode", "course")
    type_in(explorer, "repopulation_day", "21")
    expect(notes).to_contain_text("Repopulation changes nothing")
    type_in(explorer, "repopulation_mu", "0.3")
    expect(notes).not_to_contain_text("Repopulation changes nothing")


@pytest.mark.parametrize("width", [360, 1300])
def test_a_field_shows_the_whole_of_its_number(page, site, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{site}book/explorer.html?mode=course&mix=stable&mu=0.0123456789012")
    assert len(page.input_value("#value-course_n_a")) > 10
    cut = "all => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.value)"
    assert page.eval_on_selector_all("[data-explorer] input[type=text]", cut) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_back_within_the_page_leaves_the_address_true(explorer):
    explorer.locator("h2 .headerlink").first.dispatch_event("click")
    type_in(explorer, "f", "0.9")
    assert "#" in address_with(explorer, "f=0.9")
    explorer.evaluate("history.back()")
    explorer.wait_for_function("!location.hash && location.search.includes('f=0.9')")
    assert explorer.input_value("#value-f") == "0.9"


def test_a_value_typed_just_before_a_link_is_kept(explorer):
    type_in(explorer, "f", "0.9", finish="")
    # As on a touch screen, the field keeps the focus.
    explorer.locator("article a[href='notation.html']").first.dispatch_event("click")
    explorer.wait_for_url("**/notation.html")
    explorer.evaluate("history.back()")
    expect(explorer.locator("#value-f")).to_have_value("0.9")
    assert "&f=0.9&" in address_with(explorer, "explorer.html?")


def test_back_to_the_landing_page_leaves_each_handle_at_its_value(page, default_build):
    page.goto((default_build / "html/book/index.html").as_uri())
    before = page.input_value("#slide-death_a"), page.input_value("#value-death_a")
    page.press("#slide-death_a", "Home")
    after = page.input_value("#slide-death_a"), page.input_value("#value-death_a")
    page.get_by_role("link", name="Open these values").click()
    expect(page.locator("#value-mu")).to_be_visible()
    page.evaluate("history.back()")
    expect(page.locator("[data-explorer=mini] .plot").first).to_be_visible()
    page.wait_for_load_state()
    page.evaluate("new Promise((done) => setTimeout(done, 200))")  # forms are restored after load
    now = page.input_value("#slide-death_a"), page.input_value("#value-death_a")
    assert now in (before, after)


def test_what_other_sites_add_to_a_link_is_no_problem(page, site):
    page.goto(f"{site}book/explorer.html?f=0.9&utm_source=mail&fbclid=x")
    assert (page.input_value("#value-f"), page.inner_text(".problem")) == ("0.9", "")
    page.goto(f"{site}book/explorer.html?gama=1")
    expect(page.locator(".problem")).to_contain_text("“gama” is not a parameter")


@pytest.mark.parametrize(
    ("made_in", "opened_in", "notice"),
    [
        ({"drug": DRUG}, {}, "it had a drug, and this book has none"),
        ({}, {"drug": DRUG}, "it had no drug, and this book has one"),
        ({"drug": DRUG}, {"drug": DRUG | {"half_life": 2}}, "it had another drug"),
        ({"schedule": "30x2"}, {"schedule": "20x3"}, "its “Your schedule” was another course"),
    ],
)
def test_a_link_from_another_book_says_so(page, site, built_with, made_in, opened_in, notice):
    built_with(**made_in)
    page.goto(f"{site}book/explorer.html?mode=course")
    address_with(page, "drug=")
    page.reload()
    assert page.inner_text(".problem") == ""
    built_with(**opened_in)
    page.reload()
    expect(page.locator(".problem")).to_contain_text(notice)


@pytest.mark.parametrize(("name", "shows"), [("explorer", False), ("notation", True)])
def test_back_to_top_keeps_off_the_controls(page, site, name, shows):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(f"{site}book/{name}.html")
    for top in (1500, 600):  # it appears on the way up
        page.evaluate(SCROLL, top)
    expect(page.locator("#pst-back-to-top")).to_be_visible(visible=shows)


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


def test_it_opens_at_the_readers_course_repair_repopulation_and_target(readers_explorer):
    page, treatments, end = readers_explorer, readers_treatments(), READER["schedule"].end
    assert page.input_value("#course") == "Your schedule"
    assert shown(page, "40 fractions") == 72
    assert shown(page, "TCP at the end") == tc.tcp(MODEL, end, *CELLS, treatments)
    assert shown(page, "Dose for 90%") == tc.dose_for_tcp(MODEL, treatments, 0.9, *CELLS)
    assert shown(page, "Days to 50%") == tc.time_to_control(MODEL, 0.5, *CELLS, treatments)

    drawn = page.evaluate(DRAWN)
    (days, over_time), _ = drawn["time (days)"]
    (totals, over_dose), ring = drawn["total dose (Gy)"]
    pixel = 2e-3
    assert over_time == pytest.approx(tc.tcp(MODEL, days, *CELLS, treatments), abs=pixel)
    exact = tc.dose_response(MODEL, treatments, totals, *CELLS).tcp
    assert over_dose == pytest.approx(exact, abs=pixel)
    assert np.ravel(ring) == pytest.approx([72, over_time[-1]], abs=pixel)


def test_dose_response_takes_the_place_of_the_phase_diagram(explorer):
    for mode, second in [("course", "total dose"), ("constant", "phase diagram")]:
        explorer.select_option("#mode", mode)
        plots = explorer.locator("[data-explorer] .plot:visible")
        assert plots.count() == 2
        assert second in plots.last.get_attribute("aria-label")


def test_it_offers_the_published_and_the_compared_courses(readers_explorer):
    page = readers_explorer
    for name, course in [
        ("Comparison 1", tc.Schedule([0, 1], [12, 13])),
        *tc.published_schedules().items(),
    ]:
        page.select_option("#course", name)
        d50 = tc.dose_for_tcp(MODEL, readers_treatments(course), 0.5, *CELLS)
        assert shown(page, f"{len(course)} fractions") == course.total_dose
        assert shown(page, "Dose for 50%") == d50


def test_the_stable_mix_follows_f_until_a_count_is_set(explorer):
    explorer.select_option("#mode", "course")
    explorer.select_option("#mix", "stable")
    type_in(explorer, "f", "0.7")
    model = tc.Model(f=0.7, death_a=0, death_q=0)
    active = round(1e9 * tc.stable_mix(model))
    radiation = tc.Radiation(tc.Schedule.regular(35, 2))
    assert shown(explorer, "TCP at the end") == tc.tcp(model, 46, active, 1e9 - active, radiation)
    values = parameter_file.read(download(explorer, "Download parameters"))
    assert (values["course_n_a"], values["course_n_q"]) == (active, 1e9 - active)
    type_in(explorer, "course_n_q", "5")
    assert explorer.input_value("#mix") == "given"
    assert float(explorer.input_value("#value-course_n_a")) == active


def test_a_missing_stable_mix_is_refused_in_view(explorer, site):
    explorer.set_viewport_size({"width": 390, "height": 700})
    explorer.goto(f"{site}book/explorer.html?mode=course&mix=stable&mu=0")
    before = readout(explorer), explorer.input_value("#slide-gamma")
    explorer.press("#slide-gamma", "Home")
    expect(explorer.locator(".problem")).to_contain_text("no stable mix")
    expect(explorer.locator(".problem")).to_be_in_viewport()
    assert (readout(explorer), explorer.input_value("#slide-gamma")) == before


@pytest.mark.filterwarnings("ignore::tcp_core.InputWarning")
def test_it_warns_of_repair_where_the_library_does(page, site, built_with):
    courses = [
        tc.Schedule([0, 30 / 1440, 1], [2, 2, 2], [0, 0, 60 / 1440]),
        tc.Schedule([0, 29 / 1440], [2, 2]),
        tc.Schedule([0, 1], [2, 0], [0, 1]),
        tc.Schedule([0], [60], [6]),
    ]
    built_with(compare=courses)
    page.goto(f"{site}book/explorer.html")
    notes = page.locator("[data-explorer] .notes")
    for number, course in enumerate(courses, 1):
        page.select_option("#course", f"Comparison {number}")
        with warnings.catch_warnings(record=True, action="always") as caught:
            tc.Radiation(course)
        said = " ".join(str(warning.message) for warning in caught)
        bias = r"\w+states the TCP"
        assert re.findall(bias, notes.inner_text()) == re.findall(bias, said)
    expect(notes).to_contain_text("overstates")
    type_in(page, "repair_half_time", "0.0625")
    expect(notes).not_to_contain_text("overstates")


def test_a_single_fraction_is_drawn_as_a_step(page, site, built_with):
    built_with(schedule=tc.Schedule([0], [40]))
    page.goto(f"{site}book/explorer.html")
    (days, curve), _ = page.evaluate(DRAWN)["time (days)"]
    assert (days[:2], curve[:2]) == ([0, 0], [0, 1])
    assert readout(page)[:2] == ["40 Gy", "above 0.999"]


@pytest.mark.parametrize("given", [{}, READER, {"repair_half_time": "inf", "mu": 1e-9}])
def test_the_download_keeps_every_value(page, site, built_with, given):
    values = built_with(**given)
    page.goto(f"{site}book/explorer.html")
    type_in(page, "gamma", "0.25")
    assert parameter_file.read(download(page, "Download parameters")) == values | {"gamma": 0.25}


def test_a_changed_course_is_downloaded_with_the_readers_own_below_it(readers_explorer):
    type_in(readers_explorer, "dose_percent", "110")
    type_in(readers_explorer, "repopulation_day", "")
    file = download(readers_explorer, "Download parameters")
    values = parameter_file.read(file)
    assert tc.Schedule(**values["schedule"]) == replace(READER["schedule"], doses=[1.98] * 40)
    assert values["repopulation_mu"] is None
    own = file.read_text("utf-8").splitlines()[-1].removeprefix("# schedule: ")
    assert tc.Schedule(**parameters.check({"schedule": own})["schedule"]) == READER["schedule"]


@pytest.mark.filterwarnings("ignore::tcp_core.InputWarning")
@pytest.mark.parametrize("duration", [0, 1])
def test_a_course_that_could_not_be_built_is_refused(page, site, built_with, duration):
    most = largest_dose(duration)
    built_with(schedule=tc.Schedule([0], [most], [duration]))
    page.goto(f"{site}book/explorer.html")
    assert page.locator(".problem").inner_text() == ""
    type_in(page, "dose_percent", "101")
    expect(page.locator(".problem")).to_contain_text(f"above {most} Gy")


def test_it_says_what_it_leaves_out_and_a_name_stays_text(readers_explorer):
    notes = readers_explorer.locator("[data-explorer] .notes").inner_text()
    assert f"histogram for “{MARKUP}” is not used" in notes
    assert "spread of α" in notes
    assert "f_values, runs, alpha_beta" in notes
    assert readers_explorer.locator("[data-explorer] img").count() == 0


def test_it_names_the_sensitivities_that_are_still_illustrative(explorer):
    notes = explorer.locator("[data-explorer] .notes")
    expect(notes).not_to_contain_text("illustrative")  # constant rates use none
    explorer.select_option("#mode", "course")
    expect(notes).to_contain_text("cell lines: active α, active β, quiescent α, quiescent β.")
    for name in ("alpha_a", "beta_a", "beta_q"):
        type_in(explorer, name, "0.1")
    expect(notes).to_contain_text("cell lines: quiescent α.")
    type_in(explorer, "alpha_q", "0.1")
    expect(notes).not_to_contain_text("illustrative")


def test_the_readers_drug_enters_a_course_and_is_named(page, site, built_with):
    values = built_with(drug=DRUG)
    page.goto(f"{site}book/explorer.html")
    assert shown(page, "TCP at the end") == Tumour.of(values).tcp(tc.Schedule.regular(35, 2))
    notes = page.locator("[data-explorer] .notes")
    expect(notes).to_contain_text("drug is given with the course")
    page.select_option("#mode", "constant")
    expect(notes).to_contain_text("drug is left out")


def test_the_names_of_compared_courses_stay_text(page, site, built_with):
    label = '<img src=x onerror=alert(1)> "a": #1 &é'
    values = built_with(compare={label: "5x7", "Equal daily fractions": "3x9"})
    page.goto(f"{site}book/explorer.html")
    page.select_option("#course", label=label)
    address_with(page, "onerror")
    page.reload()
    assert shown(page, "5 fractions") == 35
    page.get_by_role("button", name="Pin this curve").click()
    page.select_option("#course", "Equal daily fractions (yours)")
    assert shown(page, "3 fractions") == 27
    expect(page.locator(".pins li")).to_have_text(f"Pinned with Course: {label}")
    assert page.locator("[data-explorer] img").count() == 0
    downloaded = parameter_file.read(download(page, "Download parameters"))
    assert downloaded["compare"] == values["compare"]


def test_a_download_keeps_the_counts_that_came_from_a_density(page, site, built_with):
    values = built_with(dvh=READER["dvh"], cell_density=1e6)
    page.goto(f"{site}book/explorer.html")
    assert parameter_file.read(download(page, "Download parameters")) == values
    type_in(page, "f", "0.9")
    changed = {"f": 0.9, "cell_density": None}
    assert parameter_file.read(download(page, "Download parameters")) == values | changed


@pytest.mark.parametrize(("width", "height"), [(360, 640), (740, 360), (1300, 900)])
def test_the_numbers_stay_in_view_while_a_slider_moves(page, site, built_with, width, height):
    built_with(schedule="30x2")
    page.set_viewport_size({"width": width, "height": height})
    page.emulate_media(reduced_motion="reduce")  # scrolls at once
    for address, name in [("explorer", "repopulation_day"), ("explorer", "mu"), ("index", "f")]:
        page.goto(f"{site}book/{address}.html")
        page.locator(f"#slide-{name}").evaluate("slider => slider.scrollIntoView()")
        page.press(f"#slide-{name}", "ArrowRight")
        assert len(readout(page)) >= 4
        assert (
            page.locator(f"[data-explorer] :is(dt, dd), #slide-{name}").evaluate_all(UNSEEN) == []
        )


def test_an_address_from_the_first_release_means_what_it_did(page, site, built_with):
    built_with(**READER)
    page.goto(
        f"{site}book/explorer.html?mu=0.065&gamma=0.047&f=0.5&course_n_a=500000000"
        "&course_n_q=100000000&alpha_a=0.487&alpha_q=0.155&beta_a=0.055&beta_q=0.055"
        "&course_death_a=0&course_death_q=0&mode=course&weekdays=no&fractions=25&dose=2.5"
    )
    radiation = tc.Radiation(tc.Schedule.regular(25, 2.5, weekdays_only=False))
    exact = tc.tcp(tc.Model(death_a=0, death_q=0), 24, 5e8, 1e8, radiation)
    assert shown(page, "TCP at the end") == exact
    assert page.locator(".problem").inner_text() == ""


def test_an_address_carries_repair_and_repopulation_to_another_book(page, site, built_with):
    built_with(**READER)
    page.goto(f"{site}book/explorer.html")
    page.select_option("#course", "CHART")
    address_with(page, "CHART")
    before = readout(page)
    built_with(repopulation_day=1, repopulation_gamma=2)
    page.reload()
    assert readout(page) == before


def test_the_landing_page_shows_the_readers_course(page, site, built_with):
    built_with(**READER)
    page.goto(f"{site}book/index.html")
    exact = tc.tcp(MODEL, READER["schedule"].end, *CELLS, readers_treatments())
    assert shown(page, "TCP at the end") == exact
    expect(page.locator("[data-explorer] .notes")).to_contain_text("not the plan’s TCP")
    type_in(page, "dose_percent", "95")
    before = readout(page)
    page.get_by_role("link", name="Open these values").click()
    expect(page.locator("#value-mu")).to_be_visible()
    assert readout(page)[:4] == before
