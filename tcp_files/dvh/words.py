"""A histogram's words: English, German, French, Spanish and Italian, and Eclipse's Dutch."""

import re
import unicodedata

from ..dose_units import in_symbols

# Patterns for whole words, in lower case and without accents.
WORDS = {
    "dose": r"dos\w*",
    "volume": r"(rel|abs|cum|d)?vol\w*",
    "structure": r"stru[ck]tu+r\w*|struttur\w|estruc?tura|roi|organ[eo]?|contour|kontur|contorno",
    "plan": r"plans?|piano|trial|course",
    "patient": r"pa[tcz]ient\w*|mrn",
    "name": r"name|nom|nombre|nome|id|label",
    "index": r"bins?|index|row|no|nr|number|numero|zeile|unnamed",
    "note": r"notes?|notas?|comm?ent\w*|remar\w*|kommentar|bemerkung\w*",
    "type": r"type?|tipo",
    "cumulative": r"[ck]umul\w*|cum|ac+umul\w*|integral\w*",
    "differential": r"dif+eren[tcz]\w*|noncumulative|frequency|ddvh",
    "change": r"dv|deltav\w*",
    "histogram": r"histogram\w*|istogramma|dvhs?|hdv",
    "qualifier": r"relati[vf]\w*|rel|absolu\w*|assolut\w|abs|ratio|anteil|values?",
    "total": r"total\w*|gesamt|sum|summen?|somme|suma|somma",
    "mean": r"d?mean|average|avg|mittel\w*|mittl\w*|durchschn\w*|moy(enne)?|medi[ao]|gemiddeld\w*",
    "minimum": r"d?min|minim\w*",
    "maximum": r"d?max|maxim\w*|massim\w",
    "median": r"median\w*",
    "prescription": r"prescri\w*|rx|verschr\w*|verordn\w*|voorgeschreven",
    "fraction": r"fra[ck]tion\w*|fracci\w*|frazion\w*|fx|fr|fxs|sitzung\w*|seances?|sesion\w*",
    "each": r"daily|day|week\w*|each|einzel|taglich|jour|dia|giorno",
    "boost": r"boost|sib|plus|then|and|und|et",
    "scaled": r"(re)?scal(ed|ing)|factor|multipl\w*|skaliert|faktor|facteur|fattore",
    "cover": r"cover\w*|abdeckung|couverture|cobertura|copertura",
    "outside": r"outside",
    "physical": r"physi[ckq]\w*|fisica",
    "unit": r"units?|einheit|unite|unidad|unita",
    "filler": r"[a-z]|of|the|in|to|at|for|per|der|des|am|fur|pro|de|du|la|en|par|pour|del|por|para|"
    r"di|della|[cm]?gy|(centi)?gray|cc|ccm|cm|ml|percent|pct|rbe|eq",
}
STATISTICS = {"mean", "minimum", "maximum", "median"}
_MEANING = re.compile("|".join(f"(?P<{meaning}>{words})" for meaning, words in WORDS.items()))
# Parts of words such as Gesamtdosis and RoiVolume.
_JOINED = re.compile(r"(?<!iso)(?<!delta)(dos(?:is|e)|volum(?:en|e)|summen?)")

# Not the tumour's bed, so in capitals unless it comes first. Gy10 and Gy3 are units of BED.
BIOLOGICAL = re.compile(
    r"(?<![a-z])(?:eqd\w*|eq[ _]?2|ntd|lqed\w*|isoef\w*|gy[ _]?\d+(?![\d.,]| ?f)|bi?ol[oó]g\w*|"
    r"(?:2 ?gy |(?<!gy )(?<!gray ))[eéä]qu?ivalen\w*(?: dose)?(?: in 2 ?gy)?)|^\W*bed(?![a-z])|"
    r"(?<![a-z])(?<!tumor.)(?<!tumour.)(?<!prostate.)(?<!surgical.)(?<!tv.)(?-i:BED|DBE)\d*(?![a-z])",
    re.I,
)


def is_part_of_a_course(text: str) -> bool:
    """As in "Phase 1 only" or "without the boost"."""
    part = r"\b(boost|phase|fase)"
    limit = r"\b(only|alone|without|excl\w*|not|nur|ohne|seul\w*|sans|sol[oa]|sin|senza)\b"
    return bool(re.search(part, text, re.I) and re.search(limit, text, re.I))


def meanings(text: str) -> set[str]:
    """What the words of ``text`` mean. Any that is not in the table counts as "unknown"."""
    text = unicodedata.normalize("NFKD", re.sub(r"(δ|delta)[ _]?v", " deltav", in_symbols(text)))
    text = text.encode("ascii", "ignore").decode()
    text = re.sub(r"\bno[nt][ -](?=cumul)", "non", text)
    text = re.sub(r"diff(?=[\W_]*(vol|dvh))|\b(in|per) bin\b", "differential ", text)
    found = set()
    for word in re.findall("[a-z]+", _JOINED.sub(r" \1 ", text)):
        match = _MEANING.fullmatch(word)
        found.add(str(match.lastgroup) if match else "unknown")
    return found - {"filler"}
