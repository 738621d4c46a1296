"""Prediction of a log from seismic attributes, by stepwise regression validated on whole wells."""

from ppred.seismic.regression.model import Network, Ranked, Regression, Step, Term
from ppred.seismic.regression.stepwise import fit_stepwise
from ppred.seismic.regression.training import WellSamples

__all__ = ["Network", "Ranked", "Regression", "Step", "Term", "WellSamples", "fit_stepwise"]
