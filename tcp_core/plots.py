"""One look for every figure: the Okabe-Ito colours, and one colour and dash for each f."""

import math
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex

from ._checks import Array

INK, GREY, SHADE = "#1a1a1a", "#6b6b6b", "#e4e4e4"
BLUE, GREEN, ORANGE, RED = "#0072B2", "#009E73", "#E69F00", "#D55E00"
PURPLE, SKY = "#CC79A7", "#56B4E9"

DEATH_A = r"active death rate $\Gamma_a$ (1/day)"
DEATH_Q = r"quiescent death rate $\Gamma_q$ (1/day)"

_NOT_F = [INK, SKY, "#882255", "#999933", GREY, "#332288"]  # for lines that do not stand for an f
_F_ANCHORS = [0, 0.5, 0.7, 0.9, 1]
_F_COLOURS = LinearSegmentedColormap.from_list(
    "f", list(zip(_F_ANCHORS, [BLUE, GREEN, ORANGE, PURPLE, RED], strict=True)), N=1001
)
_F_DASHES = [(0, (6, 2)), "-", (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (2.5, 1.2))]


def use_style() -> None:
    """Replace whatever Matplotlib settings are in force with the book's."""
    plt.style.use("default")
    plt.rcParams.update(
        {
            "figure.figsize": (6.2, 3.9),
            "figure.constrained_layout.use": True,
            "savefig.facecolor": "white",  # a transparent figure is unreadable in dark mode
            "font.size": 11.5,
            "legend.fontsize": 10.5,
            "legend.frameon": False,
            "legend.handlelength": 2.4,
            "legend.columnspacing": 1.2,
            "legend.handletextpad": 0.5,
            "lines.linewidth": 2,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.formatter.use_mathtext": True,
            "axes.formatter.limits": (-3, 5),
            "axes.prop_cycle": plt.cycler(color=_NOT_F),
            "image.cmap": "cividis",
            "svg.hashsalt": "tcp-book",
        }
    )


def f_style(f: float) -> dict[str, Any]:
    """Keyword arguments for a line that stands for this ``f``."""
    dash = _F_DASHES[int(np.abs(np.subtract(_F_ANCHORS, f)).argmin())]
    return {"color": to_hex(_F_COLOURS(float(f))), "linestyle": dash, "label": f"$f$ = {f:g}"}


def time_axis(ax: Axes, times: Array) -> None:
    """Label the x axis as time. A grid that does not start at 0 is logarithmic."""
    ax.set(xlabel="time (days)", xscale="log" if times[0] > 0 else "linear")
    ax.set_xlim(times[0], times[-1])


def tcp_axes(times: Array, highest: float = 1.0) -> Axes:
    """New axes for TCP against time, zoomed in if the ``highest`` TCP is small."""
    _, ax = plt.subplots()
    time_axis(ax, times)
    top = highest if 1e-200 < highest < 0.5 else 1.0
    ax.set(ylabel="tumour control probability", ylim=(-0.02 * top, 1.04 * top))
    return ax


def legend_above(ax: Axes) -> None:
    """A legend outside the axes, where no choice of parameters can put a curve under it."""
    handles, labels = ax.get_legend_handles_labels()
    fitting = max(76 // (max(len(label.replace("$", "")) for label in labels) + 8), 1)
    rows = math.ceil(len(labels) / fitting)
    ax.figure.legend(
        handles, labels, loc="outside upper center", ncols=math.ceil(len(labels) / rows)
    )


def heat_map(ax: Axes, x: Array, y: Array, values: Array, **options: Any) -> Any:
    """Draw ``values[i, j]`` at ``(x[i], y[j])`` on logarithmic axes; grey where not finite."""
    ax.set(xscale="log", yscale="log", facecolor=SHADE)
    edges = [_log_edges(axis) for axis in (x, y)]
    ax.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    return ax.pcolormesh(*edges, np.ma.masked_invalid(values.T), rasterized=True, **options)


def _log_edges(centres: Array) -> Array:
    half_step = np.sqrt(centres[1] / centres[0])
    return np.append(centres / half_step, centres[-1] * half_step)
