"""German, French, Spanish and Italian, put into English word by word."""

import re
import unicodedata
from collections.abc import Sequence

# English: German | French | Spanish | Italian. Accents are left out, and ~ stands for any ending
# that marks gender or number. Words that are the same in English need no entry.
_WORDS = """
    date: datum termin behandlungsdatum bestrahlungsdatum | | fecha | data
    day: tag | jour | dia | giorno
    days: tage | jours | dias | giorni
    treatment day: behandlungstag bestrahlungstag | | |
    weekday: wochentag | | |
    week: woche kw behandlungswoche | semaine | semana | settimana
    weeks: wochen | semaines | semanas | settimane
    time: uhrzeit zeit | heure horaire temps | hora horario tiempo | ora orario tempo
    start: beginn anfang von | debut | inicio comienzo desde | inizio dal
    end: ende bis | fin au | hasta termino | fine
    start date: startdatum anfangsdatum | | |
    end date: enddatum | | |
    start time: startzeit | | |
    end time: endzeit | | |
    duration: dauer bestrahlungsdauer bestrahlungszeit | duree | duracion | durata
    minutes: minuten | | minutos | minuti
    dose: dosis | | | dosi
    fraction dose: einzeldosis fraktionsdosis ed | | |
    total dose: gesamtdosis summendosis gd | | |
    daily dose: tagesdosis | | |
    daily: taglich | quotidien quotidienne | diari~ | giornalier~
    total: gesamt summe insgesamt | totale somme | suma | somma
    cumulative: kumulativ~ kumuliert~ | cumul~ cumule~ | acumulad~ | cumulativ~ accumulat~
    fraction: fraktion sitzung | seance | fraccion sesion | frazione seduta
    fractions: fraktionen sitzungen fraktionszahl | seances | fracciones sesiones | frazioni sedute
    number: nummer nr anzahl zahl | nombre nb nbre | numero num |
    per: pro je | par | por | al alla
    treatment: behandlung bestrahlung | traitement | tratamiento | trattamento
    field: feld | champ faisceau | campo haz | fascio
    patient: patientin | patiente | paciente | paziente
    phase: serie | | fase |
    boost: aufsattigung | complement surimpression | sobreimpresion refuerzo | sovradosaggio
    prescription: verordnung verschreibung | | prescripcion | prescrizione
    frequency: haufigkeit | frequence | frecuencia | frequenza
    status: | statut etat | estado | stato
    note: bemerkung bemerkungen anmerkung notiz | remarque~ | nota notas observaciones |
    comment: kommentar hinweis | commentaire~ observation~ | comentario~ | commento commenti
    machine: gerat raum | appareil salle | maquina equipo sala | macchina
    radiographer: mtra mtr mta | manipulateur manip merm | tecnico | tsrm
    physician: arzt | medecin | medico |
    signature: unterschrift kurzel | visa paraphe | firma |
    attended: erschienen | venu~ | acude | presentat~
    issues: besonderheiten beschwerden | incident~ | incidencia~ | problemi
    delivered: bestrahlt erfolgt | realise~ effectue~ | realizad~ administrad~ | erogat~ eseguit~
    given: appliziert~ verabreicht~ | delivre~ administre~ | impartid~ dad~ | somministrat~
    done: durchgefuhrt erledigt | fait~ | hech~ efectuad~ | fatt~ effettuat~
    treated: behandelt | traite~ | tratad~ | trattat~
    completed: abgeschlossen | termine~ | completad~ finalizad~ | completat~
    cancelled: abgesagt storniert | annule~ | cancelad~ anulad~ | annullat~ cancellat~
    missed: ausgefallen ausfall entfallen entfallt | manque~ | perdid~ omitid~ | saltat~ mancat~
    postponed: verschoben | reporte~ | aplazad~ suspendid~ | rinviat~ sospes~
    holiday: feiertag | ferie | festivo |
    planned: geplant~ | prevu~ planifie~ programme~ | programad~ | previst~ programmat~
    prescribed: verordnet~ | prescrit~ | | prescritt~
    interrupted: abgebrochen unterbrochen | interrompu~ | interrumpid~ | interrott~
    yes: ja | oui | si |
    no: nein nicht kein~ ohne | non pas sans | sin | senza
    and: und | et | y |
    : der des | de du d la | del | di della delle
"""
_SHARED = """observation observations incident incidents tag visa programme complement ed fin fine
    non pro par si tempo"""
ALSO_ENGLISH = set(_SHARED.split())  # so they say nothing of a table's language
_ENDINGS = ("", "e", "s", "es", "o", "a", "os", "as", "i")
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
)
_SPANISH_LETTERS = "lmxjvsd"  # X is Wednesday
_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber mrz",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
)


def _dictionary() -> dict[str, str]:
    found: dict[str, str] = {}
    for line in _WORDS.strip().splitlines():
        meaning, _, others = line.strip().partition(":")
        for word in others.replace("|", " ").split():
            found |= {word.replace("~", ending): meaning for ending in _ENDINGS}
    return found


_ENGLISH = _dictionary()


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.lower().replace("°", "o"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def english(text: str) -> str:
    """The text in lower case, with each word that is known put into English."""

    def translated(word: re.Match[str]) -> str:
        without_umlaut = re.sub("(?<=[aou])e(?=..|t)", "", word[0])  # ue may be typed for ü
        return _ENGLISH.get(word[0], _ENGLISH.get(without_umlaut, word[0]))

    return " ".join(re.sub("([a-z]+)", translated, unaccented(text)).split())


def _places(word: str, names: str) -> set[int]:
    return {place for place, name in enumerate(names.split()) if name.startswith(word)}


def month(word: str) -> int | None:
    """From 1 to 12, for a name or at least its first three letters."""
    found = {place + 1 for names in _MONTHS for place in _places(unaccented(word), names)}
    return found.pop() if len(found) == 1 and len(word) >= 3 else None


def weekdays(texts: Sequence[str]) -> list[set[int]] | None:
    """The days that each text could name, from Monday as 0, if all are of one language.

    A blank could be any day. "Di" is Tuesday beside "Mo", and Sunday beside "Lu". "T" is
    Tuesday beside "Th".
    """
    stems = [unaccented(text).rstrip(".,").replace("weds", "wed") for text in texts]
    if "x" in stems and set(stems) <= set(_SPANISH_LETTERS):
        return [{_SPANISH_LETTERS.index(letter)} for letter in stems]
    for names in _WEEKDAYS:
        found = [_places(word, names) for word in stems]
        if all(found):
            named = {day for days in found if len(days) == 1 for day in days}
            return [days - named or days if len(days) == 2 else days for days in found]
    return None
