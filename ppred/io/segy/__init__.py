"""Post-stack SEG-Y, in and out."""

from ppred.io.segy.cube import open_segy
from ppred.io.segy.scan import scan_segy
from ppred.io.segy.spec import SegySpec
from ppred.io.segy.volume import SegyVolume
from ppred.io.segy.write import write_segy

__all__ = ["SegySpec", "SegyVolume", "open_segy", "scan_segy", "write_segy"]
