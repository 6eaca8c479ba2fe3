"""A notebook away from the book's sources, where its links to other pages would lead nowhere."""

import json
from pathlib import Path

from .references import Page


def relink(path: Path, page: str, site: str) -> None:
    """Lead a saved notebook's links to the pages at ``site``, or leave words if that is ""."""
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        # Code has links too, in the sentences that it prints. The reader's values stay as they are.
        is_values = {"parameters", "injected-parameters"} & {*cell["metadata"].get("tags", [])}
        texts = [] if is_values else [(cell, "source")]
        texts += [(output.get("data", {}), "text/markdown") for output in cell.get("outputs", [])]
        for holder, key in texts:
            if key in holder:
                holder[key] = Page(page, {}).linked_to(site, "".join(holder[key])).splitlines(True)
    text = json.dumps(notebook, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def relink_folder(folder: Path, stems: dict[str, Path], site: str) -> None:
    for name, stem in stems.items():
        relink(folder / f"{name}.ipynb", stem.as_posix(), site)
