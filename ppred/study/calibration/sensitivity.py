"""How far each method's pressure moves when one of its inputs is a little wrong."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ppred.physics.stress import hydrostatic_pressure
from ppred.stages.pressure.methods import COMBINED
from ppred.stages.pressure.methods.base import Samples
from ppred.stages.pressure.model import PressureModel
from ppred.stages.pressure.predictors import RelationInputs
from ppred.stages.pressure.relation import Relation
from ppred.stages.property_volumes import PropertyVolumes

_INPUT_STEP = 0.02
_COEFFICIENT_STEP = 0.05


@dataclass(frozen=True)
class Sensitivity:
    """The mean and the largest move in MPa when `quantity` is raised by the fraction `change`."""

    quantity: str
    change: float
    mean: float
    largest: float


def sensitivities(
    model: PressureModel, rocks: list[PropertyVolumes]
) -> dict[str, list[Sensitivity]]:
    """Over the deeper half of these traces, before any limit, with nothing fitted again."""
    conditions = [RelationInputs(rock, model.setting) for rock in rocks]
    moves: dict[str, dict[tuple[str, float], np.ndarray]] = {}
    for name, relation in model.relations.items():
        each = [dict(_moves(relation, at)) for at in conditions]
        moves[name] = {key: np.concatenate([own[key] for own in each]) for key in each[0]}
    if model.ensemble:
        total: dict[tuple[str, float], np.ndarray] = {}
        for member, weight in model.ensemble.weights.items():
            for (quantity, change), move in moves[member].items():
                key = (quantity if change == _INPUT_STEP else f"{quantity} of {member}", change)
                total[key] = total.get(key, 0.0) + weight * move
        moves[COMBINED] = total
    return {
        name: [
            Sensitivity(*key, float(np.nanmean(move)), float(move[np.nanargmax(np.abs(move))]))
            for key, move in own.items()
            if np.isfinite(move).any()
        ]
        for name, own in moves.items()
    }


def _moves(
    relation: Relation, at: RelationInputs
) -> Iterator[tuple[tuple[str, float], np.ndarray]]:
    method, zones = relation.choice.method, list(at.setting.zones)
    usable = at.rock.traces.in_rock & ~at.blank & ~at.fast
    usable &= at.rock.burial >= at.rock.burial[usable].max(initial=0) / 2
    samples = at.samples(method.predictor, relation.window, method.uses_peak).where(usable)

    def pressure(samples: Samples = samples, relation: Relation = relation) -> np.ndarray:
        return relation.pressure(method, samples, at.zone[usable], zones)

    base, more = pressure(), 1 + _INPUT_STEP
    scaled = samples.scaled(more)
    predictor = re.sub("^(mean|interval|smooth)_|(?<=velocity)_.*", "", method.predictor)
    if predictor != "density":
        yield (predictor.replace("impedance", "velocity"), _INPUT_STEP), pressure(scaled) - base
    heavier = scaled if predictor in ("impedance", "density") else samples
    load = _INPUT_STEP * (samples.overburden - samples.hydrostatic + _brine_in_rock(samples, at))
    heavier = replace(
        heavier, overburden=heavier.overburden + load, normal_stress=heavier.normal_stress + load
    )
    yield ("density", _INPUT_STEP), pressure(heavier) - base
    trend = samples.trend
    faster = replace(
        trend,
        surface_velocity=trend.surface_velocity * more,
        matrix_velocity=trend.matrix_velocity * more,
    )
    yield (
        ("normal trend", _INPUT_STEP),
        pressure(replace(samples, normal=samples.normal * more, trend=faster)) - base,
    )
    for name in method.coefficients:
        raised = {
            z: own | {name: own[name] * (1 + _COEFFICIENT_STEP)}
            for z, own in relation.coefficients.items()
        }
        yield (
            (name, _COEFFICIENT_STEP),
            pressure(relation=replace(relation, coefficients=raised)) - base,
        )


def _brine_in_rock(samples: Samples, at: RelationInputs) -> np.ndarray:
    """The hydrostatic pressure less the sea's weight, which denser rock does not change."""
    vertical_axis = at.rock.traces.vertical_axis
    return hydrostatic_pressure(
        samples.burial, vertical_axis.brine_density, vertical_axis.water_table
    )
