"""Fitting every method: the averaging length of each predictor, and which methods are sound."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ppred.stages.data.pressure_points import TEST, UPPER
from ppred.stages.pressure.attribute_fits import FEWEST_WELLS, REGRESSION_WINDOW, held_out_pressure
from ppred.stages.pressure.ensemble import held_out_losses
from ppred.stages.pressure.evidence import Evidence
from ppred.stages.pressure.likelihood import stress_scale
from ppred.stages.pressure.mechanism import Mechanism
from ppred.stages.pressure.methods.absorption import ABSORPTION
from ppred.stages.pressure.methods.base import PRINTED, Samples
from ppred.stages.pressure.methods.choice import Choice
from ppred.stages.pressure.methods.multiattribute import STRESS_RATIO
from ppred.stages.pressure.options import PressurePlan
from ppred.stages.pressure.posterior import Forward
from ppred.stages.pressure.predictors import RelationInputs
from ppred.stages.pressure.relation_fit import CannotRun, RelationFit, fit_relation
from ppred.stages.pressure.skill import gain_over_depth, held_out_error, least_gain
from ppred.stages.pressure.uncertainty import by_level
from ppred.stages.property_volumes import PropertyVolumes

MOST_UNPHYSICAL = 0.05  # a method with more than this share is neither selected nor combined
WIDE = 1 / 3  # of the deepest test's burial: the span that an empirical relation needs
WINDOWS = (0.04, 0.1, 0.2, 0.35)  # s
# Seismic must average its lithology away. In logs the shale is picked, so less is needed.
SEISMIC_WINDOW, LOG_WINDOW = 0.35, 0.2  # s
# In a shorter window, lithology flattens a fitted slope that no published value holds up.
_EMPIRICAL_WINDOW = 0.2  # s
_WINDOW_SD = 0.7  # of ln window about the default, so that a few tests cannot choose by luck
_SAME = 0.004  # of the normal effective stress: methods that differ by less are one method
_MOST_UNDERBALANCED = 0.25  # of the mud weights; here and there shale exceeds the mud unnoticed
_SLACK = 0.05  # MPa
_BEYOND_TESTS = 100.0  # m above and below its tests, to which a relation of reservoirs is applied
_CLEARLY_BETTER = 0.8  # of another method's held-out error
_NO_ABSORPTION = "with the wells' reflectivity removed, the spectrum does not fall with time"
_MOST_SAMPLES = 3000  # on which the methods are compared across the survey

_NEEDS = {
    "velocity_inversion": "it needs seismic amplitudes or an impedance cube",
    "velocity_multiattribute": "it needs seismic amplitudes and a sonic log within them",
    "velocity_background": "it needs a processing velocity",
    "impedance": "it needs seismic amplitudes or an impedance cube",
    **dict.fromkeys(ABSORPTION, "it needs seismic amplitudes, with 0.8 s of coherent signal"),
    "resistivity": "it needs resistivity logs, in a study of wells alone",
}


@dataclass(frozen=True, eq=False)
class MethodFits:
    """The fits, and why other methods were `skipped`.

    `unphysical` is each method's share of impossible values across the survey. The `overreaching`
    ones are empirical, with tests too narrow to vouch for them. `same_as` names, for a method
    that has reduced to a simpler one, that one. `coefficient_variance` is in MPa², by level.
    `skill` is the share by which each method errs less than on its normal trend, if that is known.
    """

    fits: dict[str, RelationFit]
    skipped: dict[str, str]
    overreaching: tuple[str, ...]
    unphysical: dict[str, float] = field(default_factory=dict)
    same_as: dict[str, str] = field(default_factory=dict)
    coefficient_variance: dict[str, np.ndarray] = field(default_factory=dict)
    skill: dict[str, float] = field(default_factory=dict)

    @property
    def no_skill(self) -> tuple[str, ...]:
        """The methods that do no better than on their normal trend."""
        return tuple(n for n, gain in self.skill.items() if gain < least_gain(self.fits[n]))

    @cached_property
    def candidates(self) -> list[str]:
        """The methods that may be averaged if they show skill.

        An empirical relation has no published calibration, so it must read something that the
        others do not, and clearly beat them at held-out wells. A regression never leaves the range
        of its tests, and is not averaged.
        """
        fits = {name: self.fits[name] for name in self._physical}
        methods = {name: fit.relation.choice.method for name, fit in fits.items()}
        errors = {
            name: held_out_error(fit.evidence, fit.held_out, np.isfinite(fit.held_out))
            for name, fit in fits.items()
        }
        published = [name for name in fits if not methods[name].empirical]
        to_beat = _CLEARLY_BETTER * min((errors[name] for name in published), default=np.inf)
        read = {STRESS_RATIO, *(methods[name].predictor for name in published)}
        better = [n for n in fits if methods[n].predictor not in read and errors[n] < to_beat]
        return published + better or list(fits)

    @property
    def sound(self) -> list[str]:
        """The candidates that show skill or, if none does, those that do not read absorption."""
        skilled = [name for name in self.candidates if name not in self.no_skill]
        reads = {name: self.fits[name].relation.choice.method.predictor for name in self.candidates}
        return skilled or [n for n in reads if reads[n] not in ABSORPTION] or self.candidates

    @property
    def _physical(self) -> list[str]:
        return [
            name
            for name, fit in self.fits.items()
            if self.unphysical[name] <= MOST_UNPHYSICAL
            and name not in {*self.overreaching, *self.same_as}
            # A fold may have hidden the only well with a velocity.
            and np.isfinite(fit.fitted[fit.evidence.kind == TEST]).any()
        ]


def fit_methods(
    evidence: Evidence,
    sample_traces: Sequence[PropertyVolumes],
    plan: PressurePlan,
    mechanism: Mechanism,
) -> MethodFits:
    """Fit the plan's methods, and try them on `sample_traces` from across the survey."""
    options, unloading = plan.options, mechanism.overall == "unloading"
    default = SEISMIC_WINDOW if sample_traces[0].model.background else LOG_WINDOW
    fits, skipped = {}, {}
    families: dict[str, list[Choice]] = {}
    for choice in plan.choices:
        window = options.window if choice.window is None else choice.window
        if choice.method.predictor == STRESS_RATIO:
            window = choice.window or options.window or REGRESSION_WINDOW
        if choice.method.predictor == "interval_frequency" and plan.normal.frequency:
            choice = replace(choice, variant=choice.variant or PRINTED)
        try:
            _require_inputs(choice, sample_traces[0], evidence)
            first = default if window is None else window
            fit = fit_relation(choice, first, evidence, options, unloading)
            if unloading and _ruled_out_by_mud(fit):
                fit = fit_relation(choice, first, evidence, options, unloading=False)
            fits[choice.name] = fit
        except CannotRun as reason:
            skipped[choice.name] = str(reason)
            continue
        # Absorption is measured across intervals longer than any window.
        if window is None and evidence.folds and choice.method.predictor not in ABSORPTION:
            family = choice.method.predictor.replace("impedance", "velocity").split("_")[0]
            families.setdefault(family, []).append(choice)
    # Lithology reads as pressure unless it is averaged away. The methods on one kind of predictor
    # share the window that suits the best of them, so that they differ only in their relations.
    for choices in families.values():
        leading = [own for own in choices if not own.method.empirical] or choices
        best = leading[int(np.argmin(held_out_losses([fits[own.name] for own in leading])))]
        trials = [
            fit_relation(best, w, evidence, options, unloading) if w != default else fits[best.name]
            for w in WINDOWS
        ]
        # The trials are no start for its next fit, which would then differ from the others'.
        evidence.posteriors[best.name] = fits[best.name].posterior
        unusual = 0.5 * (np.log(np.divide(WINDOWS, default)) / _WINDOW_SD) ** 2
        window = WINDOWS[int(np.argmin(held_out_losses(trials) + unusual))]
        for choice in choices:
            own = max(window, _EMPIRICAL_WINDOW) if choice.method.empirical else window
            if own != default:
                fits[choice.name] = fit_relation(choice, own, evidence, options, unloading)
    fits = {name: _finished(fit, sample_traces[0]) for name, fit in fits.items()}
    found = MethodFits(fits, skipped, _overreaching(evidence, fits))
    return _tried(found, evidence, sample_traces)


def with_regression_held_out(found: MethodFits) -> MethodFits:
    """With a regression fitted anew without each well, as the relations are already."""
    fits = dict(found.fits)
    for name, fit in fits.items():
        regression = fit.evidence.setting.regression
        if regression and fit.relation.choice.method.predictor == STRESS_RATIO:
            offered = [own.attribute for own in regression.ranking]
            held_out = held_out_pressure(fit.evidence, fit.relation, offered)
            fits[name] = replace(fit, held_out=held_out)
    return replace(found, fits=fits)


def with_skill(found: MethodFits, plan: PressurePlan, mechanism: Mechanism) -> MethodFits:
    """With each method scored against itself on its normal trend."""
    names = found.candidates if plan.in_fold else list(found.fits)
    unloading = mechanism.overall == "unloading"
    gains = {
        name: gain_over_depth(found.fits[name], plan.options, unloading)
        for name in names
        if name not in found.same_as
    }
    gains = {name: gains[found.same_as.get(name, name)] for name in names}
    return replace(found, skill={name: gain for name, gain in gains.items() if gain is not None})


def _ruled_out_by_mud(fit: RelationFit) -> bool:
    """Whether a fit with no test exceeds so much of the mud that the wells would have kicked.

    Clay diagenesis looks like unloading in the logs. Without a test nothing else can refute it.
    """
    kind = fit.evidence.kind
    excess = (fit.fitted - fit.evidence.measured)[(kind == UPPER) & np.isfinite(fit.fitted)]
    return TEST not in kind and bool((excess > 0).sum() > _MOST_UNDERBALANCED * excess.size)


def _finished(fit: RelationFit, rock: PropertyVolumes) -> RelationFit:
    """With what some kinds of method need beyond their coefficients."""
    relation, evidence, at = fit.relation, fit.evidence, fit.evidence.stresses
    method, burial = relation.choice.method, at.burial[evidence.kind == TEST]
    if method.predictor == STRESS_RATIO:
        assert evidence.setting.regression is not None
        terms = ", ".join(term.name for term in evidence.setting.regression.terms)
        relation = replace(relation, notes=(f"the regression kept {terms or 'no attribute'}.",))
    if method.within_tests and fit.posterior.priors.sd and burial.size:
        top, base = float(burial.min() - _BEYOND_TESTS), float(burial.max() + _BEYOND_TESTS)
        note = f"it is applied from {top:,.0f} to {base:,.0f} m of burial, and bridged elsewhere."
        relation = replace(relation, interval=(top, base), notes=(*relation.notes, note))
    absorption = rock.model.absorption
    if method.predictor in ABSORPTION and absorption and not absorption.loss:
        note = f"{_NO_ABSORPTION}, so there is no physical trend and a level one is used."
        relation = replace(relation, notes=(*relation.notes, note))
    return replace(fit, relation=relation)


def _require_inputs(choice: Choice, rock: PropertyVolumes, evidence: Evidence) -> None:
    predictor, trend = choice.method.predictor, evidence.setting.trend
    if predictor == STRESS_RATIO:
        if evidence.setting.regression is None:
            raise CannotRun(f"it needs seismic amplitudes, and tests in {FEWEST_WELLS} wells")
    elif predictor not in rock.available:
        raise CannotRun(
            _NEEDS.get(predictor, f"it needs {predictor}, or seismic amplitudes for it")
        )
    if choice.method.empirical and not (evidence.kind == TEST).any():
        raise CannotRun("there is no usable test to calibrate it to")
    trends = {"mean_frequency": trend.frequency, "resistivity": trend.resistivity}
    if not trends.get(predictor, True):
        key = predictor.removeprefix("mean_")
        raise CannotRun(
            f"the normally pressured section shows no usable trend of {key}; "
            f"stages.normal_trend.{key} gives one"
        )


def _overreaching(evidence: Evidence, fits: dict[str, RelationFit]) -> tuple[str, ...]:
    burial = evidence.stresses.burial[evidence.kind == TEST]
    wide = evidence.overpressured and np.ptp(burial) >= WIDE * burial.max()
    methods = {name: fit.relation.choice.method for name, fit in fits.items()}
    return tuple(
        name
        for name, method in methods.items()
        if (method.local and not wide)
        or (
            (method.empirical or method.predictor == "mean_frequency")
            and not evidence.overpressured
        )
    )


def _tried(
    found: MethodFits, evidence: Evidence, sample_traces: Sequence[PropertyVolumes]
) -> MethodFits:
    """With what the methods give across the survey."""
    inputs = [RelationInputs(rock, evidence.setting) for rock in sample_traces]
    inputs = [(own.decimated if evidence.decimate else None) or own for own in inputs]
    masks = [own.rock.traces.in_rock & ~own.blank for own in inputs]
    stride = sum(int(mask.sum()) for mask in masks) // _MOST_SAMPLES + 1
    for own, mask in zip(inputs, masks, strict=True):
        mask[:, : own.rock.traces.vertical_axis.start] = False
        mask[mask] = np.arange(mask.sum()) % stride == 0
    pairs, levels = list(zip(inputs, masks, strict=True)), evidence.vertical_axis.strata.count
    zone = np.concatenate([own.zone[mask] for own, mask in pairs])
    zones = list(evidence.setting.zones)

    unphysical, variances, same_as = {}, {}, {}
    earlier: dict[str, np.ndarray] = {}
    for name, fit in sorted(
        found.fits.items(), key=lambda item: len(item[1].posterior.priors.start)
    ):
        method, window = fit.relation.choice.method, fit.relation.window
        at = Samples.joined(
            [own.samples(method.predictor, window, method.uses_peak).where(m) for own, m in pairs]
        )
        forward = Forward(fit.posterior.priors, at, zone)
        known = np.isfinite(at.value) & ~fit.relation.outside(at.burial, zone, zones)
        pressure = np.where(known, forward(fit.posterior.steps[None])[0], np.nan)
        impossible = (pressure < -_SLACK) | (pressure > at.overburden + _SLACK)
        unphysical[name] = float(impossible.sum() / max(known.sum(), 1))
        possible = np.flatnonzero(known & ~impossible)[::4]
        few = Forward(fit.posterior.priors, at.where(possible), zone[possible])
        variances[name] = by_level(few.at.level, fit.posterior.variance(few), levels)
        relative = np.nan_to_num(pressure / stress_scale(at.normal_stress), nan=1e3)
        for other, values in earlier.items() if known.any() else ():
            if np.sqrt(np.mean((relative - values) ** 2)) < _SAME:
                same_as[name] = other
                break
        else:
            earlier[name] = relative
    return replace(found, unphysical=unphysical, same_as=same_as, coefficient_variance=variances)
