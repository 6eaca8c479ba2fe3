"""What an RT Plan says of its course: its kind, its days, and the doses that it states."""

from collections.abc import Sequence
from typing import NamedTuple

from pydicom import Dataset

from ..shorthand import HOURS_APART, MAX_FRACTIONS

SETUPS = "ReferencedBrachyApplicationSetupSequence"
SLOW = {"PDR": "pulsed", "LDR": "low-dose-rate", "MDR": "medium-dose-rate"}


class Plan(NamedTuple):
    counts: Sequence[int] = ()  # of the fractions in each group, if all are stated
    prescription: float | None = None  # Gy
    stated: float = 0  # Gy over the course: from its beams or sources, or its highest prescription
    points: Sequence[Sequence[float]] = ()  # where it states that
    is_brachy: bool = False
    days: Sequence[float] = ()  # of the fractions
    no_course: str = ""  # or why none may be assumed


def read(plan: Dataset, doubts: list[str]) -> Plan:
    groups = plan.get("FractionGroupSequence", [])
    counts = [fractions_of(group) for group in groups] if all(map(fractions_of, groups)) else []
    if not counts:
        doubts.append("The RT Plan does not state its number of fractions.")
    elif len(counts) > 1:
        doubts.append(
            f"The RT Plan has groups of {' + '.join(map(str, counts))} fractions, which were taken "
            f"as {sum(counts)} fractions that all have the same size and pattern of dose."
        )

    kind = "BrachyApplicationSetup" if (brachy := is_brachy(plan)) else "Beam"
    delivered, points = 0.0, []
    for group in groups:
        for part in group.get(f"Referenced{kind}Sequence", []):
            delivered += fractions_of(group) * float(part.get(f"{kind}Dose") or 0)
            points.append(part.get(f"{kind}DoseSpecificationPoint"))

    # A calculation point may have a "prescription" of its own, which yields to a volume's.
    to_volumes, to_points = set[float](), set[float]()
    for target in plan.get("DoseReferenceSequence", []):
        dose = float(target.get("TargetPrescriptionDose") or 0)
        if dose > 0 and target.get("DoseReferenceType", "TARGET") == "TARGET":
            is_point = target.get("DoseReferenceStructureType") in ("POINT", "COORDINATES")
            (to_points if is_point else to_volumes).add(dose)
            points.append(None if delivered else target.get("DoseReferencePointCoordinates"))
    levels = to_volumes or (brachy and {delivered} - {0}) or to_points
    prescription = min(levels) if len(levels) == 1 else None
    stated = delivered or max(levels, default=0)
    return Plan(
        counts, prescription, stated, [*filter(None, points)], brachy, *_course(plan, counts)
    )


def fractions_of(group: Dataset) -> int:
    return max(int(group.get("NumberOfFractionsPlanned") or 0), 0)


def is_brachy(plan: Dataset) -> bool:
    listed = any(group.get(SETUPS) for group in plan.get("FractionGroupSequence", []))
    return bool(listed or plan.get("BrachyTreatmentType") or plan.get("ApplicationSetupSequence"))


def beams(plan: Dataset, idle: bool = False) -> list[Dataset]:
    """Those that treat, or else the ``idle`` ones, for set-up and imaging."""
    every = [*plan.get("BeamSequence", []), *plan.get("IonBeamSequence", [])]
    unused = ("SETUP", "OPEN_PORTFILM", "TRMT_PORTFILM")
    return [beam for beam in every if (beam.get("TreatmentDeliveryType") in unused) == idle]


def _course(plan: Dataset, counts: list[int]) -> tuple[list[float], str]:
    """The days of external beams or of brief brachytherapy, or else why there are none."""
    groups, kind = plan.get("FractionGroupSequence", []), plan.get("BrachyTreatmentType")
    has_beams = beams(plan) or any(group.get("ReferencedBeamSequence") for group in groups)
    if plan.get("BrachyTreatmentTechnique") == "PERMANENT":
        return [], "the RT Plan is for a permanent implant"
    for setup in plan.get("ApplicationSetupSequence", []):
        if any((each.get("NumberOfPulses") or 0) > 1 for each in setup.get("ChannelSequence", [])):
            kind = "PDR"
    if is_brachy(plan) and (kind != "HDR" or has_beams or not counts):
        return [], f"the RT Plan is for {SLOW.get(kind, 'an unclear course of')} brachytherapy"
    if not 0 < sum(counts) <= MAX_FRACTIONS:
        return [], "the RT Plan has too many fractions" if counts else ""
    if not (has_beams or is_brachy(plan)):
        return [], "the RT Plan has neither beams nor sources"
    patterns = [_pattern(group) for group in groups]
    if all(pattern == patterns[0] for pattern in patterns):  # the groups follow each other
        patterns, counts = patterns[:1], [sum(counts)]
    days = set[float]()  # or else they take turns, and must not clash
    for (starts, cycle), count in zip(patterns, counts, strict=True):
        days |= {starts[i % len(starts)] + i // len(starts) * cycle for i in range(count) if starts}
    if len(days) < sum(counts):
        return [], "the RT Plan's pattern of fractions does not settle their days"
    first = int(min(days))
    return sorted(day - first for day in days), ""


def _pattern(group: Dataset) -> tuple[list[float], int]:
    """When each fraction of one cycle starts, from a Monday, and the days in that cycle."""
    if not (digits := (group.get("FractionPattern") or "").strip()):
        return [0.0, 1.0, 2.0, 3.0, 4.0], 7
    each_day = max(int(group.get("NumberOfFractionPatternDigitsPerDay") or 1), 1)
    cycle = 7 * int(group.get("RepeatFractionCycleLength") or 1)
    if len(digits) != each_day * cycle or digits.strip("01"):
        return [], cycle
    slots = [divmod(i, each_day) for i, digit in enumerate(digits) if digit == "1"]
    return [day + slot * min(HOURS_APART / 24, 1 / each_day) for day, slot in slots], cycle
