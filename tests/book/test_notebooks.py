import re
import shutil
import sys
from itertools import takewhile

import jupytext
import matplotlib.pyplot as plt
import nbformat
import papermill
import pytest
from books import CHAPTERS, NOTEBOOKS, ROOT, call

from tcp_book import _records as records
from tcp_book import plots, sources
from tcp_book.build import pairs
from tcp_book.chapter import chance, count, num, show
from tcp_book.parameters.table import PARAMETERS

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def test_every_notebook_is_paired_and_in_the_contents():
    listed = {ROOT / stem for stem in sources.notebooks(ROOT).values()}
    scripts = [*ROOT.glob("notebooks/*.py"), *ROOT.glob("book/*.py")]
    assert listed == {p.with_suffix("") for p in NOTEBOOKS} == {p.with_suffix("") for p in scripts}


@each_notebook
def test_the_pair_is_in_sync(path):
    script, stored = jupytext.read(path.with_suffix(".py")), nbformat.read(path, 4)
    assert sources.inputs(script) == sources.inputs(stored), "run make refresh"
    assert pairs.last_shared(stored) == pairs.checksum(stored), "run make refresh"
    assert stored.metadata.kernelspec.name == "python3"


@each_notebook
def test_every_cell_is_stored_executed_and_without_warnings(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    cells = [cell for cell in cells if cell.source]  # a chapter may have no parameters
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert {output.output_type for cell in cells for output in cell.outputs} == {"display_data"}


@each_notebook
@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_jupyterlab_opens_it_with_the_hidden_cells_folded(path, suffix):
    for cell in jupytext.read(path.with_suffix(suffix)).cells:
        hidden = {"hide-input", "remove-input", "hide-cell"} & {*cell.metadata.get("tags", [])}
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == bool(hidden)


@each_notebook
def test_no_notebook_holds_myst(path):
    notebook = nbformat.read(path, 4)
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    texts += [output.data.get("text/markdown", "") for output in records.outputs(notebook)]
    role, directive, label = r"\{[\w:-]+\}`", r"^(?::::|```)+\{", r"\$\$ *\(|^\([\w-]+\)=$"
    assert re.findall(f"(?:{role}|{directive}|{label}).*", "\n".join(texts), re.M) == []


@each_notebook
def test_no_wrapped_sentence_starts_a_list(path):
    texts = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    assert re.findall(r"^[A-Za-z].*\n(?:1\.|[-+*]) .*", "\n\n".join(texts), re.M) == []


@each_notebook
def test_the_install_cell_comes_before_the_code(path):
    opening = takewhile(lambda cell: cell.cell_type == "markdown", nbformat.read(path, 4).cells)
    (install,) = (cell for cell in opening if cell.metadata.get("tags") == ["remove-cell"])
    assert 'pip install ".[book]"' in install.source


@each_notebook
def test_visible_lines_fit_the_page(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    visible = "\n".join(cell.source for cell in cells if not cell.metadata.get("tags"))
    assert [line for line in visible.splitlines() if len(line) > 76] == []
    assert "scales." not in visible


@each_notebook
def test_parameters_have_the_shared_names_defaults_and_a_unit(path):
    seen_by_papermill = papermill.inspect_notebook(path)
    (cell,) = (c for c in jupytext.read(path).cells if "parameters" in c.metadata.get("tags", []))
    assert len(seen_by_papermill) == len(cell.source.splitlines())
    for name, found in seen_by_papermill.items():
        assert eval(found["default"]) == PARAMETERS[name].default
        assert found["help"].endswith(f"({PARAMETERS[name].unit})")


def test_every_parameter_is_used():
    assert {name for path in NOTEBOOKS for name in papermill.inspect_notebook(path)} == {
        *PARAMETERS
    }


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_each_chapter_has_two_solutions_and_a_table_for_each_figure(path):
    notebook = nbformat.read(path, 4)
    found = [records.of(output) for output in records.outputs(notebook)]
    figures = [record["figure"] for record in found if "figure" in record]
    assert figures
    assert figures == [record["table_of"] for record in found if "table_of" in record]
    assert all(re.match(r"[A-Z]\w* ?.{20}", r["alt"]) for r in found if "figure" in r)
    folded = [cell for cell in notebook.cells if "hide-cell" in cell.metadata.get("tags", [])]
    assert [bool(cell.outputs) for cell in folded] == [True, True]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.99996, "almost 1"),
        (1, "1"),
        (-0.0, "0"),
        (1234.5, "1,234"),
        (1e9, "10⁹"),
        (-0.25, "−0.25"),
    ],
)
def test_numbers_in_prose(value, text):
    assert num(value) == text


def test_a_count_agrees_with_its_noun():
    counted = [count(number, "day") for number in (0, 1, 1.0, 1.5, 2000)]
    assert counted == ["0 days", "1 day", "1 day", "1.5 days", "2,000 days"]


def test_a_tiny_chance_is_not_called_zero():
    assert [chance(-1e9), chance(-float("inf")), chance(0)] == ["almost 0", "0", "1"]


@pytest.mark.slow
@pytest.mark.extra
@pytest.mark.parametrize(("factor", "status"), [(1, 0), (0.98, 1)])
def test_nbval_catches_a_two_percent_error_in_tcp(tmp_path, factor, status):
    shutil.copy(ROOT / "notebooks/final_value.ipynb", tmp_path)
    # The kernel's working folder comes first on its path, so it imports this copy.
    package = shutil.copytree(ROOT / "tcp_core", tmp_path / "tcp_core")
    with (package / "__init__.py").open("a", encoding="utf-8") as file:
        file.write(f"\n_tcp = tcp\ntcp = lambda *a, **k: {factor} * _tcp(*a, **k)\n")
    options = ["--nbval", "--nbval-current-env", "final_value.ipynb"]
    done = call(
        sys.executable, "-m", "pytest", *options, cwd=tmp_path, status=status, PYTHONPATH=""
    )
    assert ("Cell outputs differ" in done.stdout) == bool(status)


def test_a_figure_is_drawn_once_for_each_of_its_three_formats(tmp_path, monkeypatch):
    monkeypatch.setenv(records.FIGURES_VARIABLE, str(tmp_path))
    draws = []
    with plt.rc_context():
        plots.use_style()
        figure, _ = plt.subplots()
        figure.canvas.mpl_connect("draw_event", draws.append)
        show("empty", caption="Empty.", alt="Empty.", data={"x": [0, 1]})
    assert len(draws) == 3
