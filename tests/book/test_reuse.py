"""When a chapter runs again, and what a rerun does to its cells."""

import json
import threading

import nbformat
import pytest
from books import ROOT, results, write

from tcp_book import _records as records
from tcp_book.build import cells, commands, kept_runs
from tcp_book.parameters.table import DEFAULTS

SCRIPT = """# %% tags=["parameters"]
f = 0.5
dvh = None

# %% [markdown] tags=["remark"]
# The curve rises.

# %% [markdown]
# A derivation.

# %% [markdown] tags=["remark"]
# It then levels off.
"""


@pytest.fixture
def book(tmp_path, monkeypatch):
    """Runs a chapter with a stand-in for the kernel, and returns whether it was executed."""
    ran = []

    def execute_all(notebooks, *_):
        for notebook in notebooks.values():
            values = {}
            exec("\n".join(c.source for c in notebook.cells if c.cell_type == "code"), {}, values)
            values = {name: values[name] for name in ("f", "dvh")}
            record = {records.KEY: {"parameters": values}}
            notebook.cells[0].outputs = [nbformat.v4.new_output("display_data", metadata=record)]
            ran.append(notebook)
        return notebooks

    def run(values, name="model", fresh=False):
        ran.clear()
        commands.run(
            tmp_path / "book", tmp_path / "out", commands.Request(values, fresh=fresh), name
        )
        return bool(ran)

    monkeypatch.setattr(commands, "execute_all", execute_all)
    monkeypatch.setenv(kept_runs.FOLDER_VARIABLE, str(tmp_path / "cache"))
    files = {"_toc.yml": "root: notebooks/model\nchapters: [{file: notebooks/mine}]"}
    files |= {"_config.yml": "", "book/index.md": "", "notebooks/data.csv": "1"}
    write(tmp_path / "book", files | {"notebooks/model.py": SCRIPT, "notebooks/mine.py": SCRIPT})
    return run


def test_only_a_chapter_that_is_given_no_values_is_reused(book):
    assert [book({}), book({}), book({"mu": 1}), book({}, fresh=True)] == [True, False, False, True]
    assert [book({"f": 0.7}), book({"f": 0.7})] == [True, True]
    assert [book({}, "mine"), book({}, "mine")] == [True, True]


@pytest.mark.parametrize(
    "name", ["notebooks/model.py", "notebooks/data.csv", "notebooks/model.csv", "book/index.md"]
)
def test_a_changed_source_runs_again(book, tmp_path, name):
    book({})
    write(tmp_path / "book", {name: SCRIPT.replace("rises", "falls")})
    assert book({})


def test_a_change_to_metadata_alone_reaches_the_executed_notebook(book, tmp_path):
    book({})
    write(tmp_path / "book", {"notebooks/model.py": SCRIPT.replace("]\n# A", '] note="mine"\n# A')})
    book({})
    executed = nbformat.read(tmp_path / "out/notebooks/model.ipynb", 4)
    assert executed.cells[2].metadata == {"note": "mine"}


def test_a_change_to_another_chapter_does_not_matter(book, tmp_path):
    book({})
    write(tmp_path / "book", {"notebooks/mine.py": SCRIPT.replace("rises", "falls")})
    assert not book({})


def test_runs_that_share_a_folder_keep_both_chapters(book, tmp_path, monkeypatch):
    """The second run gets its chance just after the first has read results.json."""
    write_results = commands._write_results
    second = threading.Thread(target=book, args=({}, "mine"))

    def overtaken(*arguments):
        if threading.current_thread() is not second:
            second.start()
            second.join(timeout=1.5)
        write_results(*arguments)

    monkeypatch.setattr(commands, "_write_results", overtaken)
    book({})
    second.join()
    assert results(tmp_path / "out")["chapters"].keys() == {"model", "mine"}


def test_a_changed_library_runs_again(book, tmp_path, monkeypatch):
    monkeypatch.setattr(kept_runs.tcp_files, "__file__", str(tmp_path / "library/__init__.py"))
    for text in ("one", "two"):
        write(tmp_path, {"library/__init__.py": text})
        assert [book({}), book({})] == [True, False]


def test_a_damaged_or_unwritable_cache_is_passed_over(book, tmp_path, monkeypatch):
    book({})
    (kept,) = (tmp_path / "cache").iterdir()
    kept.write_bytes(b"damaged")
    assert book({})
    monkeypatch.setenv(kept_runs.FOLDER_VARIABLE, str(kept / "below a file"))
    assert [book({}), book({})] == [True, True]


def test_every_chapter_of_the_book_can_be_reused():
    assert {*kept_runs.CHAPTERS} >= {*kept_runs.sources.notebooks(ROOT)}


def texts(tmp_path):
    return [cell.source for cell in nbformat.read(tmp_path / "out/notebooks/model.ipynb", 4).cells]


def test_remarks_go_only_when_the_chapters_own_values_change(book, tmp_path):
    book({"f": DEFAULTS["f"], "mu": 1})
    assert texts(tmp_path)[1:] == ["The curve rises.", "A derivation.", "It then levels off."]
    book({"f": 0.7})
    assert texts(tmp_path)[1:] == [cells.NO_REMARKS, "A derivation."]


def test_a_plan_takes_one_line_and_its_text_stays_text(book, tmp_path):
    plan = {"name": "'\"\n); import os #", "doses": [60.1] * 2000}
    book({"dvh": plan})
    assert max(len(text.splitlines()) for text in texts(tmp_path)) < 6
    assert json.loads((tmp_path / "out/results.json").read_bytes())["parameters"]["dvh"] == plan
