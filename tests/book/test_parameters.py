import json

import numpy as np
import pytest
from books import ROOT, export, write

import tcp_core as tc
from tcp_book.build import commands
from tcp_book.chapter import begin
from tcp_book.cli import main
from tcp_book.parameters import file as parameter_file
from tcp_book.parameters.table import PARAMETERS, check


@pytest.fixture
def received(monkeypatch, tmp_path):
    """The values that reach a build, which is not carried out."""
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        commands, "build", lambda root, out, request, pdf: calls.append(request.values)
    )
    return calls


def refusal(capsys, *arguments):
    assert main(["build", *arguments]) == 2
    message = capsys.readouterr().err
    assert message.count("\n") == 1
    assert len(message) < 400
    return message


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("n_a", "1e9", 10**9),
        ("n_a", "010", 10),
        ("runs", "1_000", 1000),
        ("mu", "1e-3", 0.001),
        ("f_values", "[1, 0.5]", [0.5, 1]),
        ("f_values", "0,0.5,1", [0, 0.5, 1]),
        ("f_values", "0.7", [0.7]),
        ("t_max", "null", None),
        ("repair_half_time", ".inf", "inf"),
    ],
)
def test_a_value_reads_the_same_as_an_option_and_in_a_file(received, tmp_path, name, text, value):
    (tmp_path / "p.yml").write_text(f"{name}: {text}\n", encoding="utf-8")
    assert main(["build", "-p", name, text]) == main(["build", "-f", "p.yml"]) == 0
    assert received == [{name: value}] * 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("-p gama 1", "did you mean gamma?"),
        ("-p f 1.5", "f must"),
        ("-p f nan", "f must"),
        ("-p mu -1e-3", "mu must"),
        ("-p mu fast", "'fast'"),
        ("-p mu __import__('os')", "mu must"),
        ("-p f 0,5", "f has a comma"),
        ("-p f_values 0,5", "f_values has a comma"),
        ("-p n_a 1.000", "n_a has a point"),
        ("-p n_a 2.5", "n_a must"),
        ("-p n_a 1000000000.5", "n_a must"),
        ("-p repopulation_mu 0.3", "repopulation_mu needs repopulation_day"),
        ("-p repopulation_day 21", "changes nothing without"),
        ("-p structure PTV", "structure needs dvh"),
        ("-p dvh none.txt", "cannot read none.txt"),
        ("-p dvh {doses:[60,70],volumes:[1]}", "as many volumes as doses"),
        ("-p dvh {doses:[60],volumes:[0]}", "some dose to some volume"),
        ("-p compare CHARD", "CHARD is neither a file nor a published course"),
        ("-p compare a=5x10,a=30x2", "two courses named 'a'"),
        ("-p compare =5x10", "cannot name a course ''"),
        ("-p compare {CHART:{days:[0],doses:[2]}}", "other fractions than the published"),
        ("-p schedule {days:[0]", "not valid YAML"),
        ("-p schedule {days:[0],doses:[200]}", "in Gy and not cGy"),
        ("-p runs 1e8", "runs must"),
        ("-p f_values 0,0,0,0,0,0,0,0,0", "1 to 8"),
        ("-p n_a 0 -p n_q 0", "both 0"),
        ("-p f 0 -p f 1", "given twice"),
        ("-p schedule none.csv", "cannot read none.csv"),
        ("-f none.yml", "cannot read none.yml"),
        ("-p f", "expected 2 arguments"),
    ],
)
def test_a_bad_option_is_refused_in_one_line(received, capsys, arguments, words):
    assert words in refusal(capsys, *arguments.split())
    assert not received


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("f: 0.1\nmu: 1\nf: 0.2", "line 3: 'f' is given twice, first on line 1"),
        ("mu: 1\nf: 0,5", "line 2: f has a comma"),
        ("f: true", "f must"),
        ("f:", "f must"),
        ("f: [0.5]", "f must"),
        ("f = 0.5", "write lines such as"),
        ("f: [0.5", "not valid YAML"),
        ("f_values: &a [*a]", "flat list"),
        ("f: !!python/object/apply:os.getcwd []", "f must"),
        ("f: " + "[" * 5000, "not valid YAML"),
        ("#" * 3_000_001, "limit of 3 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_refused_in_one_line(received, capsys, tmp_path, text, words):
    (tmp_path / "p.yml").write_text(text, encoding="utf-8")
    assert words in refusal(capsys, "-f", "p.yml")
    assert not received


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_the_printed_file_gives_the_defaults_however_it_is_saved(capsys, tmp_path, encoding):
    assert main(["params"]) == 0
    path = tmp_path / "p.yml"
    path.write_text("# µ\n" + capsys.readouterr().out, encoding=encoding, newline="\r\n")
    assert parameter_file.read(path) == {name: p.default for name, p in PARAMETERS.items()}


def test_an_option_wins_and_a_schedule_is_found_beside_its_parameter_file(received, tmp_path):
    (folder := tmp_path / "étude 1").mkdir()
    (folder / "c.csv").write_text("day,dose\n1,3\n0,2\n", encoding="utf-8")
    (folder / "p.yml").write_text("f: 0.1\nschedule: c.csv\n", encoding="utf-8")
    assert main(["build", "-f", "étude 1/p.yml", "-p", "f", "0.9"]) == 0
    schedule = {"days": [0, 1], "doses": [2, 3], "durations": [0, 0]}
    assert received == [{"f": 0.9, "schedule": schedule}]


def test_an_unknown_notebook_gets_a_suggestion(capsys):
    assert main(["run", "gilespie"]) == 2
    assert "did you mean gillespie?" in capsys.readouterr().err


def test_the_schedule_that_was_read_is_echoed(received, capsys, tmp_path):
    (tmp_path / "c.csv").write_text("day,dose\n0,2\n4,2.5\n", encoding="utf-8")
    assert main(["build", "-p", "schedule", "c.csv"]) == 0
    assert capsys.readouterr().err == "schedule: 2 instant fractions, 4.5 Gy by day 4\n"
    (tmp_path / "c.csv").write_text("day,dose,minutes\n0,2,5\n4,2.5,14.5\n", encoding="utf-8")
    assert main(["build", "-p", "schedule", "c.csv"]) == 0
    assert capsys.readouterr().err.endswith(", each lasting up to 14.5 minutes\n")


COURSE = {"days": [0.0], "doses": [24.0], "durations": [0.0]}
CHART = {column: getattr(tc.published_schedules()["CHART"], column).tolist() for column in COURSE}
PLAN = {"doses": [60.0, 70.0], "volumes": [1.0, 3.0], "volume": None}


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("schedule", "{days: [0], doses: [24]}", COURSE),
        ("schedule", "a b.csv", COURSE),
        ("schedule", "chart", CHART),
        ("compare", "chart", {"CHART": CHART}),
        ("compare", "a b.csv, CHART", {"Comparison 1": COURSE, "CHART": CHART}),
        ("compare", "[CHART, 'c,d.csv']", {"CHART": CHART, "Comparison 1": COURSE}),
        ("compare", "c,d.csv", {"Comparison 1": COURSE}),
        ("compare", "[{days: [0], doses: [24]}]", {"Comparison 1": COURSE}),
        ("compare", "[]", None),
        ("dvh", "{doses: [60, 70], volumes: [1, 3]}", PLAN),
        ("alpha_beta", "3", 3.0),
    ],
)
def test_every_way_in_gives_one_standard_form(received, tmp_path, name, text, value):
    course = "day,dose\n0,24\n"
    write(tmp_path, {"a b.csv": course, "c,d.csv": course, "p.yml": f"{name}: {text}"})
    write(tmp_path, {"again.yml": json.dumps({name: value})})
    for options in (["-p", name, text], ["-f", "p.yml"], ["-f", "again.yml"]):
        assert main(["build", *options]) == 0
    in_a_cell = [{name: text}, {name: value}]
    for namespace in in_a_cell:
        begin(namespace)
    assert received + in_a_cell == [{name: value}] * 5


@pytest.mark.parametrize("in_the_file", ["dvh", "structure"])
def test_a_plan_and_its_structure_may_come_from_different_places(received, tmp_path, in_the_file):
    write(tmp_path, {"plans/export.txt": export("PTV 70"), "plans/c.csv": "day,dose\n0,24\n"})
    line, option = {
        "dvh": ("dvh: export.txt", ["structure", "PTV 70"]),
        "structure": ("structure: PTV 70", ["dvh", "plans/export.txt"]),
    }[in_the_file]
    write(tmp_path, {"plans/p.yml": f"{line}\ncompare: [c.csv]"})
    assert main(["build", "-f", "plans/p.yml", "-p", *option]) == 0
    (values,) = received
    assert (values["structure"], values["compare"]) == ("PTV 70", {"Comparison 1": COURSE})
    plan = values["dvh"]
    assert np.average(plan["doses"], weights=plan["volumes"]) == pytest.approx(69.5)
    assert plan["volume"] == 40
    assert check(json.loads(json.dumps(values))) == values


def test_rounding_causes_no_refusal():
    values = check({"n_a": (1 - 0.7) * 1e9, "n_q": "300000000.00000006", "f": 0.1 * 3 / 0.3})
    assert values == {"n_a": 300_000_000, "n_q": 300_000_000, "f": 1}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["n_a", "1e6"], "course_n_a: you changed n_a, but"),
        (["schedule", "{days: [0], doses: [60], durations: [6]}"], "repair"),
        (["compare", "[CHART, {days: [0, 0.001], doses: [4, 4]}]"], "compare (Comparison 1): "),
        (["dvh", "{doses: [2], volumes: [1]}", "-f", "p.yml"], "dvh: the DVH's mean dose, 2 Gy"),
        (["repopulation_day", "30", "-p", "repopulation_f", "1", "-f", "p.yml"], "ends on day 0"),
    ],
)
def test_a_doubt_is_printed_once_before_the_build(received, capsys, tmp_path, arguments, words):
    write(tmp_path, {"p.yml": "schedule: {days: [0], doses: [24]}"})
    assert main(["build", "-p", *arguments]) == 0
    (warning,) = (x for x in capsys.readouterr().err.splitlines() if x.startswith("warning: "))
    assert words in warning


@pytest.mark.parametrize(
    "arguments",
    [
        ["n_a", "1e6", "-p", "course_n_q", "1e6"],
        ["schedule", "{days: [0], doses: [60], durations: [6]}", "-p", "repair_half_time", "0.06"],
        ["schedule", "{days: [0], doses: [145], durations: [180]}", "-p", "repair_half_time", "1"],
        ["compare", ", ".join([*tc.published_schedules()][:8])],
        ["dvh", "{doses: [70], volumes: [1]}", "-p", "schedule", "RTOG 9003 standard"],
    ],
)
def test_sound_input_raises_no_doubt(received, capsys, arguments):
    assert main(["build", "-p", *arguments]) == 0
    assert "warning" not in capsys.readouterr().err


@pytest.mark.parametrize("name", ["prostate", "head-and-neck"])
def test_an_example_is_printed_whole_and_raises_no_doubt(received, capsys, tmp_path, name):
    assert main(["params", name]) == 0
    (tmp_path / "p.yml").write_text(capsys.readouterr().out, encoding="ascii")
    assert main(["build", "-f", "p.yml"]) == 0
    assert received == [parameter_file.read(ROOT / f"book/examples/{name}.yml")]
    assert "warning" not in capsys.readouterr().err


def test_an_unknown_example_lists_the_choices(capsys):
    assert main(["params", "lung"]) == 2
    assert "choose from head-and-neck, prostate" in capsys.readouterr().err
