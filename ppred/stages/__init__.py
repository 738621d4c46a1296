"""The chain, one fit/apply pair a file."""
