"""What a notebook uses to speak: computed prose, tables and captioned figures.

Each is an ordinary output that any notebook viewer shows. Its metadata, which nbval ignores,
carries what the book and ``results.json`` need.
"""

import csv
import io
import math
import os
import platform
import re
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from tcp_core import __version__

from . import _given, plots
from ._markup import Verbatim, as_csv_cell, markdown_table, plain
from ._records import FIGURES_VARIABLE, KEY
from ._wording import bound, chance, count, describe, gray, listed, num, printed, when
from .parameters import doubts
from .parameters.describe import describe_changes
from .parameters.stored import Stored
from .parameters.table import PARAMETERS

__all__ = [
    "FigureData", "Stored", "begin", "bound", "chance", "count", "describe", "gray", "listed",
    "num", "plain", "printed", "read_parameters", "say", "show", "table", "when",
]  # fmt: skip

_DPI = 160
_PACKAGES = ("numpy", "scipy", "numba", "matplotlib", "papermill", "jupytext", "jupyter-book")


def read_parameters(**typed: Any) -> _given.Given:
    """Check a chapter's parameters, list the changed ones, and warn of any that are doubtful.

    The result has an attribute for each. A course is a ``tc.Schedule``, a plan or an organ a
    ``tc.DVH`` and a drug a ``tc.Drug``. It also has the ``model`` of Chapters 1 to 5, the
    ``tumour`` of the later ones, and the ``course`` that is ``schedule`` or stands in for it.
    """
    return _given.Given(_announce(typed))


def begin(namespace: dict[str, Any]) -> None:
    """For notebooks of versions up to 0.3: standardise each parameter in ``namespace``."""
    typed = {name: namespace[name] for name in PARAMETERS if name in namespace}
    namespace.update(_announce(typed, namespace.get("input_warnings", [])))


def _announce(typed: Mapping[str, Any], earlier_warnings: Sequence[str] = ()) -> dict[str, Any]:
    with doubts.collected() as found:
        values = _given.checked(typed)
    plots.use_style()
    versions = {"python": platform.python_version(), "tcp-core": __version__}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    text = "These are the defaults."
    if changes := describe_changes(values):
        text = f"**Changed from the defaults:**\n\n{changes}"
    order = list(values.get("compare") or ())
    _markdown(text, parameters=values, versions=versions, compare_order=order)
    doubts.raise_once([*earlier_warnings, *found])
    return values


def say(*sentences: str, quote: str | None = None, **numbers: float) -> None:
    """Show a paragraph. ``numbers`` go to ``results.json``; other pages can reuse a ``quote``."""
    recorded = {name: float(x) if math.isfinite(x) else None for name, x in numbers.items()}
    text = _one_line(" ".join(sentences))
    _markdown(text, prose=True, quote=quote, numbers=recorded)


def table(columns: Mapping[str, Any], *, quote: str | None = None) -> None:
    """Show equally long columns of numbers or Markdown. Other pages can reuse a ``quote``."""
    rows = zip(*columns.values(), strict=True)
    _markdown(_as_table(list(columns), list(rows)), prose=True, quote=quote)


class FigureData(dict[str, list[Any]]):
    """The numbers behind several curves, one curve below another, for :func:`show`."""

    def __init__(self, *headings: str) -> None:
        super().__init__({heading: [] for heading in headings})
        self.rows: list[int] = []

    def add(self, *columns: ArrayLike, shown: Sequence[int] = (0, -1)) -> None:
        """Add a curve. One value fills its column, and the ``shown`` points go in the table."""
        filled = np.broadcast_arrays(*map(np.atleast_1d, columns))
        start, length = len(next(iter(self.values()))), len(filled[0])
        self.rows += [start + point % length for point in shown]
        for column, values in zip(self.values(), filled, strict=True):
            column += values.tolist()


def show(
    name: str,
    *,
    caption: str,
    alt: str,
    data: Mapping[str, ArrayLike],
    rows: Sequence[int] | None = None,
) -> None:
    """Show the current figure, its caption, and a few ``rows`` of its ``data``, as plain text."""
    if not re.fullmatch(r"[a-z0-9_]+", name):
        raise ValueError(f"name must hold only a-z, 0-9 and _, got {name!r}")
    figure, text = plt.gcf(), io.StringIO()
    columns = {heading: np.ravel(values).tolist() for heading, values in data.items()}
    lines = list(zip(*columns.values(), strict=True))
    for line in (columns, *lines):
        csv.writer(text, lineterminator="\n").writerow(map(as_csv_cell, line))
    with _laid_out_once(figure):
        png = _as_png(figure)
        if folder := os.environ.get(FIGURES_VARIABLE):
            figure.savefig(Path(folder, f"{name}.svg"), dpi=_DPI, metadata={"Date": None})
            figure.savefig(Path(folder, f"{name}.pdf"), dpi=_DPI, metadata={"CreationDate": None})
            Path(folder, f"{name}.png").write_bytes(png)
            Path(folder, f"{name}.csv").write_text(text.getvalue(), encoding="utf-8")
    plt.close(figure)

    caption, alt = _one_line(caption), _one_line(alt)
    record = {"figure": name, "caption": caption, "alt": alt, "csv": text.getvalue()}
    image = {"image/png": b64encode(png).decode(), "text/plain": alt}
    _markdown(f'<a id="fig-{name}"></a>', anchor_of=name)
    display(image, raw=True, metadata={KEY: record, "image/png": {"width": 660}})
    _markdown(f"**Figure.** {caption}", caption_of=name)
    if rows is None:
        evenly = np.unique(np.linspace(0, len(lines) - 1, 9).round().astype(int)).tolist()
        rows = data.rows if isinstance(data, FigureData) else evenly
    shown = [[Verbatim(x) if isinstance(x, str) else x for x in lines[row]] for row in rows]
    _markdown(_as_table([Verbatim(heading) for heading in columns], shown), table_of=name)


@contextmanager
def _laid_out_once(figure: Figure) -> Iterator[None]:
    """With a layout engine, each save draws twice. A save also brings back the default engine."""
    figure.set_dpi(_DPI)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with plt.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        yield


def _as_png(figure: Figure) -> bytes:
    """In 256 colours, which look the same and take a third of the room."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=_DPI, pil_kwargs={"compress_level": 0})
    image = Image.open(full).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(small, format="png", dpi=(_DPI, _DPI))
    return small.getvalue()


def _as_table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    def cell(x: Any) -> str:
        if isinstance(x, str):
            return plain(x) if isinstance(x, Verbatim) else _one_line(x)
        return num(x, 4).replace("almost ", "")

    return markdown_table([*map(cell, headings)], [[*map(cell, row)] for row in rows])


def _markdown(text: str, **record: Any) -> None:
    display({"text/markdown": text, "text/plain": text}, raw=True, metadata={KEY: record})


def _one_line(text: str) -> str:
    return re.sub(r"[ \n]+", " ", text).strip()
