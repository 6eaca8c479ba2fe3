"""What the prose pages take from the executed notebooks, as MyST substitutions."""

import json
from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from .. import records, sources
from ..markup import data_link, markdown_table
from ..parameters import PARAMETERS, as_text
from .notebook_page import changes_banner


def executed_notebooks(app: Sphinx) -> dict[str, Any]:
    root = Path(app.srcdir)
    paths = {
        name: root / stem.with_suffix(".ipynb") for name, stem in sources.notebooks(root).items()
    }
    return {name: json.loads(path.read_bytes()) for name, path in paths.items() if path.exists()}


def built_with(notebooks: dict[str, Any], key: str) -> dict[str, Any]:
    return records.merged({name: records.summary(nb) for name, nb in notebooks.items()}, key)


def configure(app: Sphinx, config: Config) -> None:
    notebooks = executed_notebooks(app)
    values, versions = built_with(notebooks, "parameters"), built_with(notebooks, "versions")
    text = {
        "changes": changes_banner(values),
        "seed": str(values.get("seed")),
        "versions": markdown_table(["Software", "Version"], list(versions.items())),
        "parameters": markdown_table(
            ["Name", "Meaning", "Unit", "This build", "Allowed"],
            [
                [f"`{name}`", p.meaning, p.unit, as_text(values.get(name, p.default)), p.allowed]
                for name, p in PARAMETERS.items()
            ],
        ),
    }
    for notebook in notebooks.values():
        for output in records.outputs(notebook):
            record = records.of(output)
            if record.get("quote"):
                text[record["quote"]] = records.markdown(output)
            if name := record.get("figure"):
                image = (
                    f'<img src="../figures/{name}.png" width="680" alt="{escape(record["alt"])}">'
                )
                link = data_link(name, "../")
                text[f"figure_{name}"] = (
                    f"<figure>{image}<figcaption>\n\n{record['caption']} {link}\n\n"
                    "</figcaption></figure>"
                )
    config.myst_substitutions = text | config.myst_substitutions
