"""Markup that the chapters and the prose pages share."""

from collections.abc import Sequence


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def data_link(figure: str, to_root: str) -> str:
    return f'<a href="{to_root}figures/{figure}.csv" download>Data (CSV)</a>'
