"""Variants of the shared field's study that run in a second or two."""

import shutil

import numpy as np
import xarray as xr
from ruamel.yaml import YAML

import ppred

QUICK = {
    "inversion": {"compare": False},
    "velocity": {"attributes": ["relative_impedance"]},
    "density": {"attributes": ["relative_impedance"]},
}


class Variant:
    """A copy of a field, whose study `keys` may be changed before it is run."""

    def __init__(self, field, folder, **keys):
        self.folder = folder
        shutil.copytree(field, folder, ignore=shutil.ignore_patterns("truth.zarr", "out"))
        self.keys = YAML(typ="safe").load(field / "study.yaml")
        self.keys |= {"methods": ["bowers_velocity"], "output": {"path": "out", "report": False}}
        self.keys["stages"] = {name: dict(options) for name, options in QUICK.items()}
        for key, value in keys.items():
            if value is None:
                del self.keys[key]
            elif key in ("output", "stages"):
                self.keys[key] |= value
            else:
                self.keys[key] = value

    @property
    def wells(self):
        return self.keys["wells"]

    @property
    def path(self):
        YAML(typ="safe").dump(self.keys, self.folder / "study.yaml")
        return self.folder / "study.yaml"

    def run(self, *overrides, **options):
        return ppred.run(self.path, overrides=overrides, **options)

    def evaluate(self, *overrides):
        return ppred.evaluate(self.path, overrides=overrides)


def truth_of(field):
    return xr.open_zarr(field / "truth.zarr").load()


def rms(values):
    return float(np.sqrt(np.nanmean(np.square(np.asarray(values, float)))))


def miss(cubes, truth, name="pore_pressure"):
    """The RMS error in rock."""
    return rms((cubes[name].values - truth[name].values)[truth["facies"].values > 0])
