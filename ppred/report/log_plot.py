"""Tracks side by side on one depth axis, with a header of scales as on a printed log."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ppred.report.log_style import INK
from ppred.report.page import DOTS_PER_INCH
from ppred.report.plots.axes import literal
from ppred.units import from_base

_HEIGHT, _HEADER_LINE = 10.0, 0.29  # inches


@dataclass(frozen=True)
class Trace:
    """A curve on its own scale. With `md` it is drawn as points at those depths.

    `shade` fills from the curve to the left edge.
    """

    label: str
    values: np.ndarray
    limits: tuple[float, float]
    colour: str = INK
    logarithmic: bool = False
    md: np.ndarray | None = None
    shade: str | None = None

    def across(self) -> np.ndarray:
        """Each value's place in the track, from 0 to 1."""
        values, (left, right) = self.values, self.limits
        if self.logarithmic:
            values, left, right = np.log(np.maximum(values, 1e-12)), np.log(left), np.log(right)
        return (values - left) / (right - left)


@dataclass(frozen=True)
class Track:
    """`paint` draws on the axes (0 to 1 across), given the depths and rows that are in view."""

    traces: Sequence[Trace] = ()
    title: str = ""
    width: float = 1.0
    paint: Callable[[Axes, np.ndarray, slice], None] | None = None


def _header(axes: Axes, line: int, trace: Trace) -> None:
    height = 1 + (line * _HEADER_LINE + 0.05) / _HEIGHT
    style = {"color": trace.colour, "transform": axes.transAxes, "clip_on": False}
    pattern = "o" if trace.md is not None else "-"
    ends = np.linspace(0.04, 0.96, 5)
    axes.plot(ends, [height] * 5, pattern, lw=1, ms=2, **style)  # type: ignore[arg-type]
    texts = (f"{trace.limits[0]:g}", literal(trace.label), f"{trace.limits[1]:g}")
    for x, text, side in zip((0.02, 0.5, 0.98), texts, ("left", "center", "right"), strict=True):
        lift = (0.12 if side == "center" else 0.02) / _HEIGHT
        axes.text(x, height + lift, text, ha=side, va="bottom", size=7, **style)  # type: ignore[arg-type]


def _draw(axes: Axes, track: Track, depth: np.ndarray, rows: slice, unit: str) -> None:
    if track.paint:
        track.paint(axes, depth, rows)
    for line, trace in enumerate(track.traces):
        _header(axes, line, trace)
        if trace.md is not None:
            axes.plot(
                trace.across(), from_base(trace.md, unit, "length"), "o", ms=2, c=trace.colour
            )
            continue
        across = trace.across()[rows]
        if trace.shade:
            axes.fill_betweenx(depth, 0, across, color=trace.shade, lw=0)
        axes.plot(across, depth, lw=0.7, c=trace.colour)
    if track.traces:
        first = track.traces[0]
        parts = round(np.log10(first.limits[1] / first.limits[0])) if first.logarithmic else 5
        axes.vlines(
            np.arange(1, parts) / parts, 0, 1, "#dddddd", lw=0.6, zorder=0,
            transform=axes.transAxes,
        )  # fmt: skip
    if track.title:
        narrow = track.width < 0.5
        lift = 1 + (len(track.traces) * _HEADER_LINE + 0.08) / _HEIGHT
        axes.text(
            0.5, lift, track.title, ha="center", va="bottom", size=8, rotation=90 * narrow,
            transform=axes.transAxes,
        )  # fmt: skip


def log_figure(
    md: np.ndarray,
    tracks: Sequence[Track],
    window: tuple[float, float],
    unit: str,
    boundaries: Sequence[float] = (),
) -> Figure:
    """The tracks between two depths in m, on an axis in `unit`. Empty traces are left out."""
    shown = []
    for track in tracks:
        traces = [trace for trace in track.traces if np.isfinite(trace.values).any()]
        if traces or not track.traces:
            shown.append(Track(traces, track.title, track.width, track.paint))
    first, last = np.searchsorted(md, window)
    rows = slice(max(first - 1, 0), last + 1)
    header = _HEADER_LINE * max(3, *(len(track.traces) for track in shown)) + 0.15
    width = min(0.9 + 1.4 * sum(track.width for track in shown), 13.5)
    height = _HEIGHT + header + 0.55
    figure = Figure(figsize=(width, height), dpi=DOTS_PER_INCH)
    grid = {"left": 0.75 / width, "right": 1 - 0.1 / width, "wspace": 0.05}
    grid |= {"bottom": 0.55 / height, "top": 1 - header / height}
    ratios = [track.width for track in shown]
    (columns,) = figure.subplots(
        1, len(shown), squeeze=False, width_ratios=ratios, gridspec_kw=grid
    )
    top, base = from_base(np.array(window), unit, "length")
    lines = from_base(np.array(boundaries), unit, "length")
    for axes, track in zip(columns, shown, strict=True):
        _draw(axes, track, from_base(md[rows], unit, "length"), rows, unit)
        axes.hlines(lines, 0, 1, INK, lw=0.6)
        axes.set(xlim=(0, 1), ylim=(base, top), xticks=[])
        if axes is not columns[0]:
            axes.set_yticks([])
    columns[0].set_ylabel(f"Measured depth ({unit})")
    legend = {
        label: handle
        for axes in columns
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if legend:
        figure.legend(
            legend.values(), legend, loc="lower center", ncols=min(len(legend), 10), frameon=False
        )
        for patch in figure.legends[0].get_patches():
            patch.set(edgecolor=INK, linewidth=0.5)
    return figure
