"""What a release offered still works. Each folder here was written by the commit that names it."""

import inspect
import json
import os
import shutil
import sys
import tarfile
from pathlib import Path
from pkgutil import resolve_name

import nbformat
import pytest
import yaml
from books import call, results
from tolerances import differing

import tcp_core as tc
from tcp_book import sources
from tcp_book.parameters import file as parameter_file
from tcp_book.parameters.table import DEFAULTS

RELEASES = [Path(__file__).parent / name for name in ("c256deb", "f1dfff1", "34d9113")]  # by age
OLDEST, NEWEST = RELEASES[0], RELEASES[-1]
OWN = Path(__file__).parent / "34d9113/own"  # a reader's made-up files, and the numbers they gave
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def unpack(release, folder):
    """What that release's ``tcp-book init`` wrote."""
    with tarfile.open(release / "sources.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        archive.extractall(folder)
    return folder


def test_every_folder_is_held():
    assert {path.parent for path in Path(__file__).parent.glob("*/results.json")} == {*RELEASES}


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


def test_its_workbooks_and_dicom_folder_open():
    weekdays = [day for day in range(40) if day % 7 < 5]
    assert tc.Schedule.read(OWN / "course.xlsx") == tc.Schedule(weekdays, [2] * 30)
    histogram = tc.DVH.read(OWN / "histogram.xlsx")  # 10 cm³ in each Gy from 58 to 62
    assert (histogram.mean, histogram.volume) == pytest.approx((60, 40))
    assert tc.DVH.structures(OWN / "dicom") == ["GTV", "Cord"]
    box = tc.DVH.read(OWN / "dicom", "GTV")  # 20 × 14 × 16 mm, with 62.6 Gy at its centre
    assert (box.mean, box.volume, box.prescription) == pytest.approx((62.6, 4.48, 60), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "fractions", "total", "last_day"),
    [
        ("25x2 + 5x3", 30, 65, 39),
        ("30 × 200 cGy", 30, 60, 39),
        ("60 Gy in 20", 20, 60, 25),
        ("68x1.2 twice a day", 68, 81.6, 45.25),
        ("7x6.1 MWF", 7, 42.7, 14),
        ("5x6 weekly", 5, 30, 28),
        ("36x1.5 3/day 7/week", 36, 54, 11.5),
    ],
)
def test_its_shorthand_means_what_it_did(text, fractions, total, last_day):
    course = tc.Schedule.parse(text)
    assert (len(course), course.total_dose, course.end) == pytest.approx(
        (fractions, total, last_day)
    )


@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_its_checksum_tells_which_file_of_a_pair_was_edited(suffix, tmp_path, capsys):
    stem = unpack(OWN.parent, tmp_path) / "notebooks/model"
    edited = stem.with_suffix(suffix)
    edited.write_bytes(edited.read_bytes().replace(b"# The model", b"# My model"))
    os.utime(edited, (0, 0))
    assert sources.read(stem).cells[0].source.startswith("# My model")
    assert f"{edited.name} is used, since it has changed" in capsys.readouterr().err


@pytest.mark.extra
@each_release
def test_its_pairs_open_whole(release, tmp_path, capsys):
    stems = sources.notebooks(unpack(release, tmp_path))
    assert stems.keys() == results(release)["chapters"].keys()
    for stem in stems.values():
        stored = nbformat.read(tmp_path / f"{stem}.ipynb", 4)
        assert sources.inputs(sources.read(tmp_path / stem)) == sources.inputs(stored)
    assert capsys.readouterr().err == ""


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
@pytest.mark.parametrize("release", [OLDEST, NEWEST], ids=lambda path: path.name)
def test_a_readers_copy_of_the_book_still_builds(release, tmp_path):
    unpack(release, tmp_path)
    call(sys.executable, "-m", "tcp_core.publish", "build", "-p", "runs", "1000", cwd=tmp_path)
    before = results(release)
    before["parameters"]["runs"] = 1000
    for key in ("simulation_rms", "simulation_rms_predicted"):  # which follow the number of runs
        del before["headline"][key]
    require_the_same(before, results(tmp_path / "_build"))


@pytest.mark.slow
@pytest.mark.extra
@pytest.mark.parametrize("chapter", ["schedules", "uneven_dose", "comparison"])
def test_a_readers_copy_still_takes_their_course_drug_and_plan(chapter, tmp_path):
    call("tcp-book", "run", chapter, "-f", OWN / "parameters.yml", cwd=unpack(OWN.parent, tmp_path))
    before = json.loads((OWN / "numbers.json").read_bytes())[chapter]
    now = results(tmp_path / "_build")["headline"]
    if chapter == "schedules":
        assert differing(before, now) == {}
    else:  # these sample a DICOM dose, which gives the surviving cells to 0.1%
        assert {key: now[key] for key in before} == pytest.approx(before, rel=1e-3, abs=1e-3)


def require_the_same(before, now):
    """Keys may be added, but none may go."""
    assert before["parameters"].items() <= now["parameters"].items()
    for name, chapter in before["chapters"].items():
        assert chapter["parameters"].keys() <= now["chapters"][name]["parameters"].keys()
        assert set(chapter["figures"]) <= set(now["chapters"][name]["figures"])
        assert chapter["numbers"].keys() <= now["chapters"][name]["numbers"].keys()
    assert differing(before["headline"], now["headline"]) == {}
