"""The pressure stage's fit.

overpressure = relation(predictor; coefficients, rock unit, temperature) + residual(x, y, level)
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ppred.stages.data.pressure_points import TEST, UPPER, CalibrationWell
from ppred.stages.pressure import screening
from ppred.stages.pressure.attribute_fits import with_attributes
from ppred.stages.pressure.decimation import SHORTEST_WINDOW
from ppred.stages.pressure.detailed import fit_detailed
from ppred.stages.pressure.ensemble import Ensemble, average, ensemble_weights
from ppred.stages.pressure.evidence import Evidence, overbalance, with_normal_points
from ppred.stages.pressure.likelihood import LIGHT_TAILS
from ppred.stages.pressure.mechanism import Mechanism, fit_mechanism
from ppred.stages.pressure.method_fits import (
    MethodFits,
    fit_methods,
    with_regression_held_out,
    with_skill,
)
from ppred.stages.pressure.methods import COMBINED
from ppred.stages.pressure.model import PressureModel, PressureVolumes
from ppred.stages.pressure.normal_trend import fit_normal_trend
from ppred.stages.pressure.onset import OnsetLimits, onset_limits
from ppred.stages.pressure.options import PressurePlan
from ppred.stages.pressure.predictors import PredictorSettings, RelationInputs, compacting
from ppred.stages.pressure.residual import Kriging, Misfits, likeliest_covariance
from ppred.stages.pressure.rock_units import find_rock_units
from ppred.stages.pressure.shale_points import shale_points, survey_points
from ppred.stages.pressure.temperature import fit_geotherm
from ppred.stages.pressure.uncertainty import fit_coverage, fit_uncertainty
from ppred.stages.property_volumes import PropertyVolumes


def fit_pressure(
    wells: Sequence[CalibrationWell], sample_traces: Sequence[PropertyVolumes], plan: PressurePlan
) -> PressureModel:
    """Fit every method to the wells. `sample_traces` are traces from across the survey."""
    options = plan.options
    floor = options.floor == "hydrostatic"
    floor |= options.floor == "auto" and not screening.is_underpressured(wells)
    set_aside = screening.drained_tests(wells) if floor and options.screen_tests else []
    evidence, mechanism = _gather(screening.without(wells, set_aside), sample_traces[0], plan)
    found = fit_methods(evidence, sample_traces, plan, mechanism)
    if options.screen_tests and found.sound:
        fitted = average(_weights(found), lambda name: found.fits[name].fitted)
        if outliers := screening.outlying_tests(evidence, _limited(fitted, evidence, floor)):
            set_aside += outliers
            earlier, kept = evidence.posteriors, screening.without(wells, set_aside)
            evidence, mechanism = _gather(kept, sample_traces[0], plan)
            evidence.posteriors.update(earlier)
            found = fit_methods(evidence, sample_traces, plan, mechanism)

    found = with_skill(with_regression_held_out(found), plan, mechanism)
    coverage = fit_coverage(evidence)
    pairs = {
        name: [_limited(values, evidence, floor) for values in (fit.fitted, fit.held_out)]
        for name, fit in found.fits.items()
    }
    model = PressureModel(
        evidence.setting,
        mechanism,
        floor,
        calibrated=bool((evidence.kind == TEST).any()),
        relations={name: fit.relation for name, fit in found.fits.items()},
        skipped=found.skipped,
        unphysical=found.unphysical,
        overreaching=found.overreaching,
        same_as=found.same_as,
        used_mud=bool((evidence.kind == UPPER).any()),
        skill=found.skill,
        no_skill=found.no_skill,
        detailed=fit_detailed(found, sample_traces[0], options, mechanism),
        set_aside=tuple(set_aside),
    )
    variances = dict(found.coefficient_variance)
    if plan.combine and not (model.calibrated and found.sound):
        found.skipped[COMBINED] = (
            "it needs formation tests, and a method that gives physical values"
        )
    elif plan.combine:
        ensemble, pairs[COMBINED] = _fit_ensemble(model, evidence, _weights(found), pairs, plan)
        variances[COMBINED] = average(ensemble.weights, variances.__getitem__)
        unphysical = {COMBINED: sum(w * found.unphysical[n] for n, w in ensemble.weights.items())}
        model = replace(model, ensemble=ensemble, unphysical=found.unphysical | unphysical)
    uncertainty = {
        name: fit_uncertainty(evidence, coverage, fitted, held_out, variances[name])
        for name, (fitted, held_out) in pairs.items()
    }
    reservoirs = _reservoirs(model, evidence, sample_traces)
    return replace(model, uncertainty=uncertainty, reservoirs=reservoirs)


def _gather(
    wells: Sequence[CalibrationWell], sample: PropertyVolumes, plan: PressurePlan
) -> tuple[Evidence, Mechanism]:
    """The normal trend, the mechanism and the rock units; and the wells' evidence read on them."""
    axis, options, normal = sample.traces.vertical_axis, plan.options, plan.normal
    cutoff = normal.shale_cutoff
    shale = shale_points(wells, [compacting(w.rock, plan.zones, cutoff) for w in wells], cutoff)
    limits = [onset_limits(well) for well in wells]
    if not wells:
        shale = [survey_points(sample, compacting(sample, plan.zones, cutoff))]
    geotherm = fit_geotherm([w.well.survey_well for w in wells], axis.offshore, plan.temperature)
    trend = fit_normal_trend(shale, limits or [OnsetLimits()], axis.offshore, geotherm, normal)
    mechanism = fit_mechanism(wells, trend, plan.zones, cutoff)
    units = find_rock_units(axis.strata, [well.well for well in wells])
    setting = PredictorSettings(
        trend, plan.zones, options.biot, options.fast_rock, cutoff, mechanism.onset, units
    )
    anchored = [
        with_normal_points(w, normal.top, normal.base or own.normal, trend.normal_to[w.well.name])
        for w, own in zip(wells, limits, strict=True)
    ]
    windows = [options.window, *(choice.window for choice in plan.choices)]
    decimate = not plan.zones and all(w is None or w >= SHORTEST_WINDOW for w in windows)
    evidence = Evidence(anchored, setting, axis, overbalance(wells), decimate)
    return with_attributes(evidence, sample, plan), mechanism


def _weights(found: MethodFits) -> dict[str, float]:
    fits = {name: found.fits[name] for name in found.sound}
    return ensemble_weights(fits, next(iter(fits.values())).evidence.overpressured)


def _limited(pressure: np.ndarray, evidence: Evidence, floor: bool) -> np.ndarray:
    at = evidence.stresses
    return np.clip(pressure, at.hydrostatic * floor, at.overburden)


def _fit_ensemble(
    model: PressureModel,
    evidence: Evidence,
    weights: dict[str, float],
    members: Mapping[str, list[np.ndarray]],
    plan: PressurePlan,
) -> tuple[Ensemble, list[np.ndarray]]:
    """The ensemble, and its pressure at the evidence: as fitted, and held out."""

    def overpressure(at: RelationInputs) -> np.ndarray:
        return average(weights, PressureVolumes(at, model).water_overpressure)

    # Read from the traces, since where no relation applies the pressure is bridged.
    fitted = evidence.read(overpressure) + evidence.stresses.hydrostatic
    held_out = average(weights, lambda name: members[name][1])
    if not plan.options.residual:
        return Ensemble(weights), [fitted, held_out]
    used = np.isfinite(fitted) & ~evidence.connected
    seen = evidence.observations.where(used)
    misfit = seen.pressure - fitted[used]
    places = (values[used] for values in (*evidence.place, evidence.stresses.level))
    # One driller's habit stands behind all of a well's mud, so its weights do not add up.
    below = seen.below / np.sqrt(np.where(evidence.kind[used] == UPPER, seen.weight, 1.0))
    misfits = Misfits(*places, *(own / seen.scale for own in (misfit, below, seen.above)))
    if not used.any():
        return Ensemble(weights), [fitted, held_out]
    covariance = likeliest_covariance(misfits, seen.likeliest_scatter(-misfit, freedom=LIGHT_TAILS))
    kriging = Kriging.solve(misfits, covariance)
    fitted[used] += kriging.fitted * seen.scale
    held_out[used] += kriging.held_out(evidence.fold[used]) * seen.scale
    ensemble = Ensemble(weights, kriging.residual(evidence.vertical_axis.strata.count))
    return ensemble, [
        _limited(own, evidence, model.hydrostatic_floor) for own in (fitted, held_out)
    ]


def _reservoirs(
    model: PressureModel, evidence: Evidence, sample_traces: Sequence[PropertyVolumes]
) -> dict[str, dict[str, float]]:
    """A connected reservoir takes its tests' overpressure, or else the mean of the shale's.

    That mean is the shale's overpressure at the centroid, where the two are in balance.
    """
    levels, sampled = {}, [model.apply(rock) for rock in sample_traces]
    excess = evidence.observations.pressure - evidence.stresses.hydrostatic
    for number, (name, zone) in enumerate(model.setting.zones.items(), 1):
        if not zone.centroid:
            continue
        tested, found = excess[(evidence.zone == number) & (evidence.kind == TEST)], {}
        for method in model.outputs:
            shale = np.concatenate(
                [own.water_overpressure(method)[own.at.zone == number] for own in sampled]
            )
            if tested.size or np.isfinite(shale).any():
                found[method] = float(np.median(tested) if tested.size else np.nanmean(shale))
        levels[name] = found
    return levels
