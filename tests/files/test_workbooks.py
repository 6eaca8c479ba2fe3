import re
import sys
import tracemalloc
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

import tcp_core as tc
from tcp_files import text, workbook

ROWS = [["Day", "Dose"], [0, 2], [1, 2]]
TWO_DAYS = tc.Schedule([0, 1], [2, 2])


@pytest.fixture
def save(tmp_path):
    def save(*sheets, edit=lambda sheet: None):
        book = openpyxl.Workbook()
        for number, rows in enumerate(sheets):
            sheet = book.create_sheet() if number else book.active
            for row in rows:
                sheet.append(row)
        edit(book.active)
        book.save(path := tmp_path / "course.xlsx")
        return path

    return save


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    return path


@pytest.mark.filterwarnings("error")
def test_dates_times_and_durations(save):
    rows = [
        [],
        [None, "Date", "Time", "Dose\n(cGy)", "Duration", "Delivered"],
        [None, date(2026, 3, 2), time(9), 200.125, timedelta(minutes=4.5), True],
        [None, datetime(2026, 3, 3), time(15), "180", timedelta(hours=30), True],
    ]
    expected = tc.Schedule([0.375, 1.625], [2.00125, 1.8], [4.5 / 1440, 1.25])
    assert tc.Schedule.read(save(rows, [])) == expected


def test_percentages_and_merged_cells(save):
    def edit(sheet):
        sheet["C1"].number_format, sheet["C2"].number_format = "0%", '0"%"'
        sheet.merge_cells("A1:A2")
        sheet.merge_cells("B1:B2")

    path = save([[date(2026, 3, 2), 2, 0.95], [None, None, 95]], edit=edit)
    expected = "2026-03-02\t2\t95%\n2026-03-02\t\t95%"
    assert workbook.read_text(path, 10**6, [], bool) == expected


def test_a_formula_needs_its_stored_value(save):
    path = save([*ROWS[:2], ["=A2+1", 2]])
    with pytest.raises(ValueError, match="no stored value on line 3"):
        tc.Schedule.read(path)
    with zipfile.ZipFile(path) as archive:
        empty = re.search(rb"</f><v ?(/>|></v>)", archive.read("xl/worksheets/sheet1.xml"))[0]
    assert tc.Schedule.read(rewrite(path, empty, b"</f><v>1</v>")) == TWO_DAYS


def test_an_error_is_refused_by_its_row(save):
    with pytest.raises(ValueError, match="line 5: the dose '#ref!'"):
        tc.Schedule.read(save([*ROWS, [], [2, "#REF!"]]))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "hidden cells on line 3"),
        (lambda sheet: setattr(sheet["B3"], "font", Font(strike=True)), "struck-out .* line 3"),
        (lambda sheet: setattr(sheet["B3"], "comment", Comment("off", "")), r"comment.*line 3"),
    ],
)
def test_what_text_cannot_show_is_named(save, edit, words):
    path = save(ROWS, edit=edit)
    with pytest.warns(tc.InputWarning, match=words):
        assert tc.Schedule.read(path) == TWO_DAYS


def test_sheets_are_found_by_their_links(save):
    """Excel's links are relative, and a sheet keeps its file when it is moved."""
    path = rewrite(save([], ROWS), b'Target="/xl/worksheets/sheet1', b'Target="worksheets/sheet2')
    rewrite(path, b'Target="/xl/worksheets/sheet2', b'Target="worksheets/sheet1')
    assert tc.Schedule.read(path) == TWO_DAYS


def test_the_sheet_that_was_read_is_named(save):
    with pytest.warns(tc.InputWarning, match="only sheet 2 was read, though 3 sheets"):
        assert tc.Schedule.read(save([["Cover", 2026]], ROWS, [*ROWS, [2, 2]])) == TWO_DAYS


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 20_000_000, "unpacks to more than .* 1 MB"),
        (b'r="B3"', b'r="XFD3"/></row><row r="1048576"><c r="XFD1048576"', "too large a table"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "not a readable"),
        (b"</sheetData>", b"<", "not a readable"),
    ],
    ids=["unpacked", "far cell", "entity", "damaged"],
)
def test_a_huge_or_damaged_workbook_is_refused_in_little_memory(save, old, new, words):
    path = rewrite(save(ROWS), old, new)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=words):
            tc.Schedule.read(path)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_without_openpyxl_the_remedy_is_given(save, monkeypatch):
    path = save(ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match=r'pip install "\.\[files\]"'):
        tc.Schedule.read(path)


def test_text_is_read_with_few_copies(tmp_path):
    (path := tmp_path / "big.csv").write_bytes(("\ufeffcm³\r\n" + "60.0,40\r\n" * 500_000).encode())
    tracemalloc.start()
    try:
        assert text.clean(text.read_text(path, 10**7)) == "cm3\n" + "60.0,40\n" * 500_000
        assert tracemalloc.get_traced_memory()[1] < 4 * path.stat().st_size
    finally:
        tracemalloc.stop()


def formatted(pattern):
    """Gives the last column this number format."""

    def edit(sheet):
        for cell in list(sheet.columns)[-1][1:]:
            cell.number_format = pattern

    return edit


@pytest.mark.filterwarnings("error")
def test_a_formula_outside_any_cell_is_none(save):
    rule = b'<extLst><ext uri="x" xmlns:xm="x"><xm:f>B2:B3</xm:f></ext></extLst></worksheet>'
    assert tc.Schedule.read(rewrite(save(ROWS), b"</worksheet>", rule)) == TWO_DAYS


def test_a_zero_that_was_never_calculated_is_no_value(save):
    def stored(rows, flag=b'fullCalcOnLoad="1"'):
        path = rewrite(save(rows), b'fullCalcOnLoad="1"', flag)
        with zipfile.ZipFile(path) as archive:
            sheet = archive.read("xl/worksheets/sheet1.xml")
        return rewrite(path, sheet, re.sub(rb"(\d)</f><v ?(/>|></v>)", rb"\1</f><v>\1</v>", sheet))

    zero = [ROWS[0], ["=0", 2], [1, 2]]
    for flag in (b'fullCalcOnLoad="true"', b'calcMode="manual" calcOnSave="0"'):
        with pytest.raises(ValueError, match="no stored value on line 2"):
            tc.Schedule.read(stored(zero, flag))
    with pytest.warns(tc.InputWarning, match="line 2 may never have been calculated"):
        tc.Schedule.read(stored([*zero[:2], ["=1", 2]]))
    assert tc.Schedule.read(stored(zero, b"")) == TWO_DAYS


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("heading", "value", "pattern", "gray"),
    [
        ("Dose", 30, '0" cGy"', 0.3),
        ("Dose", 30, r"#,##0\ \c\G\y;[Red]\-0", 0.3),
        ("Dose", 30, "0 [$cGy-809]", 0.3),
        ("Dose", 30, '0.0 "rad"', 0.3),
        ("Dose", 2, '0" Gy(RBE)"', 2),
        ("Dose (cGy)", 30, 'General" cGy"', 0.3),
        ("Dose", 2, '_-* #,##0.00_-;\\-* #,##0.00_-;_-* "-"??_-;_-@_-', 2),
    ],
)
def test_a_unit_of_dose_in_a_format_is_used(save, heading, value, pattern, gray):
    path = save([["Day", heading], [0, value]], edit=formatted(pattern))
    assert tc.Schedule.read(path).doses == pytest.approx([gray])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("heading", "value", "pattern", "seconds"),
    [
        ("Duration (mm:ss)", time(0, 45), "h:mm", 45),
        ("Duration (mm:ss)", time(4, 30), "hh:mm;@", 270),
        ("Duration (mm:ss)", timedelta(hours=25, minutes=30), "[h]:mm:ss", 1530),
        ("Duration (mm:ss)", time(0, 4), "mm:ss", 240),
        ("Duration (hh:mm:ss)", time(0, 45), "h:mm", 2700),
        ("Duration", time(0, 45), "h:mm", 2700),
        ("Duration", 45, '0" s"', 45),
        ("Minutes", 4, '0" min"', 240),
    ],
)
def test_a_duration_in_a_format_is_used(save, heading, value, pattern, seconds):
    path = save([["Day", "Dose", heading], [0, 2, value]], edit=formatted(pattern))
    assert tc.Schedule.read(path).durations * 86400 == pytest.approx([seconds])


@pytest.mark.parametrize(
    ("rows", "pattern"),
    [
        ([["Day", "Dose"], [0, 2]], '0" Sv"'),
        ([["Day", "Dose"], [0, 2]], '[<20]0" Gy";0" cGy"'),
        ([["Dose", "Day"], [2, 1]], '"Week "0'),
        ([["Day", "Dose", "Minutes"], [0, 2, time(4, 30)]], "h:mm"),
        ([["Day", "Dose", "Duration (mm:ss)"], [0, 2, time(4, 30)]], "mm:ss"),
    ],
)
def test_a_format_that_is_not_used_is_named(save, rows, pattern):
    with pytest.warns(tc.InputWarning, match="format on line 2"):
        tc.Schedule.read(save(rows, edit=formatted(pattern)))


CURVE = [["PTV (%)", "Dose (Gy)"], [100, 0], [100, 58], [0, 62]]


@pytest.mark.filterwarnings("error")
def test_a_format_must_agree_with_its_heading(save):
    assert tc.DVH.read(save(CURVE, edit=formatted('0" Gy"'))).mean == 60
    with pytest.raises(ValueError, match="line 2"):
        tc.DVH.read(save(CURVE, edit=formatted('0" cGy"')))
    with pytest.raises(ValueError, match="not in the unit that the header gives"):
        tc.Schedule.read(save([["Day", "Dose (Gy)"], [0, 30]], edit=formatted('0" cGy"')))


@pytest.mark.parametrize(
    "goals",
    [
        [["Structure", "Dose (Gy)", "Volume (%)"], ["PTV", 57, 95], ["PTV", 64, 2]],
        [["Goal", "Dose (Gy)", "Volume (%)"], ["D95", 57, 95]],
        [["Dose (Gy)", "Volume (%)"], [">57", ">95"]],
        [["Structure", "Total dose (Gy)", "Fractions"], ["PTV", 60, 30], ["CTV", 54, 30]],
    ],
)
def test_a_first_sheet_of_goals_is_passed_over(save, goals):
    curve = [row[::-1] for row in CURVE]
    with pytest.warns(tc.InputWarning, match="only sheet 2 was read"):
        assert tc.DVH.read(save(goals, curve)).mean == 60
    with pytest.warns(tc.InputWarning, match="only sheet 2 was read"):
        assert tc.Schedule.read(save(goals, ROWS)) == TWO_DAYS


def test_a_text_box_is_named(save):
    with zipfile.ZipFile(path := save(ROWS), "a") as archive:
        archive.writestr("xl/drawings/drawing1.xml", "<sp><row>1</row><a:t>Cancelled</a:t></sp>")
    with pytest.warns(tc.InputWarning, match="text box"):
        assert tc.Schedule.read(path) == TWO_DAYS


def test_a_stored_carriage_return_is_a_blank(save):
    assert tc.Schedule.read(save([["Day", "Dose_x000D_\n(Gy)"], *ROWS[1:]])) == TWO_DAYS


def test_strict_open_xml_is_refused_by_name(save):
    old = b"schemas.openxmlformats.org/officeDocument/2006"
    with pytest.raises(ValueError, match="Strict Open XML"):
        tc.Schedule.read(rewrite(save(ROWS), old, b"purl.oclc.org/ooxml/officeDocument"))
