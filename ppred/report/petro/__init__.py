"""The report of `ppred petro`."""
