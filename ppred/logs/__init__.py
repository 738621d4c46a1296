"""Petrophysics, flow units and NMR on arrays."""
