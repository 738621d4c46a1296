"""One colour and one name for each quantity, in every NMR figure."""

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, NullFormatter

CLAY, BOUND, FREE = "#8c7b6b", "#a9cfe5", "#f2d45c"
WATER, OIL, GAS = "#2f7fc1", "#2e9147", "#d6403a"
COATES, SDR, INK, VENDOR = "#1f4e79", "#d9730d", "#1c2530", "#a23b9b"

SATURATIONS = {
    "swirr": ("irreducible", CLAY),
    "sw_substitution": ("substitution", SDR),
    "sw_time_domain": ("time domain", OIL),
    "sw_diffusion": ("diffusion", VENDOR),
    "swt_dual_water": ("dual water", WATER),
}
LABELS = {
    "porosity": "Total porosity",
    "porosity_effective": "Effective porosity",
    "bound": "Bound fluid",
    "bvi": "Capillary-bound water",
    "ffi": "Free fluid",
    "k_coates_md": "Timur-Coates permeability",
    "k_sdr_md": "SDR permeability",
}


def plain_decades(axis: Axis) -> None:
    """Label a logarithmic axis 0.1, 1, 10, as logs are."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
