"""Colours and axes that the log reports share."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ppred.report.nmr.style import plain_decades

INK, GREY, RED, BLUE, GREEN, ORANGE = (
    "#1c2530",
    "#8a949e",
    "#d6403a",
    "#2f7fc1",
    "#2e9147",
    "#d9730d",
)

_SUBSTANCES = {
    "shale": "#8d9479",
    "illite": "#6f7f5c",
    "quartz": "#f2d45c",
    "calcite": "#7fb8e6",
    "dolomite": "#b07cc6",
    "anhydrite": "#e87fa8",
    "halite": "#8fe0d0",
    "coal": "#222222",
    "kerogen": "#5a3b1e",
    "pyrite": "#d9730d",
    "water": "#ffffff",
    "pores": "#ffffff",
    "oil": "#2e9147",
    "gas": "#d6403a",
}


def substance_colour(name: str, number: int) -> object:
    """The customary colour of a mineral; for one that has none, a colour by its number."""
    return _SUBSTANCES.get(name) or colormaps["tab20b"](3 * number % 20)


def literal(text: str) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")


def decade_limits(values: np.ndarray) -> tuple[float, float]:
    """Whole decades around nearly all of the positive values."""
    known = values[np.isfinite(values) & (values > 0)]
    low, high = np.log10(np.percentile(known, [0.2, 99.8])) if known.size else (0, 1)
    return 10 ** np.floor(low), 10 ** max(np.ceil(high), np.floor(low) + 2)


def log_axes(axes: Axes, which: str) -> None:
    """Make "x", "y" or "xy" logarithmic, with plain labels."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_data_interval()
        if high < 300 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        plain_decades(axis)
