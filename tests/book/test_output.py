import json
import shutil

import pytest
from books import ROOT, contents, write

from tcp_book import UsageError, sources
from tcp_book.build import commands, install


@pytest.fixture
def out(tmp_path):
    first = write(tmp_path / "first", {"html/a.html": "1", "html/old/b.html": "1"})
    install.install(first, tmp_path / "out", superseded=lambda name: True)
    return tmp_path / "out"


@pytest.fixture
def install_next(tmp_path, out):
    second = write(tmp_path / "second", {"html/a.html": "2", "figures/c.csv": "2"})
    return lambda: install.install(second, out, superseded=lambda name: True)


def visible(out):
    return {str(p): text for p, text in contents(out).items() if not p.name.startswith(".")}


def test_our_files_are_replaced_or_removed_and_others_stay(out, install_next):
    write(out, {"html/CNAME": "mine", "notes.txt": "mine"})
    install_next()
    assert visible(out) == {
        "html/a.html": b"2",
        "figures/c.csv": b"2",
        "html/CNAME": b"mine",
        "notes.txt": b"mine",
    }


def test_an_edited_file_is_not_removed_as_stale(out, install_next):
    write(out, {"html/old/b.html": "mine"})
    install_next()
    assert visible(out)["html/old/b.html"] == b"mine"


@pytest.mark.parametrize("name", ["html/a.html", "figures/c.csv", "figures"])
def test_a_file_in_the_way_stops_everything(out, install_next, name):
    before = contents(write(out, {name: "mine"}))
    with pytest.raises(UsageError, match=f"{name} .* would be overwritten"):
        install_next()
    assert contents(out) == before


def test_a_failure_half_way_is_rolled_back(out, install_next, monkeypatch):
    before, move, failures = visible(out), shutil.move, iter([False, False, False, True])

    def failing(source, target):
        if next(failures, False):
            raise OSError("disk full")
        move(source, target)

    monkeypatch.setattr(shutil, "move", failing)
    with pytest.raises(OSError, match="disk full"):
        install_next()
    assert visible(out) == before
    install_next()
    assert visible(out)["html/a.html"] == b"2"


def test_the_manifest_cannot_name_a_file_outside(out, install_next, tmp_path):
    manifest = json.loads((out / install.MANIFEST).read_bytes())
    manifest["files"]["html/../../first/html/a.html"] = manifest["files"]["html/a.html"]
    write(out, {install.MANIFEST: json.dumps(manifest)})
    install_next()
    assert (tmp_path / "first/html/a.html").exists()


def test_init_overwrites_nothing(tmp_path):
    before = contents(write(tmp_path, {"notebooks/model.py": "mine"}))
    with pytest.raises(UsageError, match="already exists"):
        sources.init(tmp_path)
    assert contents(tmp_path) == before


def test_every_figure_in_the_way_is_named_before_any_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.delattr(commands, "execute_all")
    write(tmp_path, {"figures/courses.csv": "mine", "figures/drug.svg": "mine"})
    with pytest.raises(UsageError, match=r"courses\.csv .*drug\.svg"):
        commands.build(ROOT, tmp_path, commands.Request({}))
