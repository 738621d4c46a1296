"""Pore-pressure prediction from seismic."""
