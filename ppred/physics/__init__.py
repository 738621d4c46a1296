"""Equations on arrays: stress, trends, pressure relations, fracture, velocity."""
