"""A well: its path, logs, time-depth relation and tie."""
