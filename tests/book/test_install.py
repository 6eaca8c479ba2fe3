"""The package outside the checkout."""

import os
import re
import sys
from importlib.metadata import requires

import pytest
from books import ROOT, blocks, call, environment, results
from installs import copy_project, install, install_wheel

from tcp_book.parameters import file as parameter_file


def test_the_bare_install_is_the_library_alone(tmp_path):
    bare = {re.match(r"[\w-]+", line)[0] for line in requires("tcp-core") if "extra" not in line}
    assert bare == {"numba", "numpy", "scipy", "tqdm"}
    script = "import sys, tcp_core; print(*sys.modules)"
    loaded = call(sys.executable, "-c", script, cwd=tmp_path).stdout.split()
    assert not {"matplotlib", "numba", "IPython", "dask", "yaml"} & {*loaded}


def test_the_command_says_when_the_book_extra_is_missing(tmp_path):
    script = "import sys; sys.modules['papermill'] = None; import tcp_book.__main__"
    assert (
        "book extra" in call(sys.executable, "-c", script, "build", cwd=tmp_path, status=2).stderr
    )


@pytest.mark.slow
@pytest.mark.extra
def test_a_wheel_follows_the_manual_in_an_empty_folder(tmp_path):
    command, work = install_wheel(tmp_path)
    script = re.sub(r"(?m)^\$ ", "", blocks("book/manual/rerun.md", "console"))
    # One chapter will do here, since test_readers_book.py builds a whole book from a wheel.
    script = script.replace("tcp-book build", "tcp-book run f_sensitivity")
    path = f"{command.parent}{os.pathsep}{environment()['PATH']}"
    call("bash", "-ec", script, cwd=work, PATH=path, PYTHONPATH="")
    written = {"slow", "quick", "mine.yml", "prostate.yml", "my-book"}
    assert {path.name for path in work.iterdir()} == written
    assert results(work / "slow")["parameters"]["f_values"] == [0, 0.5, 1]
    quick = results(work / "quick")["chapters"]
    assert quick["final_value"]["parameters"]["death_q"] == 0.2
    assert quick["gillespie"]["parameters"]["f"] == 0.7
    assert "compared_tcp_2" in quick["comparison"]["numbers"]
    example = parameter_file.read(ROOT / "book/examples/prostate.yml")
    assert parameter_file.read(work / "prostate.yml") == example
    assert (work / "my-book/out.ipynb").exists()


@pytest.mark.slow
@pytest.mark.extra
def test_a_git_install_copies_out_sources_and_runs_the_edited_ones(tmp_path):
    project = copy_project(tmp_path)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        call("git", *arguments, cwd=project)
    command, work = install(f"tcp-core[book] @ git+file://localhost{project}", tmp_path)
    call(command, "init", "mine", cwd=work, PYTHONPATH="")
    with (work / "mine/notebooks/final_value.py").open("a", encoding="utf-8") as file:
        file.write('\n# %%\nsay("Mine.", added=7)\n')
    call(command, "run", "final_value", cwd=work / "mine", PYTHONPATH="")
    assert results(work / "mine/_build")["headline"]["added"] == 7
