"""The colours of minerals and fluids."""

from matplotlib import colormaps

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
