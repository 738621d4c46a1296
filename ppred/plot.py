"""The report's plots, for a finished run or for plain arrays and tables.

Each draws on `ax`, or on a new pyplot figure, and returns the axes. Input is in m, s, m/s, kg/m3
and MPa; `units="field"` changes only what is drawn.
"""

from ppred.report.colours import method_colour
from ppred.report.plots.images import map_view, section
from ppred.report.plots.profile import pressure_profile
from ppred.report.plots.rock import velocity_against_density, well_tie
from ppred.report.plots.scores import method_ranking, predicted_against_measured, residuals

__all__ = [
    "map_view",
    "method_colour",
    "method_ranking",
    "predicted_against_measured",
    "pressure_profile",
    "residuals",
    "section",
    "velocity_against_density",
    "well_tie",
]
