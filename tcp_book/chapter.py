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
import warnings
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

from tcp_core import InputWarning, __version__
from tcp_core.model import Model

from . import plots
from ._markup import count as count
from ._markup import markdown_table
from ._markup import plain as plain
from ._records import FIGURES_VARIABLE, KEY
from .parameters import doubts
from .parameters.describe import describe_changes
from .parameters.review import review
from .parameters.table import DEFAULTS, PARAMETERS, check

_DPI = 160
_PACKAGES = ("numpy", "scipy", "numba", "matplotlib", "papermill", "jupytext", "jupyter-book")
_SYMBOLS = {"mu": r"\mu", "gamma": r"\gamma", "death_a": r"\Gamma_a", "death_q": r"\Gamma_q"}
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def begin(namespace: dict[str, Any]) -> None:
    """Standardise the parameters in ``namespace``, list the changed ones and warn of doubts."""
    given = {name: namespace[name] for name in PARAMETERS if name in namespace}
    for name in ("course_n_a", "course_n_q"):  # a parameters cell cannot leave them out
        if given.get("cell_density") is not None and given.get(name) == DEFAULTS[name]:
            del given[name]
    with doubts.collected() as found:
        values = check(given)
        review(values)
    namespace.update(values)
    plots.use_style()
    versions = {"python": platform.python_version(), "tcp-core": __version__}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    text = "These are the defaults."
    if changes := describe_changes(values):
        text = f"**Changed from the defaults:**\n\n{changes}\n\n"
        text += "Any fixed remarks on the figures below describe the defaults."
    _markdown(text, parameters=values, versions=versions)

    for text in dict.fromkeys([*namespace.get(doubts.PARAMETER, []), *map(str, found)]):
        warnings.warn_explicit(text, InputWarning, "parameters", lineno=0)
    for doubt in found:
        # The chapter varies a course many times, and each variant would warn with its own numbers.
        words = re.split(r"\d[\d.,e+-]*", getattr(doubt, "message", doubt))
        warnings.filterwarnings("ignore", r"\S*".join(map(re.escape, words)), InputWarning)


def num(value: float, digits: int = 3) -> str:
    """A number for prose, to ``digits`` significant figures."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if value == 0 or 1e-4 <= abs(value) < 1e6:
        if float(value).is_integer() or abs(value) >= 10**digits:
            return f"{value + 0:,.0f}".replace("-", "−")
        text = np.format_float_positional(value, digits, unique=False, fractional=False, trim="-")
        if text == "1" and value < 1:  # a likely cure is not a certain one
            return "almost 1"
        return text.replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPT)
    return (
        power
        if float(mantissa) == 1
        else f"{float(mantissa):g}\u00a0×\u00a0{power}".replace("-", "−")
    )


def chance(log: float) -> str:
    """A probability from its logarithm, so that a tiny one is not called 0."""
    return "almost 0" if -math.inf < log < -700 else num(math.exp(log))


def printed(chance: float) -> str:
    """A course's TCP, with no more certainty than the model deserves."""
    if chance < 1e-6:
        return "below 10⁻⁶"
    return "above 0.999" if chance > 0.999 else num(chance)


def gray(dose: float) -> str:
    """A dose that the library searched for. It gives up at 10⁵ Gy."""
    return f"{num(dose)} Gy" if dose < math.inf else "more than 10⁵ Gy"


def when(day: float) -> str:
    """Ends a sentence such as "The TCP reaches 0.95 ..."."""
    return f"on day {num(day)}" if day < math.inf else "on no day, however late"


def bound(error: float) -> str:
    """An upper bound on a numerical error, coarse enough to be the same on every machine."""
    return num(10.0 ** math.ceil(math.log10(max(error, 1e-9))))


def describe(model: Model, *, but: str = "") -> str:
    """The model's values for a caption, leaving out the space-separated names in ``but``."""
    shown = {name: value for name, value in vars(model).items() if name not in but.split()}
    rates = [f"${_SYMBOLS[name]}$ = {num(x, 4)}" for name, x in shown.items() if name != "f"]
    return ", ".join(rates) + " per day" + (f"; $f$ = {model.f:g}" if "f" in shown else "")


def say(*sentences: str, quote: str | None = None, **numbers: float) -> None:
    """Show a paragraph. ``numbers`` go to ``results.json``; other pages can reuse a ``quote``."""
    recorded = {name: float(x) if math.isfinite(x) else None for name, x in numbers.items()}
    text = _one_line(" ".join(sentences))
    _markdown(text, prose=True, quote=quote, numbers=recorded)


def table(columns: Mapping[str, Any], *, quote: str | None = None) -> None:
    """Show equally long columns as a table. Other pages can reuse a ``quote``."""
    _markdown(_as_table(columns, None), prose=True, quote=quote)


def show(
    name: str,
    *,
    caption: str,
    alt: str,
    data: Mapping[str, ArrayLike],
    rows: Sequence[int] | None = None,
) -> None:
    """Show the current figure with its caption and a few ``rows`` of the ``data`` behind it."""
    if not re.fullmatch(r"[a-z0-9_]+", name):
        raise ValueError(f"name must hold only a-z, 0-9 and _, got {name!r}")
    figure, text = plt.gcf(), io.StringIO()
    columns = {heading: np.ravel(values).tolist() for heading, values in data.items()}
    lines = [
        [f"{x:.10g}" if isinstance(x, float) else x for x in column] for column in columns.values()
    ]
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*lines, strict=True)])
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
        rows = np.unique(np.linspace(0, len(lines[0]) - 1, 9).round().astype(int)).tolist()
    _markdown(_as_table(columns, rows), table_of=name)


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


def _as_table(columns: Mapping[str, Any], rows: Sequence[int] | None) -> str:
    body = list(zip(*columns.values(), strict=True))
    lines = []
    for row in body if rows is None else [body[i] for i in rows]:
        lines.append(
            [_one_line(x) if isinstance(x, str) else num(x, 4).replace("almost ", "") for x in row]
        )
    return markdown_table(list(columns), lines)


def _markdown(text: str, **record: Any) -> None:
    display({"text/markdown": text, "text/plain": text}, raw=True, metadata={KEY: record})


def _one_line(text: str) -> str:
    return re.sub(r"[ \n]+", " ", text).strip()
