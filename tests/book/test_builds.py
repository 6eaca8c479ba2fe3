"""The whole book at the defaults."""

import csv
import re

import nbformat
import pytest
from books import ROOT, call, results

import tcp_core as tc
from tcp_book import _records as records
from tcp_book.parameters.table import PARAMETERS

pytestmark = pytest.mark.slow


def test_the_default_build_records_its_inputs_and_results(default_build):
    found = results(default_build)
    assert (found["format_version"], found["seed"]) == (1, 2014)
    assert found["parameters"] == {name: p.default for name, p in PARAMETERS.items()}
    assert found["versions"]["tcp-core"] == tc.__version__
    assert tc.tcp(tc.Model(), found["headline"]["control_day"]) == pytest.approx(0.95)
    assert "changed values" not in (default_build / "html/book/index.html").read_text("utf-8")


def test_the_landing_page_leads_to_the_papers_five_figures(default_build):
    page = (default_build / "html/book/index.html").read_text("utf-8")
    links = re.findall(
        r'<a href="../([^"]+)#([^"]+)"><img src="../figures/(\w+).*?(Figure \d)', page
    )
    assert [link[2:] for link in links] == [
        (f"paper_figure_{n}", f"Figure {n}") for n in range(1, 6)
    ]
    for chapter, anchor, name, _ in links:
        html = (default_build / "html" / chapter).read_text("utf-8")
        assert f"figures/{name}.png" in html.split(f'id="{anchor}"')[1].split("</figure>")[0]


def test_every_figure_comes_in_four_formats_and_its_data_are_right(default_build):
    names = [
        n for chapter in results(default_build)["chapters"].values() for n in chapter["figures"]
    ]
    assert {f"paper_figure_{number}" for number in range(1, 6)} <= {*names}
    expected = [f"{name}.{kind}" for name in names for kind in ("svg", "pdf", "png", "csv")]
    assert sorted(path.name for path in default_build.glob("figures/*")) == sorted(expected)
    with (default_build / "figures/paper_figure_3.csv").open(encoding="utf-8") as file:
        days, exact, _ = zip(*[map(float, row) for row in [*csv.reader(file)][1:]], strict=True)
    assert exact == pytest.approx(tc.tcp(tc.Model(), days), abs=1e-9)


def test_a_downloaded_chapter_runs_under_plain_papermill(default_build, tmp_path):
    download = default_build / "html/_sources/notebooks/gillespie.ipynb"
    call("papermill", download, "out.ipynb", "-p", "f", "0.7", "-p", "runs", "1e3", cwd=tmp_path)
    values = records.summary(nbformat.read(tmp_path / "out.ipynb", 4))["parameters"]
    assert (values["f"], values["runs"]) == (0.7, 1000)


@pytest.mark.parametrize("folder", ["notebooks", "html/_sources/notebooks"])
def test_jupyterlab_folds_the_plumbing_and_shows_the_method(default_build, folder):
    cells = nbformat.read(default_build / folder / "final_value.ipynb", 4).cells
    folded = [
        cell.source for cell in cells if cell.metadata.get("jupyter", {}).get("source_hidden")
    ]
    assert any("plt.subplots" in source for source in folded)
    assert not any("solve_ivp(" in source or "mu = 0.065" in source for source in folded[:-2])


def test_the_same_seed_gives_the_same_numbers_and_another_does_not(default_build, tmp_path):
    data = "figures/sample_paths.csv"
    for seed, same in (("2014", True), ("1", False)):
        call("tcp-book", "run", "model", "--out", tmp_path, "-p", "seed", seed, cwd=ROOT)
        assert ((tmp_path / data).read_bytes() == (default_build / data).read_bytes()) == same
