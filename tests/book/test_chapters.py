"""Each chapter's code for tumours far from the paper's."""

import math
import re

import pytest
from books import CHAPTERS, NEVER_TRUE, RERUNS
from kernel import run, source

import tcp_core as tc
from tcp_book.build.cells import declared
from tcp_book.parameters import file as parameter_file
from tcp_book.parameters.table import DEFAULTS, check

pytestmark = pytest.mark.slow

COURSE = {"days": [0, 2, 4], "doses": [18, 18, 18]}
# name: (values, what the chapters must then say)
UNUSUAL = {
    "never controlled": (
        {"death_a": 0.01, "death_q": 0.01, "f": 0},
        ["never reaches a TCP of 0.95", "use a smaller one", "has $a^*$ = 0."],
    ),
    "critical": (
        {"f": 1, "death_a": 0.065, "n_q": 0},
        [r"has $\lambda$ = 0 per day", "would reach 0.95 on day 299,927"],
    ),
    "stiff and large": (
        {"death_a": 100, "death_q": 100, "n_a": 1e9, "schedule": COURSE},
        ["use a smaller one", r"TCP$_\infty$ is 1.", "**Your schedule**: 3 fractions"],
    ),
}
# fast.yml gets a whole book, in test_readers_book.py.
FILES = ["growing.yml", "no_waking.yml", "prostate.yml"]


# The fits are too slow to run again; test_trials_chapter.py checks that chapter's names instead.
@pytest.mark.parametrize("path", [p for p in CHAPTERS if p.stem != "trials"], ids=lambda p: p.stem)
def test_the_visible_cells_run_by_themselves(path):
    def tags(cell):
        return set(cell.metadata.get("tags", []))

    code = [cell for cell in source(path).cells if cell.cell_type == "code"]
    assert "parameters" in tags(code[0])
    assert tags(code[1]) == {"hide-input", "setup"}
    shown = run(path, only=lambda cell: cell in code[:2] or not tags(cell))
    assert shown.said, "the visible cells show no result"


@pytest.mark.extra
@pytest.mark.parametrize("case", [*UNUSUAL, *FILES])
def test_an_unusual_tumour_gets_true_chapters(case):
    if case in UNUSUAL:
        values, sentences = check(UNUSUAL[case][0]), UNUSUAL[case][1]
    else:
        values, sentences = parameter_file.read(RERUNS / case), []
    executed = {
        path.stem: run(path, **declared(source(path), {"runs": 1000} | values))
        for path in CHAPTERS
        if declared(source(path), values)
    }
    text = "\n".join(chapter.said for chapter in executed.values())
    assert [sentence for sentence in sentences if sentence not in text] == []
    untrue = [line for line in text.splitlines() if re.search(NEVER_TRUE, line)]
    assert not untrue, "\n".join(untrue)

    values = DEFAULTS | values
    model = tc.Model(**{name: values[name] for name in vars(tc.Model())})
    day = tc.time_to_control(model, 0.95, values["n_a"], values["n_q"])
    recorded = executed["final_value"].numbers["control_day"]
    assert recorded == (None if math.isinf(day) else pytest.approx(day))
