"""Synthetic fields with a known truth."""
