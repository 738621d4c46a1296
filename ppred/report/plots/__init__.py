"""Plots that draw on one pair of axes, from plain arrays and tables. `ppred.plot` exports them."""
