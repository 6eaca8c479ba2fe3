import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from books import ROOT
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

LISTED = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [*LISTED, "search"]
# TeX, roles, substitutions or numbers that were left as they were typed.
UNRESOLVED = r"\\[a-zA-Z(\[]|\$|\{\w*\}|\{\{|\?\?|\*\*|\bnan\b|np\.float|Fig\. %s"
PROSE = """() => {
  const copy = document.querySelector("main").cloneNode(true);
  for (const x of copy.querySelectorAll("pre, code, mjx-container, script, dl.py")) x.remove();
  return copy.textContent;
}"""
# Tables that run off the screen, and that nothing around them lets the reader scroll.
CUT_OFF = """(tables) => tables.filter((table) => {
  let box = table;
  while (box.tagName !== "ARTICLE" && getComputedStyle(box).overflowX !== "auto") {
    box = box.parentElement;
  }
  return (box.tagName === "ARTICLE" ? table : box).getBoundingClientRect().right > innerWidth;
}).map((table) => table.textContent.slice(0, 40))"""
# Whatever is cut at its right edge without saying that it scrolls, or says so and is whole.
MISLEADING = """() => [...document.querySelectorAll("article *")].filter((box) => {
  const { overflowX } = getComputedStyle(box);
  if (overflowX === "visible" || box.clientWidth < 50) return false;
  if (box.closest("[data-explorer], mjx-assistive-mml")) return false;
  const isCut = box.scrollWidth > box.clientWidth + 1;
  const saysSo = overflowX !== "hidden" && /scroll/.test(getComputedStyle(box, "::before").content);
  return isCut !== saysSo;
}).map((box) => box.outerHTML.slice(0, 80))"""
TYPESET = """(textContent) => {
  const added = Object.assign(document.createElement("div"), { id: "added", textContent });
  added.className = "math";
  document.querySelector("article").append(added);
  return MathJax.typesetPromise([added]).then(() => null);
}"""
OVERFLOWING = """(cells) => cells.flatMap((pre, index) => {
  pre.textContent = "x";
  const oneLine = pre.clientHeight;
  pre.textContent = "xxx ".repeat(18) + "xxxx";
  return pre.clientHeight > oneLine || pre.scrollWidth > pre.clientWidth ? [index] : [];
})"""


def open_fully(page, address):
    page.goto(address)
    page.evaluate("window.MathJax?.startup?.promise")
    page.evaluate("document.querySelectorAll('main details').forEach((d) => (d.open = true))")
    page.evaluate("document.fonts.ready.then(() => null)")
    for _ in range(3):  # the marks on what scrolls follow the layout
        page.evaluate("new Promise(requestAnimationFrame)")
    page.evaluate("document.getAnimations().forEach((opening) => opening.cancel())")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_from_disk(page, default_build, name):
    open_fully(page, (default_build / f"html/{name}.html").as_uri())
    assert re.findall(UNRESOLVED, page.evaluate(PROSE)) == []
    assert page.locator("mjx-merror, .problematic, .math:not(:has(mjx-container))").count() == 0
    for source, alt, width in page.eval_on_selector_all(
        "main img", "all => all.map((img) => [img.src, img.alt, img.naturalWidth])"
    ):
        assert width > 0, source
        assert len(alt) > 20, source
        assert ".png" not in alt
    for figure in page.locator("main figure").all():
        assert figure.locator("figcaption a[href$='.csv']").count() == 1
    for link in {*page.eval_on_selector_all("a[href]", "all => all.map((a) => a.href)")}:
        parts = urlsplit(link)
        if parts.scheme == "file":
            target = Path(url2pathname(parts.path))
            assert target.is_relative_to(default_build / "html")
            assert target.is_file(), link
            if parts.fragment:
                assert f'id="{unquote(parts.fragment)}"' in target.read_text("utf-8"), link


@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone_under_a_sub_path(page, site, name):
    page.set_viewport_size({"width": 375, "height": 800})
    page.emulate_media(color_scheme="dark")
    open_fully(page, f"{site}{name}.html")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.eval_on_selector_all("article table", CUT_OFF) == []
    assert page.evaluate(MISLEADING) == []
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    assert page.evaluate("'Bokeh' in window") == (name in ("book/index", "book/explorer"))


def test_a_long_equation_says_which_way_it_scrolls_until_it_fits(page, site):
    page.set_viewport_size({"width": 375, "height": 800})
    open_fully(page, f"{site}notebooks/model.html")
    page.evaluate(TYPESET, rf"\[{' + '.join('abcdefghijklmnop')}\]")
    says = """(words) => {
      const box = document.querySelector("#added mjx-container");
      return getComputedStyle(box, "::before").content.includes(words);
    }"""
    page.wait_for_function(says, arg="scroll for more")
    page.locator("#added mjx-container").evaluate("(box) => (box.scrollLeft = box.scrollWidth)")
    page.wait_for_function(says, arg="scroll back")
    page.set_viewport_size({"width": 900, "height": 800})
    page.wait_for_function(says, arg="none")


def test_tex_extensions_render_offline(page, default_build):
    open_fully(page, (default_build / "html/notebooks/model.html").as_uri())
    page.evaluate(TYPESET, r"\(\boldsymbol{\mu} + {\color{red} y}\)")
    assert page.locator("#added mjx-merror").count() == 0
    assert page.locator("#added mjx-mi.mjx-b").count() == 1
    expect(page.locator("#added mjx-mi").last).to_have_css("color", "rgb(255, 0, 0)")


def test_a_line_of_76_characters_fits_a_code_cell(page, site):
    open_fully(page, f"{site}notebooks/model.html")
    assert page.locator(".cell_input pre").count() > 0
    for width in (960, 1024, 1200, 1280, 1920):  # a side bar appears at 960, and another at 1200
        page.set_viewport_size({"width": width, "height": 900})
        assert page.eval_on_selector_all(".cell_input pre", OVERFLOWING) == [], width


def test_the_contents_open_on_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}book/notation.html")
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="2. The phase diagram").click()
    expect(page).to_have_url(f"{site}notebooks/phase_diagram.html")


def test_the_root_leads_to_the_landing_page(page, site):
    page.goto(site)
    page.wait_for_url("**/book/index.html")
    expect(page.locator("article")).to_contain_text("not for treating patients")


def test_the_site_is_under_20_mb(default_build):
    assert sum(path.stat().st_size for path in default_build.glob("html/**/*")) < 20e6
