"""Interpreted horizons, in and out."""

from ppred.io.horizons.horizon import (
    Horizon,
    crossings,
    describe_horizon,
    read_horizon,
    write_horizon,
)
from ppred.io.horizons.spec import HorizonSpec

__all__ = [
    "Horizon",
    "HorizonSpec",
    "crossings",
    "describe_horizon",
    "read_horizon",
    "write_horizon",
]
