"""A plain table: a column of dose, and one of volume for each structure."""

import re
from functools import partial

import numpy as np

from ..cells import Array
from ..dose_units import in_symbols
from . import notes, prescription
from .headings import LABELS, Header, Volume, find, volume_columns
from .histogram import SAMPLING_ERROR, Structure, Table, looks_cumulative
from .rows import Line, Passage, Rows, cell, is_comment, is_number, is_summary, split
from .units import GRAYS, RATE, in_grays, is_per_fraction, unit_of, without_bracket
from .words import BIOLOGICAL, STATISTICS, is_part_of_a_course, meanings

_SAMPLE = 50  # of the different values in a column, enough to tell what it holds
_MOST_CURVES = 50  # doses that turn more often than this are those of voxels
_LARGEST_RATIO = 5  # per cents that all lie below this may be ratios to the prescription
_MIXED = "the DVH file's rows mix structures or plans{}; give each a column or a file"


def structures(file: Passage) -> list[Structure]:
    if not (header := find(file)):
        return []
    _check_is_histogram(header)
    _check_width(header)
    volumes, title = volume_columns(header)
    header = header._replace(title=title)
    read = partial(_table, header, len(volumes) == 1, _check_other_columns(header))
    return [Structure(volume.name, partial(read, volume), volume.aliases) for volume in volumes]


def _table(header: Header, alone: bool, left_out: list[str], volume: Volume) -> Table:
    title = header.title + _notes_below(header.rows)
    dose = _dose_column(header, volume.column)
    axis, heading = header.headings[dose], header.headings[volume.column]
    cumulative = notes.is_cumulative(heading, [*title, (header.line, axis)])
    if "change" in meanings(heading) or re.match("d ?Vol", heading):
        cumulative = False
    if re.search(r"(/|per ) ?[cm]?gy", in_symbols(heading)):
        raise ValueError("the DVH file gives volume per unit dose; give each bin's own volume")
    doubts = list(left_out)
    notes.check_physical(title, doubts)

    if not unit_of(axis):
        axis += f" ({notes.field(title, {'dose', 'unit'})})"
    dose_unit = unit_of(axis)
    unit = unit_of(heading) or unit_of(notes.field(title, {"volume", "unit"}))
    prescribed = prescription.read(title, (header.line, axis), volume.name, doubts)
    grays = in_grays(axis, header.line, prescribed.full_dose)
    own = _about(title, volume, alone, header.rows)
    stated = notes.statistics(own, prescribed.full_dose, dose_unit)
    if of_whole := re.search(rf"% of ({notes.NUMBER}) ?(cc|cm3|ml)", heading):
        stated = stated._replace(volume=notes.amount(of_whole[1]))
    _check_title(title, dose_unit, doubts)

    # 5,400 cGy and 1,200 cm³ could be decimals or thousands.
    in_doses = ".," if dose_unit in ("cGy", "mGy") else ""
    in_volumes = "" if unit == "%" or header.rows.delimiter == ";" else ","
    lines, (doses, volumes) = header.rows.numbers({dose: in_doses, volume.column: in_volumes})
    if dose_unit == "%" and doses.max() < _LARGEST_RATIO:
        doubts.append(
            f"The DVH's doses end at {doses.max():.3g}%. If 1 means 100%, multiply them by 100."
        )
    doses *= grays
    _compare_relative_dose(header, dose, doses, prescribed, doubts)
    if not (doses[1:] > doses[:-1]).all():
        _check_one_curve(doses)
        order = np.lexsort((-volumes, doses))
        lines, doses, volumes = lines[order], doses[order], volumes[order]
    if cumulative is None:
        whole = 100 if unit == "%" else stated.volume if unit else None
        is_bare = not unit and "volume" not in meanings(heading)
        cumulative = _kind_by_shape(doses, volumes, whole, unit == "%", is_bare, doubts)
    return Table(lines, doses, volumes, unit, cumulative, stated, prescribed, doubts)


def _notes_below(rows: Rows) -> list[Line]:
    below = (note for note in rows.passage.lines() if note[0] > rows.top)
    return [(line, text) for line, text in below if is_comment(text) or is_summary(text)]


def _about(title: list[Line], volume: Volume, alone: bool, rows: Rows) -> list[Line]:
    """The notes on this structure. With several, a note must name it or fill its column."""
    if alone and "volume" in meanings(volume.name):
        return title
    named = re.compile(rf"(?<!\w){re.escape(volume.name)}(?!\w)[ :,]*")
    own = []
    for line, text in title:
        parts = split(text, rows.delimiter)
        if alone or named.search(text):
            own.append((line, named.sub("", text)))
        elif len(parts) == rows.width and all(map(is_number, parts[1:])):
            own.append((line, f"{parts[0]}: {parts[volume.column]}"))
    return own


def _dose_column(header: Header, volume: int) -> int:
    """The table's one dose, absolute if it can be, or the volume's own where each has one."""
    doses = [i for i in header.doses if unit_of(header.headings[i]) in GRAYS] or header.doses
    if len(doses) == 1:
        return doses[0]
    followers = {*header.volumes, *header.doses} - {*doses}
    if volume > doses[0] and all(i + 1 in followers for i in doses):
        return max(i for i in doses if i < volume)
    if doses == [i + 1 for i in header.volumes]:
        return volume + 1
    raise ValueError("the DVH file has several columns of dose; keep the one that is meant")


def _check_is_histogram(header: Header) -> None:
    """Mean doses make a table of statistics, unless they are said to be those of bins."""
    axes = [header.headings[i] for i in header.doses]
    words = meanings(" ".join(map(without_bracket, axes)))
    is_statistic = words & STATISTICS or any(re.match(r"D\d", axis) for axis in axes)
    of_bins = "index" in words or notes.is_cumulative(" ".join(header.headings), []) is not None
    if is_statistic and not of_bins:
        raise ValueError(
            f"line {header.line} of the DVH file heads a table of statistics, not a histogram; "
            "give only the curve itself, with a row for each dose"
        )


def _check_width(header: Header) -> None:
    """Where only blanks part the columns, a name of two words would shift all those after it."""
    line, first = next(header.rows.each(), (0, header.headings))
    surplus = " ".join(header.headings[len(first) :])
    if header.rows.delimiter == " " and surplus and meanings(surplus) != {"note"}:
        raise ValueError(
            f"line {line} of the DVH file has fewer values than there are headings; part the "
            "columns with tabs or commas"
        )


def _check_other_columns(header: Header) -> list[str]:
    """A column that is neither dose nor volume may number the rows or label the whole table."""
    others = set(range(len(header.headings))) - {*header.doses, *header.volumes}
    seen: dict[int, set[str]] = {i: set() for i in sorted(others)}
    for _, parts in header.rows.each() if others else ():
        for i, values in seen.items():
            if len(values) < _SAMPLE or not cell(parts, i):
                values.add(cell(parts, i))
    doubts = []
    for i, values in seen.items():
        words, filled = meanings(header.headings[i]), values - {""}
        is_label, is_text = bool(words & LABELS), not any(map(is_number, filled))
        if not is_label and words <= {"index"} and (words or not is_text):
            continue
        if len(filled) > 1 and (is_label or (is_text and filled == values and words != {"note"})):
            raise ValueError(_MIXED.format(f", by column {i + 1}"))
        text = " ".join(filled)
        matters = re.search(r"\d", text) or meanings(text) - {"unknown"} or BIOLOGICAL.search(text)
        if matters and not is_label:
            doubts.append(
                f"Column {i + 1} at line {header.line} of the DVH file was not understood, "
                "and was left out."
            )
    return doubts


def _check_title(title: list[Line], unit: str | None, doubts: list[str]) -> None:
    """Name a note that could change the doses: a factor, a phase, another unit or dose."""
    for line, text in title:
        words = meanings(text)
        if re.search(r"\d", text):
            is_read = words & STATISTICS or prescription.is_about_prescription(text)
            is_dose = re.search(r"(?<![\w.])\d[\d.,]* ?([cm]?gy|%)|gy[\])]\W*\d", in_symbols(text))
            is_remark = "note" in words or (re.search("boost", text, re.I) and not words & LABELS)
            matters = is_dose and not is_read and (unit == "%" or is_remark)
        else:
            other_unit = "dose" in words and unit_of(text) in GRAYS.keys() - {unit}
            matters = (
                other_unit or is_per_fraction(text) or bool(RATE.search(text) and unit_of(text))
            )
        is_scaled = "scaled" in words or re.search(r"dos\w* ?[x×*] ?\d", text, re.I)
        if matters or is_scaled or is_part_of_a_course(text):
            doubts.append(
                f"Line {line} of the DVH file may bear on the doses, but was not understood. "
                "They were taken as they stand, as totals for the course."
            )


def _compare_relative_dose(
    header: Header, dose: int, doses: Array, stated: prescription.Prescription, doubts: list[str]
) -> None:
    """With the dose both in Gy and in per cent, their ratio is the dose at 100%."""
    others = [i for i in header.doses if i != dose and unit_of(header.headings[i]) == "%"]
    if stated.full_dose and len(others) == 1:
        _, (percent,) = header.rows.numbers({others[0]: ""})
        if len(percent) == len(doses) and percent.any():
            prescription.check_full_dose(stated, 100 * doses.max() / percent.max(), doubts)


def _check_one_curve(doses: Array) -> None:
    """Rows may be in any order. But long runs that go over the same doses are several curves."""
    steps = np.diff(doses)
    turns = min((steps < 0).sum(), (steps > 0).sum())
    if 0 < turns < min(len(doses) / 4, _MOST_CURVES) and len(np.unique(doses)) < len(doses):
        raise ValueError(_MIXED.format(", since its doses start again"))


def _kind_by_shape(
    doses: Array,
    volumes: Array,
    whole: float | None,
    percent: bool,
    is_bare: bool,
    doubts: list[str],
) -> bool:
    """Whether the table is cumulative, where no word says."""
    first, peak, last = volumes[0], volumes.max(), volumes[-1]
    if len(volumes) == 1 and not is_bare:
        return False
    if whole and (cumulative := looks_cumulative(volumes, whole)) is not None:
        return cumulative
    if not percent and first >= (1 - SAMPLING_ERROR) * peak and (doses[0] == 0 or last == 0):
        if doses[0] > 0 and first not in (1, 100) and volumes[1:2] < (1 - SAMPLING_ERROR) * first:
            doubts.append(
                "The DVH's table was taken as cumulative, but could be differential. Say which "
                "in its heading, as in 'Cumulative volume (cc)'."
            )
        return True
    if not percent and not is_bare and first < peak / 2 and last < peak:
        return False
    raise ValueError(
        "the DVH file's table could be cumulative or differential; say which in a heading, "
        "as in 'Differential volume (cc)' (a cumulative curve never rises)"
    )
