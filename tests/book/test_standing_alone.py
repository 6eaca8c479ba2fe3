"""A notebook behaves the same under tcp-book, papermill and Jupyter, however often it is run."""

import ast
import re

import nbformat
import papermill
import pytest
from books import NOTEBOOKS, call, export, spoken, write
from bs4 import BeautifulSoup
from kernel import CellError, execute, run, source, value
from markdown_it import MarkdownIt

import tcp_core as tc
from tcp_book import _records as records
from tcp_book.build.cells import REMARK_LABEL, declared, tags
from tcp_book.parameters.table import DEFAULTS

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@each_notebook
def test_setup_reads_the_declared_parameters_and_no_others(path):
    (setup,) = (cell for cell in source(path).cells if "setup" in tags(cell))
    calls = [node for node in ast.walk(ast.parse(setup.source)) if isinstance(node, ast.Call)]
    (reading,) = (call for call in calls if getattr(call.func, "id", "") == "read_parameters")
    passed = {keyword.arg: keyword.value.id for keyword in reading.keywords}
    assert passed == {name: name for name in declared(source(path), DEFAULTS)}


@each_notebook
def test_no_cell_handles_the_stored_form_of_a_parameter(path):
    code = "\n".join(cell.source for cell in source(path).cells if cell.cell_type == "code")
    plumbing = r"globals\(\)|tc\.(?:Schedule|DVH|Drug)\(\*\*|\b(?:organ|dvh|drug|schedule)\[\""
    assert re.findall(plumbing, code) == []


@each_notebook
def test_a_remark_says_that_it_is_about_the_defaults(path):
    remarks = [cell.source for cell in source(path).cells if "remark" in tags(cell)]
    assert [text for text in remarks if not text.startswith(f"{REMARK_LABEL}\n")] == []


@pytest.mark.slow
@pytest.mark.extra
@each_notebook
def test_two_runs_with_every_value_given_as_text_say_what_is_stored(path):
    # Papermill passes text for -r, and for 1e9 in a YAML file.
    as_text = {name: str(x) for name, x in declared(source(path), DEFAULTS).items()}
    first = run(path, **as_text)
    assert first.said == first.again().said == spoken(nbformat.read(path, 4))


@pytest.mark.slow
def test_setup_gives_library_objects_and_leaves_the_parameters_as_typed():
    drug = "{days: [7, 0], half_life: 1, death_a: 0.5, death_q: 0}"
    run("notebooks/comparison", "Step 1", schedule="30x2", compare="a=5x7", drug=drug)
    assert value("schedule, compare, drug") == ("30x2", "a=5x7", drug)
    assert value("given.schedule.doses").tolist() == [2] * 30
    assert value("given.compare['a'].total_dose") == 35
    assert value("given.drug") == tc.Drug([0, 7], 1, 0.5)
    with pytest.raises(CellError, match="no attribute 'runs'"):
        value("given.runs")


@pytest.fixture(scope="module")
def rerun(tmp_path_factory):
    """The notebook that a reader gets for a plan, whose file is then taken away."""
    folder = write(tmp_path_factory.mktemp("rerun"), {"plan.txt": export("PTV")})
    options = "-p dvh plan.txt -p structure PTV -p schedule 35x2 -p cell_density 1e7 -p f 0.7"
    call("tcp-book", "run", "uneven_dose", *options.split(), cwd=folder)
    (folder / "plan.txt").unlink()
    return folder / "_build/notebooks/uneven_dose.ipynb"


def edited(path, name, old, new):
    notebook = nbformat.read(path, 4)
    (cell,) = (cell for cell in notebook.cells if "parameters" in tags(cell))
    assert old in cell.source
    cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, path.with_stem(name))
    return path.with_stem(name)


@pytest.mark.slow
def test_a_rerun_holds_its_values_in_its_parameters_cell(rerun):
    shown = {name: found["default"] for name, found in papermill.inspect_notebook(rerun).items()}
    assert (shown["f"], shown["schedule"], shown["dvh"]) == ("0.7", "'35x2'", "your_dvh")
    stored, again = nbformat.read(rerun, 4), run(rerun)
    assert again.said == spoken(stored)
    assert records.warnings(again) == records.warnings(stored) != []  # the file's mean is wrong


@pytest.mark.slow
def test_an_edit_and_plain_papermill_agree_and_keep_the_plan(rerun):
    by_hand = run(edited(rerun, "by_hand", "f = 0.7", "f = 0.2"))
    call("papermill", rerun, "plain.ipynb", "-p", "f", "0.2", cwd=rerun.parent)
    by_papermill = nbformat.read(rerun.with_stem("plain"), 4)
    before, after = (records.summary(x) for x in (nbformat.read(rerun, 4), by_papermill))
    assert after["parameters"]["f"] == 0.2
    assert after["parameters"]["dvh"] == before["parameters"]["dvh"]
    assert after["parameters"]["course_n_a"] < before["parameters"]["course_n_a"]
    assert after["numbers"] == pytest.approx(by_hand.numbers)
    assert after["numbers"] != pytest.approx(before["numbers"])


@pytest.mark.slow
def test_a_files_warnings_and_its_structure_go_with_its_numbers(rerun):
    with pytest.raises(CellError, match="holds no histogram of 'CTV'"):
        run(edited(rerun, "other_structure", "'PTV'", "'CTV'"))
    plan = "{'doses': [70], 'volumes': [1], 'volume': 40}"
    assert records.warnings(run(edited(rerun, "other_plan", "your_dvh", plan), "A plan")) == []


TEXTS = ["25*2 + 5*3", "Boost | SIB", "{{x}}", "=1+1", "@a", "-b", r"$\c$ <i>"]


@pytest.mark.slow
def test_a_readers_text_stays_text_under_a_figure_and_in_its_file():
    run("notebooks/final_value", "$V$ is constant")
    data = {"=name": TEXTS, "n": [-1.5] * len(TEXTS)}
    code = f"plt.subplots(); show('x', caption='', alt='', data={data})"
    _, image, _, table = execute(code)
    cells = ["'=name", *(f"'{x}" if x[0] in "=@-" else x for x in TEXTS)]
    assert [line.split(",")[0] for line in records.of(image)["csv"].splitlines()] == cells
    assert records.of(image)["csv"].endswith(",-1.5\n")
    html = MarkdownIt().enable("table").render(records.markdown(table))
    shown = [cell.get_text() for cell in BeautifulSoup(html, "html.parser").select("td")]
    assert shown[::2] == TEXTS
    assert "{{" not in records.markdown(table)
