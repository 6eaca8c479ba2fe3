"""The Sphinx extension that turns executed notebooks into the book's pages."""

from typing import Any

from sphinx.application import Sphinx

from . import assets, notebook_page, shared_text


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", shared_text.configure)
    app.connect("config-inited", assets.configure, priority=100)
    # Pages quote one another's results, which Sphinx cannot track, so all are always read.
    app.connect("env-get-outdated", lambda app, env, *_: sorted(env.found_docs))
    app.connect("source-read", notebook_page.rewrite)
    app.connect("html-page-context", assets.add_to_page, priority=900)
    app.connect("build-finished", assets.finish, priority=900)
    return {"parallel_read_safe": False}
