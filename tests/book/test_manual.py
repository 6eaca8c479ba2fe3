"""The manual's examples, run as they are written."""

import re

import pytest
from books import ROOT, blocks, results

import tcp_core as tc
from tcp_book import chapter
from tcp_book.parameters import file as parameter_file


@pytest.mark.parametrize("page", ["book/manual/library.md", "README.md"])
def test_the_library_examples(page):
    names = {}
    exec(blocks(page, "python"), names)
    assert tc.tcp(names["model"], names["wait"], 5e8, 5e8) == pytest.approx(0.95)


def test_the_example_files(tmp_path):
    path = tmp_path / "example"
    path.write_text(blocks("book/manual/schedule_files.md", "text"), encoding="utf-8")
    assert tc.Schedule.read(path).days * 24 == pytest.approx([9, 15.5, 33 + 1 / 6])
    path.write_text(blocks("book/manual/rerun.md", "yaml"), encoding="utf-8")
    assert parameter_file.read(path)["schedule"]["doses"] == [18, 18, 18]


@pytest.mark.slow
def test_every_number_in_the_readmes_findings_is_the_builds(default_build):
    found = results(default_build)["headline"]
    quoted = [f"{found['claims_holding']:.0f}", f"{found['claims_checked']:.0f}"]
    tumours = "paper", "prostate", "head_and_neck"
    quoted += [f"{found[f'independence_tcp_{name}']:.3f}" for name in tumours]
    quoted += [f"{abs(found[f'd50_change_with_f_{name}']):.0f}" for name in tumours]
    models = "two_compartments", "no_difference"
    quoted += [f"{found[f'new_trials_{name}_error']:.1f}" for name in models]
    text = (ROOT / "README.md").read_text("utf-8").split("## Findings")[1].split("\n\n")[1]
    assert re.findall(r"\d+(?:\.\d+)?", re.sub("TCP of 0.5|from 0 to 1", "", text)) == quoted


def test_the_api_reference_lists_exactly_the_public_names():
    listed = re.findall(r":: tcp_core\.(\w+)", blocks("book/manual/api.md", "{eval-rst}"))
    assert sorted(listed) == sorted(tc.__all__)


def test_the_api_reference_names_every_helper_of_a_chapter():
    page = (ROOT / "book/manual/api.md").read_text("utf-8")
    assert ".. automodule:: tcp_book.chapter\n   :members:" in page
    assert all(getattr(chapter, name).__doc__ for name in chapter.__all__)
