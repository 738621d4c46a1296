"""Porosity as a fraction. Densities are in kg/m3 and slownesses in s/m. Nothing is clipped."""

from ppred.logs.values import Values


def density_porosity(density: Values, matrix_density: Values, fluid_density: Values) -> Values:
    """Porosity from the bulk density: (matrix - bulk) / (matrix - fluid)."""
    return (matrix_density - density) / (matrix_density - fluid_density)
