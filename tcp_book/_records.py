"""Reads back what `chapter` left in an executed notebook's outputs."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

KEY = "tcp_book"
FIGURES_VARIABLE = "TCP_BOOK_FIGURES"  # the folder in which a kernel saves its figures
PDF_VARIABLE = "TCP_BOOK_PDF"  # set if the site will have a PDF beside it
_WARNING = re.compile(r"^.*?InputWarning: (.*)", re.M)


def of(output: Mapping[str, Any]) -> dict[str, Any]:
    return output.get("metadata", {}).get(KEY, {})


def markdown(output: Mapping[str, Any]) -> str:
    return "".join(output["data"]["text/markdown"])


def outputs(notebook: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for cell in notebook["cells"]:
        yield from cell.get("outputs", [])


def summary(notebook: Mapping[str, Any]) -> dict[str, Any]:
    """One chapter's parameters, versions, headline numbers and figure names."""
    result: dict[str, Any] = {"parameters": {}, "versions": {}, "numbers": {}, "figures": []}
    for record in map(of, outputs(notebook)):
        for key in ("parameters", "versions", "numbers"):
            result[key] |= record.get(key, {})
        if order := record.get("compare_order"):  # a saved notebook has its keys sorted
            result["parameters"]["compare"] = {x: record["parameters"]["compare"][x] for x in order}
        if "figure" in record:
            result["figures"].append(record["figure"])
    return result


def figure_files(notebook: Mapping[str, Any]) -> list[str]:
    figures = summary(notebook)["figures"]
    return [f"{name}.{kind}" for name in figures for kind in ("svg", "pdf", "png", "csv")]


def warnings_in(output: Mapping[str, Any]) -> list[str]:
    """The InputWarnings that Python printed in one output."""
    if "doubt" in of(output):  # as version 0.2 stored one
        return [of(output)["doubt"]]
    return _WARNING.findall("".join(output["text"])) if output.get("name") == "stderr" else []


def warnings(*notebooks: Mapping[str, Any]) -> list[str]:
    """Each InputWarning that the notebooks raised, once."""
    found = []
    for notebook in notebooks:
        for output in outputs(notebook):
            found += warnings_in(output)
    return list(dict.fromkeys(found))


def quotes(*notebooks: Mapping[str, Any]) -> dict[str, str]:
    """The sentences that other pages and the command may reuse, by name."""
    found = [output for notebook in notebooks for output in outputs(notebook)]
    return {of(output)["quote"]: markdown(output) for output in found if of(output).get("quote")}


class Answer(NamedTuple):
    """What one chapter found for the reader's own input."""

    chapter: str
    quotes: list[str]
    figure: str | None
    title: str = ""  # for the page, where the first quote does not name its subject


def answers(values: Mapping[str, Any], quoted: Mapping[str, str]) -> list[Answer]:
    """What the landing page and the command lead with. A reader's book may lack a chapter."""
    if (values.get("compare") or values.get("organ")) and "comparison_table" in quoted:
        names = [name for name in quoted if name.startswith("comparison_")]
        return [Answer("comparison", names, "tcp_by_cost", "Your courses, side by side")]
    found = []
    if values.get("dvh"):
        found.append(Answer("uneven_dose", ["plan_headline"], "plan_risk"))
    if values.get("schedule") or values.get("compare"):
        found.append(Answer("schedules", ["course_headline"], "courses"))
    return [answer for answer in found if answer.quotes[0] in quoted]


def merged(summaries: Mapping[str, Mapping[str, Any]], key: str) -> dict[str, Any]:
    """One mapping for the whole book. Where chapters differ, the first has the say."""
    result: dict[str, Any] = {}
    for chapter in summaries.values():
        result |= {name: value for name, value in chapter[key].items() if name not in result}
    return result
