"""The manual's examples, run as they are written."""

import re

import pytest
from books import ROOT, blocks, results

import tcp_core as tc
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
    rounded = {
        "independence_error_second": ".2f",
        "claims_holding": ".0f",
        "claims_checked": ".0f",
        "d50_span_head_and_neck": ".2f",
        "d50_span_stable_mix": ".0f",
        "new_trials_two_compartments_score": ".0f",
        "new_trials_poisson_lq_score": ".0f",
        "new_trials_no_difference_score": ".0f",
        "artscan_predicted_gain": ".0f",
        "artscan_observed_gain": ".0f",
    }
    text = (ROOT / "README.md").read_text("utf-8").split("## Findings")[1].split("\n\n")[1]
    bound, *quoted = re.findall(r"\d+(?:\.\d+)?", text.replace("a TCP of 0.5", ""), re.ASCII)
    assert float(bound) / 10 < found["independence_error_courses"] < float(bound)
    assert quoted == [format(found[key], digits) for key, digits in rounded.items()]


def test_the_api_reference_lists_exactly_the_public_names():
    listed = re.findall(r":: tcp_core\.(\w+)", blocks("book/manual/api.md", "{eval-rst}"))
    assert sorted(listed) == sorted(tc.__all__)
