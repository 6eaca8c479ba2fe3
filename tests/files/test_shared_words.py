"""Units, rates and languages mean the same in a schedule as in a histogram."""

import pytest

import tcp_core as tc

pytestmark = pytest.mark.filterwarnings("error")
UNITS = {"Gy": 1, "GyE": 1, "CGE": 1, "Gy(RBE)": 1, "GyRBE": 1, "Gy-Eq": 1, "grays": 1}
UNITS |= {"cGy": 100, "cGyE": 100, "cCGE": 100, "rad": 100, "rads": 100, "mGy": 1000}


@pytest.fixture
def save(tmp_path):
    def save(text):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return path

    return save


def curve(size=1):
    return f"\n0,100\n{58 * size},100\n{62 * size},0\n"


@pytest.mark.parametrize(("unit", "size"), UNITS.items())
@pytest.mark.parametrize("header", ["Dose ({}),{}", "Dose_{},{}", "Dose,{1}\n{0},"])
def test_every_unit_suits_both(save, unit, size, header):
    title = f"Prescription: {60 * size} {unit} in 30 fractions\n"
    dvh = tc.DVH.read(save(title + header.format(unit, "Volume") + curve(size)))
    assert (dvh.mean, dvh.prescription) == pytest.approx((60, 60))
    rows = "".join(f"\n{2 * size},{day}" for day in range(30))
    assert tc.Schedule.read(save(title + header.format(unit, "Day") + rows)).total_dose == 60


def test_a_name_is_not_taken_for_such_a_unit(save):
    names = ["PTV 60 CGE", "PTV_60GyE", "Rad volume", "L_rad", "Gray matter"]
    rows = "\n0" + ",100" * 5 + "\n62" + ",0" * 5
    path = save("Rad Onc\nDose (Gy)," + ",".join(f"{name} (%)" for name in names) + rows)
    assert tc.DVH.structures(path)[:4] == names[:4]


@pytest.mark.parametrize(
    "title",
    [
        "Dose rate: 400 cGy/min",
        "Dose rate (Gy/min),2",
        "Dose rate,600,MU/min",
        "HDR at 12 Gy/h",
        "Dose rate 12 Gy/h, volume 40 cc",
    ],
)
def test_a_title_may_give_the_rate_of_delivery(save, title):
    for header in ("Dose (Gy),Volume (%)", "Gy,%"):
        assert tc.DVH.read(save(f"{title}\n{header}{curve()}")).mean == 60
    assert tc.Schedule.read(save(f"{title}\nDay,Dose\n0,2\n1,2")).total_dose == 4


def test_a_prescription_may_give_it_too(save):
    path = save("Prescription: 50 Gy at 0.5 Gy/h\nDose (%),Volume (%)" + curve(2))
    assert tc.DVH.read(path).mean == 60


@pytest.mark.parametrize("title", ["Dose rate (Gy/h)", "Dose unit: Gy/h"])
def test_a_title_that_makes_the_doses_a_rate_is_named(save, title):
    with pytest.warns(tc.InputWarning, match="Line 1 of the DVH file may bear on the doses"):
        tc.DVH.read(save(f"{title}\nDose (Gy),Volume (%){curve()}"))


@pytest.mark.parametrize(
    "heading", ["Fx num", "Fraction nr", "Observations", "Duration (d)", "Visa"]
)
def test_a_heading_that_is_also_english_settles_no_date(save, heading):
    with pytest.raises(ValueError, match="day-month or month-day"):
        tc.Schedule.read(save(f"Date,Dose,{heading}\n03/02/2026,2,\n03/03/2026,2,"))
