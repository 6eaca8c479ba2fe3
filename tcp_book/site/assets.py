"""Scripts and links. Third-party JavaScript is copied from installed packages into the site."""

import json
import os
import shutil
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from tcp_core import published_schedules

from .. import _records
from ..build import install, repository
from ..parameters import courses
from ..parameters.table import DEFAULTS
from . import downloads, search
from .shared_text import built_with, executed_notebooks

_MATHJAX = "tex-chtml-full.js"  # the smaller one fetches extensions, such as \color, on demand
# package: (its folder of scripts, the parts that are used)
_VENDORED = {
    "sphinx-mathjax-offline": ("static/mathjax", [_MATHJAX, "output/chtml/fonts/woff-v2"]),
    "bokeh": ("server/static/js", ["bokeh.min.js", "bokeh-api.min.js"]),
}
_WRITTEN_SCRIPTS = ["bokeh/bokeh.min.js", "bokeh/bokeh-api.min.js", "explorer/built_with.js"]
_BOOK_SCRIPTS = [  # each needs those before it
    "explorer/solver.js",
    "explorer/treatment.js",
    "explorer/fields.js",
    "explorer/state.js",
    "explorer/results.js",
    "explorer/plots.js",
    "explorer/controls.js",
    "explorer/explorer.js",
]
_HOW_TO_RUN = (
    '<p class="how-to-run">To run this page, <a href="{}" download>download its notebook</a> and '
    "open it in JupyterLab, after <code>pip install &quot;.[book]&quot; jupyterlab</code> in a "
    "clone of the book’s repository.</p>"
)
_before: dict[str, tuple[int, int]] = {}  # the stamp of each file that was already in the site


def configure(app: Sphinx, config: Config) -> None:
    config.mathjax_path = f"sphinx-mathjax-offline/{_MATHJAX}"
    url, branch = repository.find(Path(app.srcdir))
    config.html_theme_options |= {"repository_url": url, "repository_branch": branch}
    config.html_theme_options["navbar_persistent"] = []  # or there are two search boxes
    if url:
        binder = {"binderhub_url": repository.BINDER, "notebook_interface": "jupyterlab"}
        config.html_theme_options |= {"use_repository_button": True, "launch_buttons": binder}
    _before.clear()
    _before.update(_stamps(Path(app.outdir)))


def add_to_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    # Thebe is never used, and its inline script is added twice, which is a console error.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}".lower()
    ]
    if context.get("page_source_suffix") == ".ipynb":
        line = _HOW_TO_RUN.format(context["pathto"](f"_sources/{page}.ipynb", True))
        context["body"] = context["body"].replace("</h1>", f"</h1>\n{line}", 1)
    if doctree and any("data-explorer" in raw.astext() for raw in doctree.findall(nodes.raw)):
        # A reader's own copy of the book may have fewer scripts.
        folders = [Path(app.confdir, folder) for folder in app.config.html_static_path]
        own = [name for name in _BOOK_SCRIPTS if any((at / name).exists() for at in folders)]
        for script in [*_WRITTEN_SCRIPTS, *own]:
            app.add_js_file(script, loading_method="defer")
    _mend_buttons(app, page, context)


def _mend_buttons(app: Sphinx, page: str, context: dict[str, Any]) -> None:
    options = app.config.html_theme_options
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            # The theme's own link is dead for a GitLab subgroup, and for a branch with a slash.
            if button.get("text") == "Binder":
                url, branch = options["repository_url"], options["repository_branch"]
                button["url"] = repository.binder_link(url, branch, f"{page}.ipynb")
            elif button.get("text") == ".pdf" and os.environ.get(_records.PDF_VARIABLE):
                del button["javascript"]  # which prints the page
                button |= {"type": "link", "url": context["pathto"]("book.pdf", True)}
                button |= {"text": ".pdf (whole book)", "tooltip": "Download the book"}


def built_with_script(given: Mapping[str, Any]) -> str:
    """What the explorer knows of the build. JSON in ASCII keeps a reader's text as text."""
    values = DEFAULTS | dict(given)
    known = {
        "tcpBuiltWith": values,
        "tcpChanged": [name for name in DEFAULTS if values[name] != DEFAULTS[name]],
        "tcpPublished": {name: courses.schedule(name, name) for name in published_schedules()},
    }
    script = ""
    for name, value in known.items():  # parsed, since as a literal a course named __proto__ is lost
        script += f"window.{name} = JSON.parse({json.dumps(json.dumps(value))});\n"
    return script.replace("<", "\\u003c")  # in case a tool ever puts the script inside a page


def finish(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format != "html":
        return
    site = Path(app.outdir)
    if error is None:
        _copy_vendored(site / "_static")
        _keep_one_copy_of_each_figure(app, site)
        search.write(app)
        notebooks = executed_notebooks(app)
        for page in notebooks:
            if (download := site / f"_sources/{page}.ipynb").exists():
                downloads.relink(download, page, app.config.html_baseurl)
        script = built_with_script(built_with(notebooks, "parameters"))
        (site / "_static/explorer").mkdir(parents=True, exist_ok=True)
        (site / "_static/explorer/built_with.js").write_text(script, encoding="utf-8")
    if site.name == "html":
        fresh = [name for name, stamp in _stamps(site).items() if _before.get(name) != stamp]
        install.adopt(site.parent, [f"html/{name}" for name in fresh])


def _keep_one_copy_of_each_figure(app: Sphinx, site: Path) -> None:
    """Point the pages at figures/, and drop the copies that Sphinx puts in _images/."""
    figures = {path.read_bytes(): path.name for path in site.glob("figures/*.png")}
    for copy in sorted(site.glob("_images/*.png")):
        if name := figures.get(copy.read_bytes()):
            old, new = f"_images/{copy.name}".encode(), f"figures/{name}".encode()
            for page in (site / f"{document}.html" for document in app.env.found_docs):
                if page.exists() and old in (html := page.read_bytes()):
                    page.write_bytes(html.replace(old, new))
            copy.unlink()


def _stamps(site: Path) -> dict[str, tuple[int, int]]:
    """Each file's time and size, one of which changes when it is written."""
    stats = {name: (site / name).stat() for name in install.files_in(site)}
    return {name: (stat.st_mtime_ns, stat.st_size) for name, stat in stats.items()}


def _copy_vendored(static: Path) -> None:
    for package, (folder, parts) in _VENDORED.items():
        spec = find_spec(package)
        if spec is None or spec.origin is None:
            raise ModuleNotFoundError(
                f"{package} is needed to build the site; install the book extra"
            )
        for part in parts:
            source, target = Path(spec.origin).parent / folder / part, static / package / part
            for name in install.files_in(source) if source.is_dir() else [""]:
                (target / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source / name, target / name)
    # Debugging aids and translations that no page loads are a third of the theme's size.
    # Its icon fonts are loaded as WOFF2.
    for pattern in ("**/*.map", "locales/**/*.[mp]o", "vendor/fontawesome/**/*.ttf"):
        for unused in list(static.glob(pattern)):
            unused.unlink()
