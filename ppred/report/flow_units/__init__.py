"""The report of `ppred flow-units`."""
