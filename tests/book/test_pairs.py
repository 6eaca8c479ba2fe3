"""No command loses or passes over an edit to either file of a chapter."""

import errno
import os
from contextlib import contextmanager
from pathlib import Path

import jupytext
import nbformat
import pytest
from books import contents, write
from jupytext.cli import jupytext as jupytext_command

from tcp_book import UsageError, cli, sources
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

# %% [markdown]
# Some words.
"""
PICTURE = {"image.png": {"image/png": "AAAA"}}
either_file = pytest.mark.parametrize("suffix", [".py", ".ipynb"])


def not_executed(notebooks, *_):
    for notebook in notebooks.values():
        for index, cell in enumerate(notebook.cells):
            cell.id = f"cell-{index}"
    return notebooks


@pytest.fixture
def stem(tmp_path, monkeypatch):
    """A pair that has been refreshed once. No kernel is needed to find its inputs."""
    monkeypatch.setattr(commands, "execute_all", not_executed)
    write(tmp_path, {"_toc.yml": "root: notebooks/short", "notebooks/short.py": SCRIPT})
    commands.refresh(tmp_path)
    return tmp_path / "notebooks/short"


def edit(stem, suffix, number):
    path = stem.with_suffix(suffix)
    path.write_text(path.read_text("utf-8").replace("= 42", f"= {number}"), encoding="utf-8")
    return path


def answers(stem):
    return [jupytext.read(path).cells[0].source for path in pairs.files(stem)]


@contextmanager
def editing(stem, suffix):
    """Saves that file alone, as an editor without jupytext does."""
    notebook = jupytext.read(stem.with_suffix(suffix))
    yield notebook
    jupytext.write(notebook, stem.with_suffix(suffix))


def refreshed_twice(stem):
    for _ in range(2):
        commands.refresh(stem.parent.parent)
    return nbformat.read(stem.with_suffix(".ipynb"), 4)


def sync(stem, newer):
    for path in pairs.files(stem):
        os.utime(path, (0, 1000 * (path.suffix == newer)))
    assert jupytext_command(["--sync", "--quiet", f"{stem}{newer}"]) == 0


@either_file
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
        assert folds == [None, {"source_hidden": True}, None]


@pytest.mark.parametrize("then_edited", [None, ".py", ".ipynb"])
def test_all_that_a_reader_adds_to_the_notebook_is_kept(stem, then_edited):
    with editing(stem, ".ipynb") as notebook:
        notebook.cells[2].source += " ![](attachment:image.png)"
        notebook.cells.append(nbformat.v4.new_raw_cell("raw", metadata={"format": "text/html"}))
    refreshed_twice(stem)
    with editing(stem, ".ipynb") as mine:  # now nothing that the checksum sees
        mine.cells[2].attachments = PICTURE
        mine.cells[0].metadata.update(jupyter={"source_hidden": True}, scrolled=True, note="mine")
        mine.cells[1].metadata.jupyter.outputs_hidden = True
        mine.metadata.authors = [{"name": "A Reader"}]
        mine.metadata.kernelspec.name = "mine"
    if then_edited:
        edit(stem, then_edited, 43)
        mine.cells[0].source = "answer = 43"
    stored = refreshed_twice(stem)
    assert stored.cells == mine.cells
    assert stored.metadata.authors == mine.metadata.authors
    assert stored.metadata.kernelspec.name == "mine"


@either_file
@pytest.mark.parametrize("text_edited", [None, ".py", ".ipynb"])
def test_metadata_is_added_changed_and_removed_in_either_file(stem, suffix, text_edited):
    for step, metadata in enumerate([{"note": 1}, {"note": 2}, {}]):
        with editing(stem, suffix) as notebook:
            notebook.cells[0].metadata = metadata
            notebook.metadata.pop("tocdepth", None)
            notebook.metadata.update({"tocdepth": 2} if metadata else {})
        os.utime(stem.with_suffix(suffix), (0, 0))
        if text_edited:
            with editing(stem, text_edited) as notebook:
                notebook.cells[2].source = f"Step {step}."
        for found in (refreshed_twice(stem), jupytext.read(stem.with_suffix(".py"))):
            assert found.cells[0].metadata == metadata
            assert ("tocdepth" in found.metadata) == bool(metadata)


def test_a_picture_follows_its_link_when_the_script_is_rearranged(stem):
    with editing(stem, ".ipynb") as notebook:
        notebook.cells[2].update(source="![](attachment:image.png)", attachments=PICTURE)
    refreshed_twice(stem)
    with editing(stem, ".py") as script:
        script.cells[2].source = "Look: ![](attachment:image.png) It is mine."
        script.cells.reverse()
    assert refreshed_twice(stem).cells[0].attachments == PICTURE


def test_a_cell_that_a_script_would_split_stays_whole(stem):
    with editing(stem, ".ipynb") as notebook:
        notebook.cells[0].source += "\n# %%\nmore = 1"
    assert refreshed_twice(stem).cells == notebook.cells


@either_file
@pytest.mark.parametrize("edited", [".py", ".ipynb"])
def test_jupytext_finds_nothing_to_change_after_a_refresh(stem, suffix, edited):
    with editing(stem, edited) as notebook:
        notebook.cells[0].source = "def answer():\n    return 43"
        notebook.cells[0].metadata.update(note="mine", lines_to_next_cell=2)
        notebook.cells[2].metadata.lines_to_next_cell = 3
    commands.refresh(stem.parent.parent)
    before = contents(stem.parent)
    sync(stem, suffix)
    assert contents(stem.parent) == before
    assert b"jupytext_version" not in before[Path("short.py")]
    refreshed_twice(stem)
    assert contents(stem.parent) == before


@either_file
def test_edits_that_jupytext_has_copied_are_used_without_a_word(stem, suffix, capsys):
    for number in (43, 44):
        with editing(stem, suffix) as notebook:
            notebook.cells[0].update(source=f"answer = {number}", metadata={"note": number})
        sync(stem, suffix)
        cell = pairs.read(stem).cells[0]
        assert (cell.source, cell.metadata) == (f"answer = {number}", {"note": number})
    with editing(stem, suffix) as notebook:
        notebook.cells[0].metadata.note = 45
    assert refreshed_twice(stem).cells[0].metadata == {"note": 45}
    assert capsys.readouterr().err == ""


@either_file
def test_an_edit_after_a_sync_looks_like_two_edits_and_the_advice_works(stem, suffix):
    edit(stem, ".py", 43)
    sync(stem, ".py")
    with editing(stem, suffix) as notebook:
        notebook.cells[0].source = "answer = 44"
    with pytest.raises(UsageError, match="run jupytext --sync"):
        pairs.read(stem)
    sync(stem, suffix)
    assert refreshed_twice(stem).cells[0].source == "answer = 44"


def test_an_edit_that_is_undone_after_a_sync_is_not_passed_over_in_silence(stem, capsys):
    script = stem.with_suffix(".py")
    original = script.read_bytes()
    edit(stem, ".py", 43)
    sync(stem, ".py")
    os.utime(stem.with_suffix(".ipynb"), (0, 0))
    script.write_bytes(original)
    pairs.read(stem)
    assert "To use short.py, move short.ipynb away" in capsys.readouterr().err


@pytest.mark.parametrize("room_for", [0, 1])
def test_a_full_disk_changes_no_file(stem, tmp_path, monkeypatch, capsys, room_for):
    edit(stem, ".ipynb", 43)
    before, write_bytes, written = contents(tmp_path), Path.write_bytes, []

    def filling(path, content):
        written.append(path)
        if len(written) <= room_for:
            return write_bytes(path, content)
        write_bytes(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", filling)
    monkeypatch.setattr(sources, "find", lambda: tmp_path)
    assert cli.main(["refresh"]) == 1
    assert "No space left on device\nEvery notebook is whole" in capsys.readouterr().err
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name != "posix", reason="links and permissions")
def test_a_link_and_its_permissions_are_kept(stem, tmp_path):
    elsewhere = edit(stem, ".py", 43).rename(tmp_path / "elsewhere.py")
    elsewhere.chmod(0o600)
    stem.with_suffix(".py").symlink_to(elsewhere)
    refreshed_twice(stem)
    assert stem.with_suffix(".py").is_symlink()
    assert elsewhere.stat().st_mode & 0o777 == 0o600


def test_two_notebooks_with_one_name_are_refused(stem, tmp_path):
    write(tmp_path, {"_toc.yml": "root: notebooks/short\nchapters: [{glob: '*/short.*'}]"})
    assert sources.notebooks(tmp_path) == {"short": Path("notebooks/short")}
    write(tmp_path, {"book/short.py": SCRIPT})
    with pytest.raises(UsageError, match=r"notebooks.short and book.short .* share a name"):
        commands.refresh(tmp_path)


@pytest.mark.parametrize("typed", ["f_0.7", "f_0.7.py", "notebooks/f_0.7.ipynb"])
def test_a_name_may_hold_a_dot(stem, tmp_path, typed):
    write(tmp_path, {"notebooks/f_0.7.py": SCRIPT, "notebooks/f_0.py": SCRIPT})
    write(tmp_path, {"_toc.yml": "root: notebooks/f_0\nchapters: [{file: notebooks/f_0.7}]"})
    commands.refresh(tmp_path, [typed])
    assert [path.name for path in stem.parent.glob("f_*.ipynb")] == ["f_0.7.ipynb"]


def test_only_unlisted_pages_are_strays(tmp_path):
    pages = ["book/index.md", "book/more/a.md", "notebooks/Untitled.ipynb", "book/notes.md"]
    write(tmp_path, dict.fromkeys(pages, "") | {"book/alone.md": "---\norphan: true\n---"})
    write(tmp_path, {"_toc.yml": "root: book/index\nchapters: [{glob: book/more/*}]"})
    write(tmp_path, {"_config.yml": ""})
    assert sources.strays(tmp_path) == ["book/notes.md", "notebooks/Untitled.ipynb"]
