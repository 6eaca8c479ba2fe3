"""Every English spelling that a schedule file may use. To accept another, add it here.

Case, spaces, punctuation and brackets make no difference: see :func:`key`.
"""

import re
from itertools import product

from .. import dose_units


def key(text: str) -> str:
    """The form in which spellings are compared: Tx_Date and tx date are both txdate."""
    return re.sub(r"[\s_/.,:()\[\]-]", "", text.lower())


def _keys(spellings: str) -> list[str]:
    return [key(spelling) for spelling in spellings.split(",")]


# Wherever the first word is in a heading below, the others may stand for it.
_ALIKE = (
    "treatment tx txt rt",
    "fraction fx session frac fr fxn",
    "fractions fx sessions fracs frac fxs treatments",
    "number no # nr num",
    "end stop finish",
    "beam field arc",
    "appointment appt",
    "cumulative cum cumul accumulated running",
    "and & +",
)
_SYNONYMS = {words.split()[0]: words.split() for words in _ALIKE}


def _spelt_every_way(headings: str) -> list[str]:
    found = []
    for heading in headings.split(","):
        choices = [_SYNONYMS.get(word, [word]) for word in heading.split()]
        found += [key("".join(words)) for words in product(*choices)]
    return found


# What a column is for, and its headings. Of two columns for one purpose, the earlier spelling wins.
_HEADINGS = {
    "day": """day, days, treatment day, day number, day of treatment, elapsed days, days elapsed,
        days from start, days since start, start day, study day, first day""",
    "weekday": "weekday, day of week, day of the week, day week, day name, dow",
    "week": "week, wk, week number, treatment week",
    "date": """date, dates, treatment date, date of treatment, delivery date, date delivered,
        delivered date, date of delivery, date treated, treated date, treated on, delivered on,
        actual date, fraction date, date of fraction, visit date, appointment date, start date,
        scheduled date, planned date, first date, first fraction, first treatment, date from""",
    "time": """time, times, time of day, date time, date and time, treatment date time,
        treatment date and time, delivery date time, fraction date time, start date time,
        start date and time, start time, time start, start, started, begin, actual start,
        actual start time, treatment start, treatment start time, beam start, beam start time,
        fraction start, treatment time, time of treatment, delivery time, time delivered,
        fraction time, timestamp, beam on, appointment time, scheduled time, from""",
    "end": """end time, time end, end, ended, finished, end date time, end date and time,
        treatment end, treatment end time, beam end, beam end time, beam off, fraction end,
        actual end, actual end time, to, until""",
    "end date": """end date, last date, last fraction, last treatment, date to, completion date,
        end day, last day""",
    "duration": """minutes, minute, mins, duration, durations, fraction duration,
        treatment duration, delivery duration, beam duration, beam on time, beam on, beam time,
        irradiation time, exposure time, treatment time, delivery time, fraction time, length,
        seconds, secs""",
    "status": """status, state, treatment status, delivery status, fraction status, beam status,
        appointment status, termination status, treatment termination status, outcome, result""",
    "is delivered": "delivered, treated, given, done, completed, complete, attended",
    "is cancelled": "cancelled, canceled, missed, skipped, not delivered, not treated, void",
    "dose": """dose, doses, delivered dose, dose delivered, actual dose, dose actual, given dose,
        dose given, treated dose, recorded dose, delivered, actual, given,
        delivered dose per fraction, delivered fraction dose, beam dose, dose per beam,
        dose per fraction, dose fraction, dose #, dose per #, fraction dose, fractional dose,
        fraction size, treatment dose, physical dose, absorbed dose, target dose, tumour dose,
        tumor dose, daily dose, planned dose per fraction, planned fraction dose,
        prescribed dose per fraction, planned dose, dose planned, planned, prescribed dose,
        prescription dose, rx dose, prescribed, daily""",
    "total": """cumulative dose, dose cumulative, cumulative, dose to date, cumulative total,
        total dose, dose total, total delivered dose, dose delivered to date, delivered to date,
        total""",
    "number": """fraction number, fraction, fraction id, fraction index, current fraction number,
        treatment number, visit number, visit""",
    "count": """fractions, number of fractions, number fractions, n fractions, fraction count,
        fractions delivered, delivered fractions, total fractions, planned fractions,
        fractions planned, repeats, repeat, repetitions, count, n""",
    "per day": "fractions per day, fractions day, per day, times per day",
    "per week": """fractions per week, fractions week, per week, days per week, days week,
        times per week""",
    "frequency": "frequency, how often",
    "beam": """beam, beam name, beam id, beam number, beam label, beam beam, treatment beam, port,
        portal""",
    "patient": """patient, patient id, patient name, patient number, pat id, pt id, mrn,
        hospital number, nhs number, subject, subject id""",
    "plan": """plan, plan id, plan name, plan label, course, course id, course name, course number,
        site, treatment site, target, phase, prescription, arm, schedule""",
    "remark": "note, notes, comment, comments, remark, remarks",
    # These cannot change the answer, so they are passed over without a word.
    "harmless": """room, machine, machine id, machine name, linac, treatment unit,
        treatment machine, energy, modality, technique, mu, monitor units, delivered mu,
        planned mu, gantry, gantry angle, collimator, couch, applicator, therapist, radiographer,
        rtt, operator, physician, physicist, staff, initials, signature, user, date of birth, dob,
        sex, age""",
}
HEADINGS = {role: _spelt_every_way(headings) for role, headings in _HEADINGS.items()}
# Alone, Fx is singular.
HEADINGS["count"] = [name for name in HEADINGS["count"] if name not in HEADINGS["number"]]

# How many of each unit make one gray, or one day.
PER_GRAY = {
    name + each: size
    for unit, size in dose_units.PER_GRAY.items()
    for name in [unit, *dose_units.OTHER_NAMES[unit].split("|")]
    for each in ("", "fx", "fraction", "perfraction", "#")
}
_TIME_UNITS = {
    1: "d, day, days",
    24: "h, hr, hrs, hour, hours, hh:mm, h:mm",
    1440: "min, mins, minute, minutes, mm:ss, m:ss, min:sec",
    86400: "s, sec, secs, second, seconds",
}
PER_DAY = {unit: size for size, units in _TIME_UNITS.items() for unit in _keys(units)}
HOURS_AND_MINUTES = _keys("hh:mm, h:mm")
MINUTES_AND_SECONDS = _keys("mm:ss, m:ss, min:sec")
WEEKS = _keys("wk, wks, week, weeks")
NOT_GRAY = _keys("kgy, %, mu")
# The words that are safe to take as a unit in a title, where Rad or Gray may be a name.
UNIT_WORDS = _keys("gy, cgy, centigray, mgy, s, sec, seconds, min, mins, minutes, h, hours, days")
# Headings that are their own unit. The library's own name, durations, is in days.
IMPLIED_UNITS = {name: name for name in _keys("minutes, minute, mins, seconds, secs")}
IMPLIED_UNITS["durations"] = "d"

# What a status may say.
_DELIVERED = """completed, complete, finished, ok, normal, recorded, verified, success, successful,
    fully delivered, manually completed, treatment completed, treatment complete, ✓, ✔"""
_NOT_DELIVERED = """cancelled, canceled, cancel, cancellation, missed, skipped, omitted, no show,
    did not attend, dna, undelivered, untreated, no treatment, void, voided, deleted, held, on hold,
    entered in error, withheld, postponed, patient cancelled, patient canceled, treatment cancelled,
    treatment canceled, refused, declined, machine down, linac down, breakdown, holiday, no rt,
    ✗, ✘"""
_PLANNED = "planned, scheduled, pending, booked, open, approved"
_PARTLY = """partial, partially, partly, incomplete, interrupted, aborted, stopped, terminated,
    resumed, half, repeat, repeated, each row, eqd, are bed, as bed, with boost, as well,
    none given, nil given, not listed, not included, not shown"""
_GIVEN = _keys("delivered, treated, given, done, performed, attended")
DELIVERED = _GIVEN + _keys(_DELIVERED)
NOT_DELIVERED = _keys(_NOT_DELIVERED) + [no + word for no in ("no", "not") for word in _GIVEN]
PLANNED, PARTLY = _keys(_PLANNED), _keys(_PARTLY)
YES, NO = _keys("yes, y, true, 1, x, ✓, ✔"), _keys("no, n, false, 0, ✗, ✘")
TOTALS = _keys("total, totals, sum, subtotal, grand total, total dose, fraction total, day total")
# A column of doses with such a heading adds to the first.
FURTHER_DOSE = re.compile(
    r"boost|concomitant|cone.?down|second|2nd|\bpm\b|afternoon|evening|extra|additional|supplement"
    r"|\b(dose|fraction|fx|phase).?(2|ii)(?! ?gy)\b"
)

# A note is passed over only if it is made of these words.
_ROUTINE = """a the of with by on in at as is was all per for pt patient ok okay good fine well
    normal routine usual uneventful stable comfortable tolerated tolerating mild skin reaction
    erythema fatigue cbct ct kv mv igrt image images imaged imaging portal film films setup set up
    check checked verified verification review reviewed seen doctor dr physician nurse physics qa
    weight weighed bloods otv clinic visit mask first second third last final start started end
    initial primary main boost phase plan course week day am pm morning afternoon evening fraction
    fx treatment treated delivered given done completed complete dose prescription
    none nil na ras"""
ROUTINE_WORDS = set(_ROUTINE.split())

# A heading could be a name or a record number, so a warning repeats only one made of these words.
_OTHER_WORDS = """unit units weight factor scale rate boost gap break delay interval bed eqd
    reference ref point mean max remaining percent type reason description location bolus
    structure rbe gye cge eq rad"""
_ALL = [*_HEADINGS.values(), *_ALIKE, *dose_units.PER_GRAY, *_TIME_UNITS.values(), _OTHER_WORDS]
SAFE_WORDS = set(re.findall("[a-z]+", " ".join(_ALL))) - {"gray", "pat"}
