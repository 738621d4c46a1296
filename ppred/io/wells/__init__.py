"""A well's files, read into a `Well`."""

from ppred.io.wells.load import load_well
from ppred.io.wells.paths import read_path
from ppred.io.wells.spec import WellSpec

__all__ = ["WellSpec", "load_well", "read_path"]
