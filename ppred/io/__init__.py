"""Readers and writers. Values are converted to the unit system on the way in."""
