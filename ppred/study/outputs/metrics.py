"""metrics.json and blind.csv."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ppred.io.write import plain
from ppred.stages.pressure.methods import COMBINED, DETAILED
from ppred.stages.pressure.quantiles import ASSUMPTION
from ppred.stages.pressure.relation import EVERYWHERE, Relation
from ppred.stages.property_volumes import PropertyVolumes
from ppred.study.calibration.blind_test import BASELINES, Prediction
from ppred.study.calibration.calibrate import Calibration, score_of
from ppred.study.calibration.saved import METRICS_FORMAT
from ppred.study.calibration.selection import differ, errors_by_method, retained, shared_rmse
from ppred.study.calibration.sensitivity import sensitivities
from ppred.study.calibration.warnings import share_with_bodies
from ppred.study.outputs.along_wells import AlongWell

_TIE_KEYS = (
    "correlation",
    "chance",
    "shift",
    "phase",
    "own_phase",
    "polarity",
    "window",
    "drift",
    "quality",
    "weight",
)


def table_of(rows: Sequence[Prediction]) -> pd.DataFrame:
    """Predictions as a table."""
    return pd.DataFrame(map(vars, rows), columns=[part.name for part in fields(Prediction)])


def blind_table(calibration: Calibration) -> pd.DataFrame:
    """The rows of blind.csv: every test by every method."""
    others = (*BASELINES, DETAILED)
    table = table_of([row for row in calibration.validation.blind if row.method not in others])
    return table.drop(columns=["normal_stress"])


def equations(relation: Relation) -> dict[str, str]:
    """A relation's fitted equation in each zone, in MPa, m/s and kg/m2/s."""
    text = relation.choice.method.equation
    return {
        zone: text.format(**{name: f"{value:.4g}" for name, value in values.items()}).replace(
            "+ -", "− "
        )
        for zone, values in relation.coefficients.items()
    }


def metrics_of(
    name: str, calibration: Calibration, wells: Sequence[AlongWell], rocks: list[PropertyVolumes]
) -> dict[str, Any]:
    """All that is known before the cubes are computed. `rocks` serve the sensitivities."""
    model, validation, ties = calibration.pressure, calibration.validation, calibration.rock.ties
    moved = sensitivities(model, rocks)
    methods = {
        method: _method(calibration, method) | {"sensitivity": moved[method]}
        for method in model.methods
    }
    band, fracture = model.band_of(calibration.selected), model.fracture[calibration.selected]
    trend = model.setting.trend
    found = {
        "format": METRICS_FORMAT,
        "name": name,
        "selected": calibration.selected,
        "validation": validation.scheme,
        "folds": validation.held_out,
        "calibrated": model.calibrated,
        "methods": methods,
        "skipped": model.skipped,
        "detailed": _detailed(calibration),
        "baselines": {baseline: _scores(calibration, baseline) for baseline in BASELINES},
        "ties": {
            well: {key: getattr(tie, key) for key in _TIE_KEYS}
            for well, tie in (ties.wells if ties else {}).items()
        },
        "inversions": _inversions(calibration),
        "misties": {
            well.name: {"tied": well.misties, "blind": validation.misties.get(well.name, {})}
            for well in wells
            if well.misties
        },
        "mechanism": {"overall": model.mechanism.overall, "wells": model.mechanism.wells},
        "normal_trend": {
            "surface_velocity": trend.surface_velocity,
            "matrix_velocity": trend.matrix_velocity,
            "compaction_length": 1 / trend.rate,
            "normal_to": trend.normal_to,
        },
        "fluids": {well.name: well.fluids for well in wells if well.fluids},
        "fracture": {k: getattr(fracture, k) for k in ("burial", "ratio", "points", "rmse")},
        "temperature": trend.geotherm,
        "rock_units": model.setting.units.names,
        "selection": {"rmse": calibration.selection_rmse},
        "bodies": {
            "drilled": [body for well in wells for body in well.bodies],
            "share_of_traces": share_with_bodies(rocks),
        },
        "drilling_record": [conflict for well in wells for conflict in well.conflicts],
        "band": {
            "basis": "blind errors" if band.measured else "assumed",
            "assumes": None if band.measured else ASSUMPTION,
        },
        "left_out": [test for well in wells for test in well.left_out],
    }
    return plain(found)


def _scores(calibration: Calibration, method: str) -> dict[str, Any]:
    every = {"blind": calibration.validation.blind, "fit": calibration.fitted}
    own = {kind: [row for row in rows if row.method == method] for kind, rows in every.items()}
    found: dict[str, Any] = {kind: score_of(rows, method) for kind, rows in own.items()}
    for key in ("well", "zone"):
        names = [
            name for name in dict.fromkeys(getattr(row, key) for row in calibration.fitted) if name
        ]
        found[f"by_{key}"] = {
            name: {
                kind: score_of([row for row in rows if getattr(row, key) == name], method)
                for kind, rows in own.items()
            }
            for name in names
        }
    compared = [row for row in every["blind"] if row.method in (method, calibration.selected)]
    errors = errors_by_method(retained(calibration.pressure, compared))
    pair = errors[method], errors[calibration.selected]
    found["differs_from_selected"] = differ(*pair)
    if shared := shared_rmse(*pair):
        found["on_shared_tests"] = {"rmse": shared[0], "selected_rmse": shared[1]}
    return found


def _method(calibration: Calibration, method: str) -> dict[str, Any]:
    model = calibration.pressure
    found = _scores(calibration, method) | {"unphysical": model.unphysical[method]}
    found["overreaching"] = method in model.overreaching
    rows = [row for row in calibration.validation.blind if row.method == method]
    found["coverage"] = (
        np.mean([row.p10 <= row.measured <= row.p90 for row in rows]) if rows else None
    )
    if method == COMBINED and (ensemble := model.ensemble):
        return found | {
            "weights": ensemble.weights,
            "tests_share": ensemble.format1.tests_share if ensemble.format1 else 0.0,
            "residual": ensemble.residual and ensemble.residual.covariance,
        }
    relation = model.relations[method]
    return found | {
        "window": relation.window,
        "coefficients": relation.coefficients[EVERYWHERE],
        "zones": {zone: own for zone, own in relation.coefficients.items() if zone != EVERYWHERE},
        "equations": equations(relation),
        "unit_shifts": relation.rock.units,
        "illite_shift": relation.rock.illite,
        "gain_over_depth": model.skill.get(method),
        "no_skill_beyond_depth": method in model.no_skill,
        "same_as": model.same_as.get(method),
        "downweighted": relation.outliers,
        "notes": relation.notes,
    }


def _detailed(calibration: Calibration) -> dict[str, Any] | None:
    if (relation := calibration.pressure.detailed) is None:
        return None
    made = {"method": relation.choice.name, "window": relation.window}
    return made | {"equations": equations(relation)} | _scores(calibration, DETAILED)


def _inversions(calibration: Calibration) -> dict[str, Any]:
    """Each inversion at the hidden wells; the error is a fraction of the impedance."""
    found = {}
    for method in dict.fromkeys(row.method for row in calibration.validation.inversions):
        rows = [row for row in calibration.validation.inversions if row.method == method]
        matches = [row.correlation for row in rows if row.correlation is not None]
        found[method] = {
            "error": np.sqrt(np.mean([row.error**2 for row in rows])),
            "correlation": np.mean(matches) if matches else None,
            "by_well": {
                row.well: {"error": row.error, "correlation": row.correlation} for row in rows
            },
        }
    return found
