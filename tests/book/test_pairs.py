"""No command loses or passes over an edit to either file of a chapter."""

import os

import jupytext
import nbformat
import pytest
from books import contents, write

from tcp_book import UsageError, sources
from tcp_book.build import commands, pairs

SCRIPT = """# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
# ---

# %%
answer = 42

# %% tags=["hide-input"]
print(answer)
"""


@pytest.fixture
def stem(tmp_path, monkeypatch):
    """A pair that has been refreshed once. No kernel is needed to find its inputs."""
    monkeypatch.setattr(commands, "execute_all", lambda notebooks, *_: notebooks)
    write(tmp_path, {"_toc.yml": "root: notebooks/short", "notebooks/short.py": SCRIPT})
    commands.refresh(tmp_path)
    return tmp_path / "notebooks/short"


def edit(stem, suffix, number):
    path = stem.with_suffix(suffix)
    path.write_text(path.read_text("utf-8").replace("= 42", f"= {number}"), encoding="utf-8")
    return path


def answers(stem):
    return [jupytext.read(path).cells[0].source for path in pairs.files(stem)]


@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_the_edited_file_is_used_even_if_the_other_is_newer(stem, tmp_path, suffix):
    os.utime(edit(stem, suffix, 43), (0, 0))
    assert not pairs.in_step(stem)
    assert pairs.read(stem).cells[0].source == "answer = 43"
    commands.refresh(tmp_path)
    assert answers(stem) == ["answer = 43"] * 2


def test_edits_to_both_are_refused_and_the_advice_works(stem, tmp_path):
    edit(stem, ".py", 43)
    edit(stem, ".ipynb", 44)
    before = contents(tmp_path)
    with pytest.raises(UsageError, match="both have changed"):
        commands.refresh(tmp_path)
    assert contents(tmp_path) == before
    stem.with_suffix(".py").unlink()
    commands.refresh(tmp_path)
    assert answers(stem) == ["answer = 44"] * 2


def test_a_pair_from_an_earlier_release_is_warned_of_and_nothing_is_lost(stem, tmp_path, capsys):
    jupytext.write(jupytext.reads(SCRIPT, "py:percent"), stem.with_suffix(".ipynb"))
    os.utime(edit(stem, ".py", 43), (0, 0))
    commands.refresh(tmp_path)
    assert "short.ipynb is used, since it is newer than short.py" in capsys.readouterr().err
    (copy,) = stem.parent.glob("short.py.*.bak")
    assert "answer = 43" in copy.read_text("utf-8")


def test_an_edit_made_while_the_notebooks_run_is_kept(stem, tmp_path, monkeypatch):
    monkeypatch.setattr(commands, "execute_all", lambda found, *_: edit(stem, ".py", 43) and found)
    with pytest.raises(UsageError, match="changed while the notebooks ran"):
        commands.refresh(tmp_path)
    assert answers(stem)[0] == "answer = 43"


def test_hidden_cells_are_folded_in_both_files(stem):
    stored = nbformat.read(stem.with_suffix(".ipynb"), 4)
    for notebook in (stored, jupytext.read(stem.with_suffix(".py"))):
        folds = [cell.metadata.get("jupyter") for cell in notebook.cells]
        assert folds == [None, {"source_hidden": True}]


def test_only_unlisted_pages_are_strays(tmp_path):
    pages = ["book/index.md", "book/more/a.md", "notebooks/Untitled.ipynb", "book/notes.md"]
    write(tmp_path, dict.fromkeys(pages, "") | {"book/alone.md": "---\norphan: true\n---"})
    write(tmp_path, {"_toc.yml": "root: book/index\nchapters: [{glob: book/more/*}]"})
    write(tmp_path, {"_config.yml": ""})
    assert sources.strays(tmp_path) == ["book/notes.md", "notebooks/Untitled.ipynb"]
