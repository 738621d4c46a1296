"""Colours and axes that the log reports share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

INK, GREY, PURPLE = "#1c2530", "#8a949e", "#a23b9b"
RED, BLUE, GREEN, ORANGE = "#d6403a", "#2f7fc1", "#2e9147", "#d9730d"


def decade_limits(values: np.ndarray) -> tuple[float, float]:
    """Whole decades around nearly all of the positive values."""
    known = values[np.isfinite(values) & (values > 0)]
    low, high = np.log10(np.percentile(known, [0.2, 99.8])) if known.size else (0, 1)
    return 10 ** np.floor(low), 10 ** max(np.ceil(high), np.floor(low) + 2)


def plain_decades(axis: Axis) -> None:
    """Label a logarithmic axis 0.1, 1, 10, as logs are."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def log_axes(axes: Axes, which: str) -> None:
    """Make "x", "y" or "xy" logarithmic, with plain labels."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        low, high = axis.get_data_interval()
        if high < 300 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        plain_decades(axis)
