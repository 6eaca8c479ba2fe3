import pytest

import tcp_core as tc
from tcp_files.shorthand import looks_like, parse

regular = tc.Schedule.regular
TRIALS = tc.published_schedules()


@pytest.mark.parametrize(
    ("texts", "course"),
    [
        ("30x2; 30 × 2 Gy; 30*200cGy; 2 Gy x 30; 30 fractions of 2.0 Gy", regular(30, 2)),
        ("60 Gy in 30; 6000 cGy in 30 fractions; 60Gy/30fx; 30X2 daily", regular(30, 2)),
        ("28x1.8; 28 x 1,8 Gy; 13x1.8+15x1.8", regular(28, 1.8)),
        ("25x2 + 5 × 3 Gy; 25x2 then 5x3", tc.Schedule(regular(30, 2).days, [2] * 25 + [3] * 5)),
        (
            "68x1.2 twice a day; 68x1.2 BID; 68x1.2 Gy, twice daily; 68x1.2 2/day; 68x1.2bid",
            TRIALS["RTOG 9003 hyperfractionated"],
        ),
        ("36x1.5 3/day 7/week; 54 Gy in 36 tid seven days a week", TRIALS["CHART"]),
        (
            "7x6.1 three times a week; 7x6.1 3/week; 7x6.1 3x/week; 7x6.1 (3 times weekly)",
            TRIALS["HYPO-RT-PC 42.7 Gy"],
        ),
        ("3x6 weekly; 3x6 once a week", tc.Schedule([0, 7, 14], [6] * 3)),
        ("3x1 bid + 2x8 3/week", tc.Schedule([0, 0.25, 1, 2, 4], [1, 1, 1, 8, 8])),
        ("2x30 Gy", regular(2, 30)),
        ("4x6 MWF; 4x6 Mon/Wed/Fri", tc.Schedule([0, 2, 4, 7], [6] * 4)),
        ("2x1 b.i.d.", tc.Schedule([0, 0.25], [1, 1])),
        (
            "30x2 GyE daily; 30x2 Gy(RBE); 2 CGE x 30; 30x200 rad; 6000 rads in 30; 30x2000 mGy",
            regular(30, 2),
        ),
        ("3x18", regular(3, 18)),
    ],
)
def test_shorthand_gives_the_course(texts, course):
    for text in texts.split("; "):
        assert looks_like(text)
        assert tc.Schedule.parse(text) == course, text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2x30", "write '30x2 Gy', or '2x30 Gy'"),
        ("1.8x28", "fractions x dose"),
        ("30 Gy x 10", "write '30 Gy in 10'"),
        ("1.8 Gy/28", "the dose of one fraction"),
        ("30x200", "cGy"),
        ("30x2 +", "fractions x dose"),
        ("30x2 5x3", "not understood"),
        ("30x22/day", "not understood"),
        ("30x2 kGy", "not understood"),
        ("30x2 12/day", "not understood"),
        ("30x2 bid 3/day", "not understood"),
        ("30x2 8/week", "1 to 7 days"),
        ("30x2 5/day", "1 to 4 fractions"),
        ("0x2", "above 0"),
        ("6,000 cGy in 30", "thousands"),
        ("999999999x2", "at most 5000"),
    ],
)
def test_what_is_not_understood_whole_is_refused(text, words):
    assert looks_like(text)
    with pytest.raises(ValueError, match=words):
        tc.Schedule.parse(text)


@pytest.mark.parametrize("name", ["30x2.csv", "60Gy/plan.xlsx", "course", "2026", "CHHiP 60 Gy"])
def test_a_name_is_not_shorthand(name):
    assert not looks_like(name)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("20 Gy x 5", "20 Gy in 5"),
        ("25x2 + 2400 cGy × 2", "24 Gy in 2"),
        ("18 Gy x 3", None),
        ("2 Gy x 35", None),
        ("24 Gy x 1", None),
        ("5 x 20 Gy", None),
    ],
)
def test_a_dose_before_its_count_may_be_a_total(text, meant):
    doubts = []
    parse(text, doubts.append)
    assert [meant in doubt for doubt in doubts] == ([True] if meant else [])


def test_shorthand_must_be_text():
    with pytest.raises(TypeError, match="text"):
        tc.Schedule.parse(30)
