"""The unit of a heading. A name is not a unit: PTV_60Gy, Ring 1cm and CTV 95% have none."""

import re

from ..dose_units import PER, PER_GRAY, in_symbols
from .words import BIOLOGICAL, meanings

GRAYS = {unit.replace("gy", "Gy"): 1 / size for unit, size in PER_GRAY.items()}
_UNITS = {
    "%": r"%|per ?cent|pct|prozent|pourcent|porcent",
    "cGy": r"(?<![a-z])c(enti)?[ _-]?g(ra)?y(?![a-z])",
    "mGy": r"(?<![a-z])m(illi)?[ _-]?g(ra)?y(?![a-z])",
    "Gy": r"(?<![a-z])g(ra)?y(?![a-z])",
    "cm3": r"(?<![a-z])(cc|ccm|ml|cm)(?![a-z])",  # some code pages lack the ³
}
_AMOUNT = re.compile(r"\d ?[cm]?gy|\d(%|cc|cm|ml)|(?<![a-z\d])\d+ (%|cm\b)")
_BRACKET = re.compile(r"\s*[\[(][^\[(]*$")
RATE = re.compile(
    rf"gy ?(?:/|per ) ?{PER}\b|gy[ .·*]{PER}\^?(?:-1|⁻¹)|^dose.?rate|^dosisleistung", re.I
)


def unit_of(heading: str) -> str | None:
    """Gy, cGy, mGy, % or cm3. The last bracket counts first."""
    heading = _AMOUNT.sub(" ", in_symbols(heading).replace("100%", "%").replace("100 %", "%"))
    for text in (*_BRACKET.findall(heading), heading):
        for unit, pattern in _UNITS.items():
            if re.search(pattern, text):
                return unit
    return None


def without_bracket(heading: str) -> str:
    return _BRACKET.sub("", heading)


def without_unit(heading: str) -> str:
    """PTV (cc) is named PTV, but PTV (60 Gy) keeps its bracket."""
    return without_bracket(heading) if unit_of("".join(_BRACKET.findall(heading))) else heading


def is_per_fraction(text: str) -> bool:
    """As in Gy/fx or Daily dose, but not Dose in 30 fractions."""
    if re.search(r"(/|\b(per|pro|par|por|one|single))\W*(fra[ckz]|fx)", text, re.I):
        return True
    is_bare = not re.search(r"\d|%", text)
    return is_bare and meanings(text) in ({"dose", "fraction"}, {"dose", "each"})


def in_grays(heading: str, line: int, full_dose: float | None = None) -> float:
    """The Gy in one unit of a column of dose, where 100% is ``full_dose``."""
    where, unit = f"the doses at line {line} of the DVH file", unit_of(heading)
    if BIOLOGICAL.search(heading):
        raise ValueError(f"{where} are BED or EQD2; export the physical dose")
    if is_per_fraction(heading):
        raise ValueError(f"{where} are for one fraction; export the dose of the whole course")
    if RATE.search(in_symbols(heading)):
        raise ValueError(f"{where} are a rate; export the dose of the whole course")
    if unit in GRAYS:
        return GRAYS[unit]
    if unit != "%":
        raise ValueError(f"{where} have no unit; give Gy or cGy")
    if not full_dose or (
        meanings(heading) & {"maximum", "mean"} and "gy" not in in_symbols(heading)
    ):
        raise ValueError(
            f"{where} are in per cent, but of no prescription that it states; export absolute "
            "dose, or head the column as in 'Dose (% of 60 Gy)'"
        )
    return full_dose / 100


def is_only_a_unit(cell: str) -> bool:
    words = meanings(re.sub("|".join([RATE.pattern, *_UNITS.values()]), " ", in_symbols(cell)))
    return unit_of(cell) is not None and words <= {"prescription", "qualifier", "total"}
