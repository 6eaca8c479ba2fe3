"""The Sphinx extension that turns executed notebooks into the book's pages."""

import glob
import os
import re
from pathlib import Path
from typing import Any
from unicodedata import normalize

from pybtex.plugin import register_plugin
from pybtex.style.sorting.author_year_title import SortingStyle
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from .. import _records, sources
from ..build import pairs
from . import assets, notebook_page, search, shared_text
from .references import Page


class _Alphabetical(SortingStyle):
    """pybtex would put {Murray Brunt} after Zaider, and Källman after Kirkpatrick."""

    def person_key(self, person: Any) -> str:
        return normalize("NFKD", super().person_key(person)).replace("{", "").replace("}", "")


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin("pybtex.style.sorting", "author_year_title", _Alphabetical, force=True)
    app.add_config_value("tcp_anchor_homes", {}, "env")
    app.connect("config-inited", _configure)
    app.connect("config-inited", assets.configure, priority=100)
    # Pages quote one another's results, which Sphinx cannot track, so all are always read.
    app.connect("env-get-outdated", lambda app, env, *_: sorted(env.found_docs))
    app.connect("source-read", _read_page)
    app.connect("env-get-updated", _letter_loose_figures, priority=900)
    app.connect("doctree-resolved", search.collect, priority=900)
    app.connect("html-page-context", assets.add_to_page, priority=900)
    app.connect("build-finished", assets.finish, priority=900)
    return {"parallel_read_safe": False}


def _configure(app: Sphinx, config: Config) -> None:
    root = Path(app.srcdir)
    config.exclude_patterns += map(glob.escape, sources.strays(root))
    for stem in sources.notebooks(root).values():  # only a plain jupyter-book build has both files
        if not pairs.in_step(root / stem):
            message = f"{stem}.py differs from the .ipynb, which is used; run tcp-book refresh"
            logging.getLogger(__name__).warning(message)
    notebooks = shared_text.executed_notebooks(app)
    config.tcp_anchor_homes = shared_text.anchor_homes(notebooks)
    text = shared_text.substitutions(notebooks, config.tcp_anchor_homes)
    config.myst_substitutions = text | config.myst_substitutions
    config.bibtex_cite_id = "{key}"  # a citation links to references.md#key


def _letter_loose_figures(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Outside the chapters, "Fig. 1" would be taken for the paper's, so it is "Fig. A.1"."""
    for kinds in env.toc_fignumbers.values():
        figures: dict[str, Any] = kinds.get("figure", {})
        figures |= {name: ("A", *number) for name, number in figures.items() if len(number) == 1}
    return []  # no further page needs writing


def _read_page(app: Sphinx, docname: str, source: list[str]) -> None:
    page = Page(docname, app.config.tcp_anchor_homes)
    suffix = Path(app.env.doc2path(docname)).suffix
    if suffix == ".ipynb":
        source[0] = notebook_page.rewrite(source[0], page, Path(app.outdir, "figures"))
    elif suffix == ".md":
        source[0] = page.myst(source[0])
        if docname == app.config.root_doc and os.environ.get(_records.PDF_VARIABLE):
            link = (
                f'<a class="pdf-link" href="{page.to_root}book.pdf">This book as one PDF file</a>'
            )
            source[0] = re.sub(r"(?m)^# .*", rf"\g<0>\n\n{link}\n", source[0], count=1)
