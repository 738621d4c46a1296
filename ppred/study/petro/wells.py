"""Sorting files into wells, and reading what else belongs to each."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ppred import units
from ppred.errors import InputError
from ppred.io.core import CORE_POROSITY, CoreSpec, read_core
from ppred.io.curves import curves_for
from ppred.io.splice import splice
from ppred.io.tables.columns import Table, open_table
from ppred.io.tables.labels import fold
from ppred.io.tables.raw import Parameter, listing
from ppred.io.tables.well_names import rows_of_well
from ppred.io.well_header import header_elevation
from ppred.io.wells.depths import Bore
from ppred.io.wells.paths import path_column, path_from
from ppred.io.wells.tops import name_column, read_tops
from ppred.logs.porosity import limestone_neutron
from ppred.study.petro.config import PetroConfig, WellOptions
from ppred.study.petro.sources import (
    LogSpec,
    curves_by_role,
    is_nmr_table,
    read_files,
    with_paths,
)
from ppred.wells.path import WellPath

logger = logging.getLogger(__name__)

_ROLES = (
    *("gamma_ray", "gamma_ray_corrected", "density", "density_correction", "neutron", "velocity"),
    *("shear_velocity", "photoelectric", "resistivity", "resistivity_flushed", "caliper"),
    *("bit_size", "temperature", "shale_volume", "porosity"),
)
_ENOUGH = {"gamma_ray", "gamma_ray_corrected", "density", "neutron", "slowness", "nmr_total"}


@dataclass(frozen=True)
class WellFiles:
    """A well's log files as read, and the options for all wells followed by its own."""

    name: str
    specs: list[LogSpec]
    logs: list[xr.Dataset]
    layers: tuple[WellOptions, ...]

    def option(self, key: str) -> Any:
        """The well's own value, else the one for all wells."""
        values = (getattr(layer, key) for layer in reversed(self.layers))
        return next((value for value in values if value is not None), None)

    @property
    def overrides(self) -> dict[str, str]:
        """The mnemonics that the user chose."""
        return {role: name for layer in self.layers for role, name in layer.curves.items()}


@dataclass(frozen=True)
class Well:
    """`curves` are by role in the unit system, the neutron in limestone units."""

    name: str
    files: WellFiles
    logs: xr.Dataset
    md: np.ndarray
    tvd: np.ndarray | None
    curves: dict[str, np.ndarray]
    neutron_scale: str
    tops: dict[str, float]
    core: pd.DataFrame | None

    def header(self, names: str, kind: str) -> float | None:
        """The first of these header lines that holds a value with a unit of `kind`."""
        for name in names.split():
            value, unit, _ = self.logs.attrs["parameters"].get(name, Parameter(""))
            try:
                if (found := units.parse_quantity(f"{value} {unit}", kind)) > 0:
                    return found
            except InputError:
                continue
        return None


def _named(specs: list[LogSpec], logs: list[xr.Dataset], given: str | None) -> str:
    stated = (given, *(log.attrs["well"] for log in logs), Path(str(specs[0].path)).stem)
    return next(filter(None, stated))


def _listed(config: PetroConfig) -> list[WellFiles]:
    if any(spec.path for spec in config.logs) and config.wells:
        raise InputError("logs.path is set beside a list of wells. Move it into its well.")
    wells = []
    for number, options in enumerate(config.wells or [config]):
        key = f"wells[{number}].logs" if config.wells else "logs"
        if not options.logs:
            raise InputError(f"No log file. Name one on the command line, or set {key}.")
        shared = config.logs[0] if config.wells and config.logs else LogSpec()
        keys = shared.model_fields_set - {"path"}
        specs = [
            spec.model_copy(update={k: getattr(shared, k) for k in keys - spec.model_fields_set})
            for spec in options.logs
        ]
        logs = read_files(specs, key)
        layers = (config, options) if config.wells else (config,)
        wells.append(WellFiles(_named(specs, logs, options.name), specs, logs, layers))
    return wells


def _grouped(paths: Sequence[Path], config: PetroConfig) -> list[WellFiles]:
    """Files whose headers name the same well are one well; a table of NMR levels names none."""
    listed = [spec for well in config.wells for spec in well.logs if spec.path]
    specs = with_paths([*listed, *(config.logs or [LogSpec()])], paths)
    described = {spec.path.name for spec in config.logs if spec.path}
    is_another = bool(described) and not described & {path.name for path in paths}
    if is_another:
        logger.warning(
            f"The configuration was written for {listing(described)}. Check that its zones, core "
            "and picks suit these files."
        )
    groups: dict[str, list[tuple[LogSpec, xr.Dataset]]] = {}
    for spec, logs in zip(specs, read_files(specs, "logs"), strict=True):
        assert spec.path is not None
        name = "" if is_nmr_table(spec.path) else logs.attrs["well"].casefold() or str(spec.path)
        groups.setdefault(name, []).append((spec, logs))
    if "" in groups and len(groups) > 1:
        if len(groups) > 2:
            raise InputError(
                f"{groups[''][0][0].path} does not say which well it belongs to. Use the "
                "result.las beside it, or list each well's files under wells in a configuration."
            )
        levels = groups.pop("")
        next(iter(groups.values())).extend(levels)
    wells = []
    for group in groups.values():
        specs, logs = [spec for spec, _ in group], [log for _, log in group]
        name = _named(specs, logs, config.name if len(groups) == 1 and not is_another else None)
        if len(group) > 1:
            logger.info(f"{name}: {listing(log.attrs['source'] for log in logs)} are spliced.")
        names = {log.attrs["source"] for log in logs}
        own = [
            well
            for well in config.wells
            if (well.name or "").casefold() == name.casefold()
            or names & {spec.path.name for spec in well.logs if spec.path}
        ]
        if config.wells and not own:
            logger.warning(f"{name} is not under wells, so only the shared options apply to it.")
        name = next((well.name for well in own if well.name), name)
        wells.append(WellFiles(name, specs, logs, (config, *own[:1])))
    return wells


def gather(paths: Sequence[Path], config: PetroConfig) -> list[WellFiles]:
    """The wells of the files named, or with no `paths` those of the configuration."""
    wells = _grouped(paths, config) if paths else _listed(config)
    names = [well.name for well in wells]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"Two wells are named {twice[0]}. List them under wells in a configuration, each with "
            "its own name; or give one well both files under logs."
        )
    return wells


def _neutron_scale(files: WellFiles, logs: xr.Dataset) -> str:
    if given := files.option("neutron_scale"):
        return given
    name = files.overrides.get("neutron") or next(iter(curves_for(logs, "neutron")), "")
    header = logs.attrs["parameters"].get("MATR", Parameter("")).value
    described = logs[name].attrs["description"] if name in logs else ""
    for text in (f"{name} {described}", header):
        if re.search(r"(?i)lime|^NPHI?_?LS?\b", text):
            break
        for scale, pattern in (("sandstone", r"sand|^NPHI?_?SS?\b"), ("dolomite", r"dolo|^NPHD\b")):
            if re.search(pattern, text, re.IGNORECASE):
                logger.warning(
                    f"{files.name}: {name} is taken to be in {scale} units, as the file says. "
                    "If it is not, set neutron_scale."
                )
                return scale
    return "limestone"


def _core(files: WellFiles, logs: xr.Dataset) -> pd.DataFrame | None:
    spec, named = files.option("core"), logs.attrs["well"] or files.option("name")
    if spec is None or spec.path is None:
        for file, own in zip(files.specs, files.logs, strict=True):
            if {fold(str(name)) for name in own.data_vars} & set(map(fold, CORE_POROSITY)):
                depth = {"md": own.attrs["depth_unit"]}
                spec = spec or CoreSpec(where=file.where, sheet=file.sheet)
                spec = spec.model_copy(update={"path": file.path, "units": depth | spec.units})
                break
    if spec is None:
        return None
    more = ("permeability", "saturation", "grain_density")
    name = files.name if named else ""
    return read_core(spec, ("md", "porosity"), more, "core", name, logs.attrs["depth_unit"])


def load_well(files: WellFiles) -> Well:
    """The well's curves by role, with its path, tops and core."""
    logs = splice(files.logs)
    md = logs["md"].values
    curves = curves_by_role(logs, files.overrides, "curves", _ROLES)
    if not (_ENOUGH | {"shale_volume", "porosity"}) & set(curves):
        raise InputError(
            f"{logs.attrs['source']} has no gamma-ray or porosity log that ppred knows. It has "
            f"{listing(logs.data_vars, 40)}. Name them: --set curves.density=NAME."
        )
    if md.size < 2:
        raise InputError(f"{logs.attrs['source']} holds a single depth. A log needs at least two.")
    scale = _neutron_scale(files, logs)
    if "neutron" in curves:
        curves["neutron"] = limestone_neutron(curves["neutron"], scale)

    def table(key: str, find: Any) -> Table:
        opened = open_table(files.option(key), key, lambda found: find(found) is not None)
        return rows_of_well(opened, files.name)

    kb = files.option("kb") or header_elevation(logs) or 0.0
    path, tvd, tops = WellPath.vertical(0.0, 0.0, kb), None, {}
    if files.option("deviation"):
        path = path_from(table("deviation", path_column), 0.0, 0.0, kb, False, None)
        tvd = path.at(md)[2] + kb
    if files.option("tops"):
        tops = read_tops(table("tops", name_column), Bore(files.name, kb, path))
    return Well(files.name, files, logs, md, tvd, curves, scale, tops, _core(files, logs))
