"""One whole book for a reader who gives a tumour, a course, a comparison and a plan.

It is built from an installed wheel, away from the checkout.
"""

import re
import shutil
import zlib
from base64 import b64decode
from contextlib import suppress

import nbformat
import pytest
from books import NEVER_TRUE, RERUNS, call, contents, export, results, spoken, words, write
from installs import install_wheel

import tcp_core as tc
from tcp_book import _records as records
from tcp_book._markup import without_markup
from tcp_book.parameters import file as parameter_file

pytestmark = [pytest.mark.slow, pytest.mark.extra]

PRIVATE = "Quixwell"
STRUCTURE = r"PTV <b>70</b> *a* [b](c) {eq}`d` {{ seed }} $\e$ | &amp;"
RECORD = f"""# Patient: {PRIVATE}
Date,Dose (Gy),{PRIVATE} notes
2031-07-01,2,{PRIVATE} came
2031-07-02,4,{PRIVATE} came
2031-07-03,6,{PRIVATE} came
2031-07-04,8,{PRIVATE} came
2031-07-05,10,{PRIVATE} came
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp(PRIVATE)
    shutil.copytree(RERUNS, folder, dirs_exist_ok=True)
    own = shutil.move(folder / "twice_daily.csv", folder / f"{PRIVATE} course.csv")
    write(folder, {f"{PRIVATE}.csv": RECORD, f"{PRIVATE}.txt": export(STRUCTURE, PRIVATE)})
    given = {
        "schedule": own,
        "compare": f"{PRIVATE}.csv, CHART",
        "dvh": f"{PRIVATE}.txt",
        "structure": STRUCTURE,
    }
    options = [word for pair in given.items() for word in ("-p", *pair)]
    command, _ = install_wheel(tmp_path_factory.mktemp("wheel"))
    done = call(command, "build", "-f", "fast.yml", *options, cwd=folder, PYTHONPATH="")
    assert (folder / "_build/html/_static/explorer/solver.js").exists()
    return folder / "_build", done


def article(out, page):
    text = (out / f"html/{page}.html").read_text("utf-8")
    return text[text.index("<article") : text.index("</article>")]


def notebook(out, name):
    return nbformat.read(out / f"notebooks/{name}.ipynb", 4)


def unpacked(data):
    """A file's bytes, its PDF streams and the images inside it."""
    yield data
    for stream in re.findall(rb"stream\r?\n(.*?)endstream", data, re.S):
        with suppress(zlib.error):
            yield zlib.decompress(stream)
    yield from map(b64decode, re.findall(rb'"image/png": "([\w+/=]+)"', data))
    if data.startswith(b"# Sphinx inventory"):
        yield zlib.decompress(data.split(b"\n", 4)[4])


def files_that_hold(out, text):
    # A PDF parts letters to kern them, and may give each two bytes.
    pattern = re.compile(rb"(?:\0|\)\s*-?[\d.]+\s*\()*".join(map(str.encode, text)), re.I)
    return [
        name
        for name, data in contents(out).items()
        if any(map(pattern.search, [bytes(name), *unpacked(data)]))
    ]


def test_no_patient_detail_reaches_an_output(built):
    out, _ = built
    assert files_that_hold(out, PRIVATE) == []
    assert files_that_hold(out, "2031-07") == []
    # The search does see what a figure says.
    assert "courses.pdf" in {path.name for path in files_that_hold(out / "figures", "Comparison")}


@pytest.mark.parametrize("page", ["book/index", "book/notation", "notebooks/uneven_dose"])
def test_the_name_of_the_structure_stays_text(built, page):
    html = article(built[0], page)
    assert STRUCTURE in words(html)
    assert "<b>70" not in html


def test_the_readers_results_lead_the_landing_page_and_end_the_command(built):
    out, done = built
    page = article(out, "book/index")
    assert re.findall(r'<img src="../figures/(\w+)', page)[:2] == ["tcp_by_cost", "paper_figure_1"]
    quotes = records.quotes(*(notebook(out, name) for name in results(out)["chapters"]))
    headlines = [without_markup(quotes[name]) for name in ("comparison_headline", "headline")]
    assert done.stdout.splitlines()[-3:-1] == headlines
    assert "Your courses, side by side" in words(page[: page.index("<table")])
    assert "CHART" in words(page[page.index("<table") : page.index("</table>")])

    values = parameter_file.read(RERUNS / "fast.yml")
    model = tc.Model(mu=values["mu"], gamma=values["gamma"], f=values["f"])
    day = tc.time_to_control(model, 0.95, values["n_a"], values["n_q"])
    assert results(out)["headline"]["control_day"] == pytest.approx(day)
    assert f"on day {day:.3g}" in headlines[-1]


@pytest.mark.parametrize(
    ("warning", "chapter"), [("running total", "schedules"), ("file states 60 Gy", "uneven_dose")]
)
def test_a_warning_is_printed_first_and_shown_once_where_it_matters(built, warning, chapter):
    out, done = built
    assert done.stderr.index(warning) < done.stderr.index("[1/")
    pages = ["book/index", f"notebooks/{chapter}", "notebooks/model"]
    without_code = [re.sub(r"(?s)<pre.*?</pre>", "", article(out, page)) for page in pages]
    assert [words(html).count(warning) for html in without_code] == [1, 1, 0]


def test_the_chapters_say_what_changed_and_hold_no_stray_output(built):
    out, _ = built
    for page in ("book/index", "notebooks/model", "notebooks/f_sensitivity"):
        assert "Built with changed values" in article(out, page)
    for name in results(out)["chapters"]:
        for output in records.outputs(notebook(out, name)):
            if output.output_type != "display_data":
                assert all("InputWarning" in line for line in output.text.splitlines())
        assert not re.search(NEVER_TRUE, spoken(notebook(out, name)))


@pytest.mark.parametrize("name", ["reproduces", "trials", "own_model"])
def test_what_is_about_the_paper_or_the_trials_does_not_follow_the_reader(
    built, default_build, name
):
    assert spoken(notebook(built[0], name)) == spoken(notebook(default_build, name))
