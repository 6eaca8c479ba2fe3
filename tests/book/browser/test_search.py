import json
import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

# A query, the pages that may explain it, and words that the first result has.
EXPLAINED = [
    ("BED", "notebooks/", "biologically effective dose"),
    ("eqd2", "notebooks/", "2 Gy"),
    ("Gillespie", "notebooks/gillespie", "Gillespie"),
    ("repopulation", "notebooks/", "regrow"),
    ("TCP", "notebooks/model", "tumour control probability"),
    ("what is a clonogen?", "notebooks/model", "clonogen"),
    ("quiescent", "notebooks/model", "quiescent"),
    ("phase boundary", "notebooks/phase_diagram", "phase boundary"),
    ("α/β", "notebooks/", "β"),
    ("gamma50", "book/notation", "slope"),
    ("DICOM", "book/manual/dicom", ""),
    ("plan_tcp", "book/manual/api.html#tcp_core.plan_tcp", ""),
]
FIRST = """(query) => {
  window.book ??= tcpSentences.ofBook(tcpPassages);
  const [{ section, anchor, pieces }] = tcpRanking.search(book, query).found;
  return [`${section.page}.html#${anchor}`, pieces.map(([, text]) => text).join("")];
}"""
WITHOUT_MATHS = """(results) => results.map((result) => {
  const copy = result.cloneNode(true);
  for (const maths of copy.querySelectorAll("mjx-container")) maths.remove();
  return copy.textContent;
})"""
IS_UNCOVERED = """() => {
  const target = document.querySelector(":target");
  if (!target || document.readyState !== "complete") return false;
  const { x, y } = target.getBoundingClientRect();
  return target.contains(document.elementFromPoint(x + 5, y + 5)) && y < innerHeight / 2;
}"""


def search(page, root, query):
    page.goto(f"{root}search.html?q={quote(query)}")
    page.evaluate("MathJax.startup.promise")
    return page.locator("#search-results li p")


@pytest.fixture
def search_in(page, site):
    """Searches a made-up page, whose sections have one passage each."""

    def results(query, *sections):
        passages = []
        for number, (heading, *pieces) in enumerate(sections):
            passages += [["title", "", [["", heading]]], ["paragraph", f"p{number}", pieces]]
        script = f"window.tcpPassages = {json.dumps([['page', passages]])};"
        page.route(
            "**/passages.js*",
            lambda route: route.fulfill(body=script, content_type="text/javascript"),
        )
        return [text.strip() for text in search(page, site, query).all_inner_texts()]

    return results


def test_the_place_that_explains_a_word_comes_first(page, site):
    search(page, site, "")
    for query, place, words in EXPLAINED:
        address, sentence = page.evaluate(FIRST, query)
        assert address.startswith(place), (query, address)
        assert words in " ".join(sentence.replace("\\beta", "β").split()), query


@pytest.mark.parametrize("query", ["BED", "Gillespie", "repopulation"])
def test_results_are_prose_from_disk(page, default_build, query):
    results = search(page, f"{default_build.as_uri()}/html/", query).evaluate_all(WITHOUT_MATHS)
    assert len(results) > 3
    assert [text for text in results if re.search(r'\\|\$|"""|\*\*|  #|plt\.', text)] == []
    assert page.locator("mjx-merror").count() == 0


@pytest.mark.parametrize("width", [375, 1300])
def test_the_link_lands_on_the_sentence(page, default_build, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{default_build.as_uri()}/html/search.html")
    page.fill(".bd-search-container input", "EQD2")
    page.press(".bd-search-container input", "Enter")
    page.locator("#search-results a").first.click()
    expect(page.locator(":target")).to_contain_text("EQD2")
    page.wait_for_load_state()
    page.evaluate("MathJax.startup.promise")
    page.wait_for_function(IS_UNCOVERED)


def test_every_passage_has_its_anchor(page, site, default_build):
    search(page, site, "")
    for name, passages in page.evaluate("tcpPassages"):
        html = (default_build / f"html/{name}.html").read_text("utf-8")
        anchors = {anchor for kind, anchor, _ in passages if kind != "math_block"}
        assert anchors <= {*re.findall(r'id="([^"]+)"', html)}, name


def test_a_new_term_is_ranked_by_how_it_is_set(search_in):
    assert search_in(
        "niche",
        ["One", ["", "Nothing is said. See Eq. 3 for the niche in passing. Nor here."]],
        ["Niches", ["", "These are under a heading of their own."]],
        ["Three", ["", "A stem cell lives in its "], ["strong", "niche"], ["", ", and stays."]],
    ) == [
        "A stem cell lives in its niche, and stays.",
        "These are under a heading of their own.",
        "See Eq. 3 for the niche in passing.",
    ]


def test_words_match_whole_and_in_either_spelling(search_in):
    sections = [["One", ["", "It is prescribed at the bedside."]], ["Two", ["", "A tumour’s BED."]]]
    assert search_in("BED", *sections) == ["A tumour’s BED."]
    assert search_in("bed tumors", *sections) == ["A tumour’s BED."]
    assert search_in("bedsi", *sections) == ["It is prescribed at the bedside."]


def test_a_query_and_a_result_stay_text_and_no_match_says_so(page, search_in):
    markup = r"<img src=x onerror=alert(1)> \(y\)"
    assert search_in(markup, ["One", ["", markup]]) == [markup]
    assert search_in(markup, ["One", ["", "Other words."]]) == []
    expect(page.locator(".search-summary")).to_contain_text(f"No sentence has “{markup}”")
