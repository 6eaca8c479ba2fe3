"""Which of a folder's files belong together, and add up to the whole course."""

from collections import Counter
from itertools import product
from typing import NamedTuple

from pydicom import Dataset

from .files import DOSE, PLAN, STRUCTURES, Found, Refusal, is_blank, referenced
from .plan import SETUPS, Plan, beams, fractions_of, is_brachy, read

# What a dose can be the sum of, in order of preference. FRACTION is a whole fraction group,
# BEAM or BRACHY a beam or an implant over all its fractions, and a SESSION one fraction of these.
SUMMATIONS = ["PLAN", "MULTI_PLAN", "FRACTION", "FRACTION_SESSION"]
SUMMATIONS += ["BEAM", "BEAM_SESSION", "BRACHY", "BRACHY_SESSION"]
PLANS, SETS = "ReferencedRTPlanSequence", "ReferencedStructureSetSequence"
PARTICLES = {"PROTON": "protons", "NEUTRON": "neutrons", "ION": "ions heavier than protons"}


class Dose(NamedTuple):
    file: Dataset
    repeats: int = 1  # how many times it is given


def plan_and_doses(
    found: Found, given: Dataset | None, doubts: list[str]
) -> tuple[Plan, list[Dose]]:
    """The plan, and the doses that add up to its whole course."""
    files = _doses_of_one_plan(found, given)
    summation = _summation(files[0])
    plan, plans = _plan_of(files[0], found), _plans_of(files[0], found)
    facts = Plan() if plan is None else read(plan, doubts)
    if summation == "MULTI_PLAN":
        if any(map(is_brachy, plans)):
            facts = Plan(no_course="the dose is a sum of plans with brachytherapy among them")
        doubts.append(
            "The dose is a sum of several plans, so every fraction is taken to have the pattern "
            "of that sum, and no number of fractions was read."
        )
    elif plan is None and found[PLAN]:
        doubts.append("The RT Plan in the folder is not the one for this dose, and was not used.")
    if facts.no_course:
        doubts.append(f"No course was read, since {facts.no_course}; it needs its own schedule.")
    kinds = {beam.get("RadiationType") or "PHOTON" for each in plans for beam in beams(each)}
    _name_weighting(files[0], kinds - {"PHOTON", "ELECTRON"}, doubts)
    if kinds & {"ION", "NEUTRON"} and _type(files[0]) == "PHYSICAL":
        facts = facts._replace(stated=0)  # which is weighted, and rightly far higher

    if summation in ("PLAN", "MULTI_PLAN") or (summation == "FRACTION" and plan is None):
        if len(files) > 1:
            raise Refusal("there are several doses for the plan; give the RT Dose file to use")
        return facts, [Dose(files[0])]
    if plan is None:
        raise Refusal(
            "the doses are of single beams or fractions, and without their RT Plan a missing beam "
            "or fraction cannot be noticed; add the RT Plan, or export the whole plan's dose"
        )
    return facts, _parts(files, plan)


def _name_weighting(dose: Dataset, kinds: set[str], doubts: list[str]) -> None:
    names = " and ".join(sorted({PARTICLES.get(kind, "unusual particles") for kind in kinds}))
    if _type(dose) == "EFFECTIVE":
        doubts.append(
            f"The dose of {names or 'the plan'} is effective (biologically weighted), and was used "
            "as it stands. That suits a dose weighted by RBE, with the α and β of photons, but not "
            "EQD2 or BED."
        )
    elif names:
        doubts.append(
            f"The physical dose of {names} was used, with no weighting by RBE, so the α and β of "
            "photons do not suit it. To use an effective dose, give its RT Dose file."
        )


def structure_set(found: Found, given: Dataset | None, doubts: list[str]) -> Dataset:
    """The only one, or the one that the dose or its plan names."""
    sets = found[STRUCTURES]
    if not sets:
        raise Refusal(f"there is no {STRUCTURES} in the folder; export it with the dose")
    wanted: set[str] = set()
    for dose in _candidates(found, given):
        wanted.update(*(referenced(file, SETS) for file in [dose, *_plans_of(dose, found)]))
    if len(sets) > 1:
        sets = [each for each in sets if each.get("SOPInstanceUID") in wanted]
    if len(sets) != 1:
        raise Refusal(
            "there are several structure sets, and no plan singles one out; keep one in the folder"
        )
    if wanted and sets[0].get("SOPInstanceUID") not in wanted:
        doubts.append("The structure set is not the one that the plan was made with.")
    return sets[0]


def _summation(dose: Dataset) -> str:
    label = dose.get("DoseSummationType") or "PLAN"
    is_sum = label in ("PLAN", "FRACTION") and len(referenced(dose, PLANS)) > 1
    return "MULTI_PLAN" if is_sum else label


def _type(dose: Dataset) -> str:
    return dose.get("DoseType") or "PHYSICAL"


def _candidates(found: Found, given: Dataset | None) -> list[Dataset]:
    """The dose grids to choose from. A given one takes only the other parts of its own whole."""
    doses = [dose for dose in found[DOSE] if "PixelData" in dose]
    if given is None:
        return doses
    doses = [dose for dose in doses if referenced(dose, PLANS) == referenced(given, PLANS)]
    if "PixelData" not in given:
        return doses
    if _summation(given) == "PLAN" or _plan_of(given, found) is None:
        return [given]
    alike = [d for d in doses if (_summation(d), _type(d)) == (_summation(given), _type(given))]
    return [given, *(dose for dose in alike if _link(dose) != _link(given))]


def _doses_of_one_plan(found: Found, given: Dataset | None) -> list[Dataset]:
    doses = _candidates(found, given)
    if not doses:
        raise Refusal(f"there is no {DOSE} with a grid for the plan in the folder; export one")
    if len(doses) > 1:  # a grid of zeros is kept only as the one dose of a beam
        links = [_link(dose) for dose in doses]
        alone = [len(_numbers(link)) == links.count(link) == 1 for link in links]
        doses = [d for d, own in zip(doses, alone, strict=True) if own or not is_blank(d)] or doses
    if len({frozenset(referenced(dose, PLANS)) for dose in doses}) > 1:
        raise Refusal("the folder has doses of several plans; give the RT Dose file to use")
    for kind in product(("PHYSICAL", "EFFECTIVE"), SUMMATIONS):
        chosen = [dose for dose in doses if (_type(dose), _summation(dose)) == kind]
        if len(chosen) > 1 and all(int(dose.get("NumberOfFrames") or 1) == 1 for dose in chosen):
            raise Refusal("each plane of dose is a file; export one three-dimensional grid")
        if chosen:
            return chosen
    raise Refusal(
        "the RT Dose is not the dose of a plan, a fraction group or a beam, but something else, "
        "such as a difference or a control point's; export the whole plan's dose"
    )


def _plans_of(dose: Dataset, found: Found) -> list[Dataset]:
    if wanted := referenced(dose, PLANS):
        return [plan for plan in found[PLAN] if plan.get("SOPInstanceUID") in wanted]
    frames = (dose.get("FrameOfReferenceUID"), None, "")
    return [plan for plan in found[PLAN] if plan.get("FrameOfReferenceUID") in frames]


def _plan_of(dose: Dataset, found: Found) -> Dataset | None:
    plans = [] if _summation(dose) == "MULTI_PLAN" else _plans_of(dose, found)
    if len(plans) > 1:
        raise Refusal("there are several plans that the dose could be for; keep one in the folder")
    return plans[0] if plans else None


def _parts(files: list[Dataset], plan: Dataset) -> list[Dose]:
    """Doses of beams or fraction groups, which must cover each of the plan's beams once."""
    groups = {
        int(g.get("FractionGroupNumber", 1)): g for g in plan.get("FractionGroupSequence", [])
    }
    idle = {int(beam.BeamNumber) for beam in beams(plan, idle=True)}
    # A group that lists no beams counts as one.
    parts = {number: _numbers(group) - idle or {-1} for number, group in groups.items()}
    covered: Counter[tuple[int, int]] = Counter()
    doses = []
    for file in files:
        link, summation = _link(file), _summation(file)
        only_group = min(groups) if len(groups) == 1 else -1
        number = int(link.get("ReferencedFractionGroupNumber", only_group))
        held = parts.get(number, set())
        if "FRACTION" not in summation and (len(held) > 1 or _numbers(link)):
            held = _numbers(link)
        if number not in groups or not held:
            raise Refusal(
                "a dose does not say which of the RT Plan's beams it is for; "
                "export the whole plan's dose"
            )
        covered.update((number, beam) for beam in held)
        repeats = fractions_of(groups[number]) if "SESSION" in summation else 1
        if repeats == 0:
            raise Refusal(
                "the dose is for one fraction, and the RT Plan does not say how many there are; "
                "export the whole plan's dose"
            )
        doses.append(Dose(file, repeats))

    needed = {(number, beam) for number in parts for beam in parts[number]}
    if missing := needed - set(covered):
        raise Refusal(
            f"the dose is missing for {len(missing)} of the plan's {len(needed)} beams; "
            "export every beam's dose, or the whole plan's"
        )
    if max(covered.values()) > 1:
        raise Refusal("there are several doses for one beam; give the RT Dose file to use")
    return doses


def _link(dose: Dataset) -> Dataset:
    """What says which fraction group, and which of its beams, a dose is for."""
    plan = (dose.get(PLANS) or [Dataset()])[0]
    return (plan.get("ReferencedFractionGroupSequence") or [Dataset()])[0]


def _numbers(item: Dataset) -> set[int]:
    """Of beams, or of the application setups that stand for them in brachytherapy."""
    numbers = {int(beam.ReferencedBeamNumber) for beam in item.get("ReferencedBeamSequence", [])}
    return numbers | {int(s.ReferencedBrachyApplicationSetupNumber) for s in item.get(SETUPS, [])}
