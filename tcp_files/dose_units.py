"""The units of dose that schedules, shorthand and histograms share."""

import re

# How many make one gray, and their other names. A dose weighted by RBE is read as it stands.
PER_GRAY = {"gy": 1, "cgy": 100, "mgy": 1000}
OTHER_NAMES = {
    "gy": "gray|grays|gyrbe|gye|gyeq|cge",
    "cgy": "centigray|centigrays|cgyrbe|cgye|cgyeq|ccge|rad|rads",
    "mgy": "milligray|milligrays",
}
# Dose for each unit of time, of a machine's output or of a source's activity.
PER = r"(?:h|hr|hour|min|minute|s|sec|second|mu|[kmg]?bq|m?ci)"
# A title may give the rate of delivery, which says nothing of the total.
STATED_RATE = re.compile(
    rf"(?:dose.?rate|dosisleistung)(?: ?[(\[][^)\]]*[)\]])?\W*\d[\d.,]*(?:\W?\w+/{PER}\b)?"
    rf"|(?:\bat )?(?<![\d.,])\d[\d.,]* ?[cm]?gy ?(?:/|per ) ?{PER}\b",
    re.I,
)


def in_symbols(text: str) -> str:
    """The text in lower case, with each unit as gy, cgy or mgy. Rad and Gray may be names."""
    text = text.lower()
    for unit, names in OTHER_NAMES.items():
        after_number = rf"(\d[ _]?)(?:{names})(?![a-z]| onc)"
        as_heading = rf"((?:^|[(\[]|dos[eia]s?|\bin|units?:?)[ _]?)(?:{names})(?![a-z]| \w)"
        text = re.sub(f"{after_number}|{as_heading}", rf"\1\2{unit}", text)
    return text
