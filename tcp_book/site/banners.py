"""The boxes at the top of a rerun book's pages. Each is empty in the default book."""

from typing import Any

from .._markup import plain
from ..parameters.describe import describe_changes


def changed_values(values: dict[str, Any]) -> str:
    return _box("Built with changed values", "important", describe_changes(values))


def warnings(doubts: list[str]) -> str:
    return _box("Check your input", "warning", "\n".join(f"- {plain(doubt)}" for doubt in doubts))


def both(values: dict[str, Any], doubts: list[str]) -> str:
    return f"{warnings(doubts)}\n\n{changed_values(values)}".strip()


def _box(title: str, kind: str, body: str) -> str:
    return body and f":::{{admonition}} {title}\n:class: {kind}\n\n{body}\n:::"
