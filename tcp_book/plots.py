"""One look for every figure: the Okabe-Ito colours, and one colour and dash for each f."""

import math
from typing import Any, Literal

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.ticker import MaxNLocator, NullLocator
from numpy.typing import NDArray
from scipy.spatial import KDTree

Array = NDArray[np.float64]

INK, GREY, SHADE = "#1a1a1a", "#6b6b6b", "#e4e4e4"
BLUE, GREEN, ORANGE, RED = "#0072B2", "#009E73", "#E69F00", "#D55E00"
PURPLE, SKY = "#CC79A7", "#56B4E9"
GROWING, CONTROLLED = "#fbe3d3", "#e9f4fb"  # the two phases, pale enough to draw on

SMALLEST_TCP = 1e-6  # no axis zooms in on less, which would make nothing look like a steep rise

DEATH_A = r"active death rate $\Gamma_a$ (1/day)"
DEATH_Q = r"quiescent death rate $\Gamma_q$ (1/day)"

_NOT_F = [INK, SKY, "#882255", "#999933", GREY, "#332288"]  # for lines that do not stand for an f
# The three cycles differ in length, so that no two series are alike.
_COLOURS, _DASHES, _MARKERS = [RED, BLUE, GREEN, INK, PURPLE], ["-", "--", "-.", ":"], "osD^vPX"
_F_ANCHORS = [0, 0.5, 0.7, 0.9, 1]
_F_COLOURS = LinearSegmentedColormap.from_list(
    "f", list(zip(_F_ANCHORS, [BLUE, GREEN, ORANGE, PURPLE, RED], strict=True)), N=1001
)
_F_DASHES = [(0, (6, 2)), "-", (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (2.5, 1.2))]
_OTHER_F_DASH = (0, (7, 1.2, 1, 1.2, 1, 1.2))  # its colour may be close to an anchor's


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
            "axes.formatter.limits": (-3, 5),
            "axes.prop_cycle": plt.cycler(color=_NOT_F),
            "image.cmap": "cividis",
            "svg.hashsalt": "tcp-book",
        }
    )


def literal(text: str) -> str:
    """A reader's text as a label. Matplotlib takes $ for maths, and hides what starts with _."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def f_style(f: float) -> dict[str, Any]:
    """Keyword arguments for a line that stands for this ``f``."""
    dash = _F_DASHES[_F_ANCHORS.index(f)] if f in _F_ANCHORS else _OTHER_F_DASH
    return {"color": to_hex(_F_COLOURS(float(f))), "linestyle": dash, "label": f"$f$ = {f:g}"}


def series_style(index: int, marker: bool = True) -> dict[str, Any]:
    """Keyword arguments that tell several lines apart, in colour or in grey."""
    style = {"color": _COLOURS[index % len(_COLOURS)], "ls": _DASHES[index % len(_DASHES)]}
    return style | {"marker": _MARKERS[index % len(_MARKERS)] if marker else ""}


def time_axis(ax: Axes, times: Array) -> None:
    """Label the x axis as time. A grid that does not start at 0 is logarithmic."""
    ax.set(xlabel="time (days)", xscale="log" if times[0] > 0 else "linear")
    ax.set_xlim(times[0], times[-1])


def tcp_axes(times: Array, highest: float = 1.0) -> Axes:
    """New axes for TCP against time, zoomed in if the ``highest`` TCP is small."""
    _, ax = plt.subplots()
    time_axis(ax, times)
    top = highest if SMALLEST_TCP < highest < 0.5 else 1.0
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


def arrowhead(ax: Axes, x: Array, y: Array, colour: str, along: float = 0.5) -> None:
    """Show which way a curve runs, a share ``along`` its drawn length. Set the limits first."""
    points = ax.transData.transform(np.column_stack([x, y]))
    covered = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    if covered[-1] == 0:
        return
    ends = along * covered[-1] + np.array([-1, 1])  # a pixel to either side
    pixels = np.column_stack([np.interp(ends, covered, column) for column in points.T])
    tail, tip = ax.transData.inverted().transform(pixels)
    style = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 18, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tip, tail, arrowprops=style, zorder=4)


def reaching_axis(ax: Axes, name: Literal["x", "y"], linear_end: float, farthest: float) -> Array:
    """An axis that is linear from 0, and goes on logarithmically if it must to reach ``farthest``.

    A dotted line marks the change. Returns values that cover the axis closely.
    """
    if farthest < 3 * linear_end:  # near enough to take in without a change of scale
        linear_end = max(linear_end, 1.1 * farthest)
    ticks = list(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(0, linear_end))
    edge = ticks[-1]
    values = np.linspace(0, edge, 181)
    if farthest > edge:
        end = max(2 * farthest, 4 * edge)
        decades = math.log10(end / edge)
        set_scale, mark = (
            (ax.set_xscale, ax.axvline) if name == "x" else (ax.set_yscale, ax.axhline)
        )
        set_scale("symlog", linthresh=edge, linscale=2.5 * decades)
        mark(edge, color=GREY, lw=0.8, ls=":")
        place = ax.get_xaxis_transform() if name == "x" else ax.get_yaxis_transform()
        corner = (edge, 0.01) if name == "x" else (0.01, edge)
        ax.text(*corner, " log scale", transform=place, color=GREY, size=9, va="bottom")
        ticks.append(float(f"{max(farthest, 2.5 * edge):.2g}"))
        values = np.append(values, np.geomspace(edge, end, 61)[1:])
    axis = ax.xaxis if name == "x" else ax.yaxis
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_minor_locator(NullLocator())
    ax.set(**{f"{name}lim": (0, values[-1])})
    return values


def label_region(ax: Axes, region: PolyCollection, text: str) -> None:
    """Write ``text`` in the emptiest part of a shaded region, if there is room. Draw all first."""
    to_axes = ax.transData + ax.transAxes.inverted()
    steps = np.linspace(0, 1, 61)
    spots = np.column_stack([grid.ravel() for grid in np.meshgrid(steps, steps)])
    inside = ((spots > 0) & (spots < 1)).all(axis=1)
    inside &= to_axes.transform_path(region.get_paths()[0]).contains_points(spots)
    labelled = [line for line in ax.lines if not str(line.get_label()).startswith("_")]
    drawn = [to_axes.transform(line.get_xydata()) for line in labelled]
    squeeze = np.array([0.65, 1])  # a label needs more room across than up
    # Keep clear of the lines if possible; failing that, cover a piece of one.
    for avoided in (drawn, [points for points in drawn if len(points) == 1]):
        obstacles = np.concatenate([spots[~inside], *avoided])
        obstacles = obstacles[np.isfinite(obstacles).all(axis=1)]
        room = np.where(inside, KDTree(obstacles * squeeze).query(spots * squeeze, p=np.inf)[0], 0)
        if room.max() > 0.045:
            x, y = spots[room.argmax()]
            label = ax.text(x, y, text, transform=ax.transAxes, ha="center", va="center")
            label.set(style="italic", bbox={"color": region.get_facecolor()[0], "pad": 0})
            return


def heat_map(ax: Axes, x: Array, y: Array, values: Array, **options: Any) -> Any:
    """Draw ``values[i, j]`` at ``(x[i], y[j])`` on logarithmic axes; grey where not finite."""
    ax.set(xscale="log", yscale="log", facecolor=SHADE)
    edges = [_log_edges(axis) for axis in (x, y)]
    ax.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    return ax.pcolormesh(*edges, np.ma.masked_invalid(values.T), rasterized=True, **options)


def _log_edges(centres: Array) -> Array:
    half_step = np.sqrt(centres[1] / centres[0])
    return np.append(centres / half_step, centres[-1] * half_step)
