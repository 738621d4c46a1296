"""The report of `ppred nmr`."""
