"""Turns the plain Markdown that a notebook viewer can show into MyST's numbered references."""

import posixpath
import re
from collections.abc import Mapping
from typing import NamedTuple

from docutils.nodes import make_id
from sphinx.util import logging

BIBLIOGRAPHY = "book/references"

# Code is matched first, so that it is left alone. A fence with a {name} holds prose.
_CODE = r"(?P<code>^```\w*\n(?s:.*?)^```$|``[^`\n]+``|`[^`\n]+`)"
_WORDS = r"(?:[^\[\]\\]|\\.|\[[^\[\]]*\])*"
_LINK = re.compile(
    rf"\\.|{_CODE}|\[(?P<words>{_WORDS})\]\((?P<path>[\w./-]*)(?:#(?P<anchor>[\w:.-]+))?\)", re.M
)
_EQUATION = re.compile(
    rf'{_CODE}|^<a id="eq-(?P<name>[\w-]+)"></a>\s*\n(?P<block>\$\$(?s:.*?)\$\$)', re.M
)
_ASIDE = re.compile(rf"{_CODE}|^> \*\*(?P<kind>Note|Warning)\.\*\*(?P<body>.*(?:\n>.*)*)", re.M)


class Page(NamedTuple):
    """Where a text is shown, and where each equation's and figure's anchor lives."""

    name: str
    homes: Mapping[str, str]

    @property
    def to_root(self) -> str:
        return "../" * self.name.count("/")

    def myst(self, text: str, written_in: str | None = None) -> str:
        """``text`` for this page. Its links are relative to the page that it was ``written_in``."""
        text = _ASIDE.sub(_aside, text)
        text = _EQUATION.sub(_equation, text)
        return _LINK.sub(lambda link: self._link(link, written_in or self.name), text)

    def linked_to(self, site: str, text: str) -> str:
        """``text`` with its links to other pages led to ``site``, or as words if that is ""."""

        def moved(link: re.Match[str]) -> str:
            stem, suffix = posixpath.splitext(link["path"] or "")
            if suffix not in (".md", ".ipynb", ".csv"):
                return link[0]
            if not site or suffix == ".csv":
                return link["words"]
            page = posixpath.normpath(posixpath.join(posixpath.dirname(self.name), stem))
            anchor = make_id(re.sub("^eq-", "equation-", link["anchor"] or ""))
            return f"[{link['words']}]({site.rstrip('/')}/{page}.html{anchor and '#'}{anchor})"

        return _LINK.sub(moved, text)

    def _link(self, link: re.Match[str], origin: str) -> str:
        if link["words"] is None:
            return link[0]
        words, path, anchor = link["words"], link["path"], link["anchor"] or ""
        file = posixpath.normpath(posixpath.join(posixpath.dirname(origin), path))
        target = posixpath.splitext(file)[0] if path else origin
        # The roles report a name that exists nowhere.
        if anchor.startswith(("eq-", "fig-")):
            if path and (home := self.homes.get(anchor, target)) != target:
                message = f"#{anchor} is in {home}, not in {target}"
                logging.getLogger(__name__).warning(message, location=origin)
            if anchor.startswith("eq-"):
                return f"{words}\u00a0{{eq}}`{anchor.removeprefix('eq-')}`"
            return f"{words} ({{numref}}`{anchor}`)"
        if target == BIBLIOGRAPHY and anchor:
            address = f"{self.to_root}{BIBLIOGRAPHY}.html#{anchor}"
            return f'<a class="reference" href="{address}">{words}</a>{{cite:empty}}`{anchor}`'
        if origin != self.name:
            file = file if path else f"{origin}.ipynb"
            return f"[{words}]({self.to_root}{file}{anchor and '#'}{anchor})"
        return link[0]


def equation_anchors(text: str) -> list[str]:
    return [f"eq-{found['name']}" for found in _EQUATION.finditer(text) if found["name"]]


def _equation(found: re.Match[str]) -> str:
    return found["code"] or f"{found['block']} ({found['name']})"


def _aside(found: re.Match[str]) -> str:
    if found["code"]:
        return found["code"]
    body = re.sub(r"\n> ?", "\n", found["body"]).strip()
    return f":::{{{found['kind'].lower()}}}\n\n{body}\n:::"
