"""What a release offered still works. Each folder here was written by the commit that names it."""

import inspect
import json
import shutil
import sys
from pathlib import Path
from pkgutil import resolve_name

import pytest
import yaml
from books import call, results

from tcp_book.parameters import file as parameter_file
from tcp_book.parameters.table import DEFAULTS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/signatures.json"))
COPIES = [release / "copy" for release in RELEASES if (release / "copy").exists()]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)

# Counts of verdicts, which are judgements; and sampling noise, which follows the number of runs.
MAY_CHANGE = ("claims_", "largest_gap_many_runs")
# The largest value on a grid of days, which moves a little with the grid.
ON_A_GRID = ("gap_across_f_", "independence_error_")


@each_release
def test_every_name_takes_the_arguments_that_it_took(release):
    for name, before in json.loads((release / "signatures.json").read_bytes()).items():
        found = resolve_name(name)
        if before is None:
            continue
        now = dict(inspect.signature(found).parameters)
        order = list(now)
        for position, (argument, kind, default) in enumerate(before):
            parameter = now.pop(argument)
            assert parameter.kind.name == kind, name
            assert default in (None, repr(parameter.default)), name
            assert kind != "POSITIONAL_OR_KEYWORD" or order[position] == argument, name
        assert all(added.default is not added.empty for added in now.values()), name


@each_release
def test_its_parameter_file_opens_whole(release):
    stored = yaml.safe_load((release / "parameters.yml").read_bytes())
    assert parameter_file.read(release / "parameters.yml") == stored
    assert stored == {name: DEFAULTS[name] for name in stored}


@pytest.mark.slow
@pytest.mark.extra
@each_release
def test_its_notebook_runs_and_gives_the_same_day(release, tmp_path):
    call("papermill", release / "final_value.ipynb", "out.ipynb", cwd=tmp_path)
    day = results(release)["headline"]["control_day"]
    assert f"on day {day:.3g}" in (tmp_path / "out.ipynb").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.extra
@each_release
def test_its_output_folder_can_be_added_to(release, tmp_path):
    for name in ("results.json", ".tcp-book.json"):
        shutil.copyfile(release / name, tmp_path / name)
    call("tcp-book", "run", "final_value", "--out", ".", "-p", "f", "0.7", cwd=tmp_path)
    before, after = results(release)["chapters"], results(tmp_path)["chapters"]
    assert after.pop("final_value") != before.pop("final_value")
    assert after == before


@pytest.mark.slow
@each_release
def test_the_book_keeps_its_figures_parameters_and_results(release, default_build):
    require_the_same(results(release), results(default_build))


@pytest.mark.slow
@pytest.mark.extra
@pytest.mark.parametrize("copy", COPIES, ids=lambda path: path.parent.name)
def test_a_readers_copy_of_the_book_still_builds(copy, tmp_path):
    shutil.copytree(copy, tmp_path, dirs_exist_ok=True)
    call(sys.executable, "-m", "tcp_core.publish", "build", cwd=tmp_path)
    require_the_same(results(copy.parent), results(tmp_path / "_build"))


def require_the_same(before, now):
    assert before["parameters"].items() <= now["parameters"].items()
    for name, chapter in before["chapters"].items():
        assert chapter["parameters"].keys() <= now["chapters"][name]["parameters"].keys()
        assert set(chapter["figures"]) <= set(now["chapters"][name]["figures"])
        assert chapter["numbers"].keys() <= now["chapters"][name]["numbers"].keys()
    for key, value in before["headline"].items():
        if not key.startswith(MAY_CHANGE):
            allowed = 1e-3 if key.startswith(ON_A_GRID) else 1e-10
            assert now["headline"][key] == pytest.approx(value, rel=allowed), key
