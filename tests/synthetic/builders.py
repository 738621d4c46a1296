from functools import cache
from pathlib import Path

import numpy as np

from ppred.io.yaml_file import load_config
from ppred.synthetic.earth import Earth
from ppred.synthetic.recipe import Recipe

RECIPES = Path(__file__).parents[2] / "synthetic_volumes"
TINY = ("survey.inlines=12", "survey.crosslines=14")


def tiny_recipe(name="sand_shale", *overrides):
    return load_config(RECIPES / f"{name}.yaml", Recipe, [*TINY, *overrides])


@cache
def tiny_earth(name="sand_shale", *overrides):
    return Earth(tiny_recipe(name, *overrides))


def rms(values, axis=None):
    return np.sqrt(np.mean(np.square(values, dtype=float), axis=axis))
