"""A study: its schema, inputs, calibration, blind validation and run."""
