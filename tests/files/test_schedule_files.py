import pytest

import tcp_core as tc

CLEAN = "day,time,dose,minutes\n0,06:00,1.8,15\n0,18:00,1.8,15\n14,06:00,2,0\n"
EXPECTED = tc.Schedule([0.25, 0.75, 14.25], [1.8, 1.8, 2], [15 / 1440, 15 / 1440, 0])


def dated(first, last, header="Date"):
    rows = f"{first};6:00;1,8;15\n{first};6 PM;1,8;15\n{last};6h00;2;\n"
    return f"{header};Time;Dose;Minutes\n{rows}"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "plan.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tc.Schedule.read(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper().replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-8-sig"),
        ("Schéma, 2 × 1,8 Gy\n,,,\n" + CLEAN.replace("\n", "\n\n")).encode("cp1252"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("1.8", '"1,8"').replace(",0", ", 0"),
        "Note,Dose [cGy],Day,Minutes,Total dose\n"
        '"a, b\nc",200,14.25,,560\n,180,0.75,15,360\n,180,0.25,15,180',
        CLEAN.replace("1.8", "180 cGy"),
        dated("2026-03-02", "2026-03-16"),
        dated("02.03.2026", "16.03.2026"),
        dated("3/2/26", "3/16/26"),
        dated("Mon 2 Mar 2026", "March 16th, 2026"),
        dated("46083", "46097"),
        "day,date,dose,minutes\nMon,2026-03-02T06:00,1.8,15\nMon,2026-03-02 18:00:00,1.8,15\n"
        "Mon,2026-03-16 06:00,2,0",
    ],
)
def test_files_as_people_save_them(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (dated("02/03/2026", "04/03/2026"), "line 2: .*day-month or month-day"),
        (dated("13/03/2026", "03/14/2026"), "line 4: .*other order than on line 2"),
        (dated("26-03-02", "26-03-16"), "year could come first or last"),
        (dated("2026-02-30", "2026-03-16"), "line 2: .*not a date"),
        ("title\n\nday,dose\n0,2\n\n1,\n", "line 6: the dose is missing"),
        ("day,dose\n0,-2\n", "line 2: the dose '-2' is negative"),
        ("day,dose\n0,nan\n", "line 2: .*not a number"),
        ("day,dose\n0,200\n", "line 2: .*looks like cGy"),
        ("day,dose (Gy)\n0,200\n", "line 2: .*looks like cGy"),
        ("day,dose (kGy)\n0,2\n", "line 1: .*Gy or cGy"),
        ("day;dose (cGy)\n0;1.800\n", "line 2: .*decimal or thousands"),
        ("day,dose\n0,1,8\n", "line 2: .*decimal comma"),
        ("day,dose\n0,2\n0,2\n", "line 3: .*overlaps the one on line 2.*column headed 'time'"),
        ("day,time,dose,minutes\n0,8:10,2,5\n0,8:00,2,15\n", "line 2: .*overlaps .* line 3"),
        ("day,time,dose\n0,8:00,2\n1,,2\n", "line 3: the time is missing"),
        ("day,time,dose\n0,8.30,2\n", "line 2: .*time of day"),
        ("day,time,dose\n0.5,8:30,2\n", "line 2: .*must be whole"),
        ("day,dose\n0,2\nTotal,2\n", "line 3: the day 'total'"),
        ("day,date,dose\n1,2026-03-06,2\n2,2026-03-09,2\n", "line 3: .*disagree"),
        ('day,dose,note\n0,2,"oops\n1,2,\n2,2,\n', "line 2: .*quotation mark"),
        ("day,dose,Dose\n0,2,3\n", "two dose columns"),
        ("day,dose\n", "no fractions"),
        ("", "no header"),
        (b"PK\x03\x04", "workbook"),
    ],
)
@pytest.mark.filterwarnings("ignore::tcp_core.InputWarning")
def test_doubtful_files_are_refused_by_line_and_cause(read, content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_size_limits(read):
    with pytest.raises(ValueError, match="limit of 1 MB"):
        read(CLEAN + " " * 10**6)
    with pytest.raises(ValueError, match="at most 5000 fractions"):
        read("day,dose\n" + "".join(f"{day},2\n" for day in range(5001)))


def test_a_leading_hash_never_drops_a_fraction(tmp_path):
    path = tmp_path / "course.csv"
    path.write_text("no,day,dose\n#1,0,2\n# a remark, in words\n# 2,1,3\n", encoding="utf-8")
    assert tc.Schedule.read(path) == tc.Schedule([0, 1], [2, 3])
    for row in ("#DIV/0!,2", "#REF!,#REF!", "#####,2"):
        path.write_text(f"day,dose\n0,2\n{row}\n", encoding="utf-8")
        with pytest.raises(ValueError, match="line 3: the day"):
            tc.Schedule.read(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("day,dose,note\n0,1,8", "line 2: '8' looks like part of a split number"),
        ("day,dose,minutes,note\n0,1,8,4", "line 2: '4' looks like part of a split number"),
        ("dose,day,\n2.5,1,5", "line 2: there are more values than column names"),
        ("day (h),dose\n24,2", "line 1: the day column must hold days"),
        ("day,dose,minutes (s)\n0,2,60", "line 1: the minute column must hold minutes"),
        ("day,dose,time [min]\n0,2,02:30", "line 1: the time column must hold the time of day"),
    ],
)
def test_a_number_that_would_change_its_meaning_is_refused(tmp_path, text, words):
    (path := tmp_path / "course.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match=words):
        tc.Schedule.read(path)


def test_comments_and_other_numeric_columns_are_ignored(tmp_path):
    text = "# day, dose, room\nDay,Dose,Room\n0,2,8\n# machine down, 2 days lost\n3,2,8"
    (path := tmp_path / "course.csv").write_text(text, encoding="utf-8")
    with pytest.warns(tc.InputWarning, match="a note on line 4"):
        assert tc.Schedule.read(path) == tc.Schedule([0, 3], [2, 2])
