"""What the user must be told about a calibration and about the cubes made with it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ppred.stages.bodies import SALT
from ppred.stages.depth_conversion import LARGEST_MISTIE
from ppred.stages.pressure.drilling_record import P10_OVER_MUD
from ppred.stages.pressure.method_fits import MOST_UNPHYSICAL, WIDE
from ppred.stages.pressure.methods import COMBINED
from ppred.stages.pressure.model import Support
from ppred.stages.pressure.onset import normal_tolerance
from ppred.stages.pressure.quantiles import ASSUMPTION
from ppred.stages.pressure.skill import NO_SKILL
from ppred.stages.property_volumes import PropertyVolumes
from ppred.study.calibration.blind_test import BASELINES
from ppred.study.calibration.calibrate import Calibration, score_of
from ppred.study.calibration.selection import errors_by_method, retained, shared_rmse
from ppred.study.outputs.along_wells import AlongWell
from ppred.warning import CodedWarning

_COUNTED = {
    "negative": "came out negative and were raised",
    "above_overburden": "came out above the overburden and were held at it",
    "undefined": "had no value and were bridged",
    "below_hydrostatic": "came out below hydrostatic and were raised to it",
    "fast_rock": "are too fast for shale and take the state of the shale about them",
    "bridged": "lie in a bridged zone or beyond every measured velocity, and are carried there",
    "masked": "are masked",
}


def calibration_warnings(calibration: Calibration, wells: Sequence[AlongWell]) -> Iterator[str]:
    """Warnings, the gravest first."""
    yield from _of_the_evidence(calibration)
    yield from _of_the_drilling_record(wells)
    yield from _of_the_tests(calibration)
    yield from _of_the_mud(calibration, wells)
    yield from _of_the_logs(calibration, wells)
    yield from _of_the_method(calibration)
    yield from calibration.rock.warnings
    for well in wells:
        yield from _of_a_well(well)


def _of_the_evidence(calibration: Calibration) -> Iterator[str]:
    assumed, scheme = f"band assumes that {ASSUMPTION}.", calibration.validation.scheme
    if not calibration.pressure.calibrated:
        yield CodedWarning(
            "uncalibrated", f"Uncalibrated: there is no usable formation test. The {assumed}"
        )
    elif scheme == "none":
        yield CodedWarning(
            "not_validated", f"There are too few tests to validate any method. The {assumed}"
        )
    elif scheme == "depth_blocks":
        yield (
            CodedWarning(
                "one_tested_well",
                "Only one well has tests, so they were held out in depth blocks, with its logs "
                "left in. That says nothing of the error at another well. Away from the tests "
                f"the {assumed}",
            )
        )
    depths = [row.tvdss for row in calibration.fitted]
    if depths and min(depths) > (1 - WIDE) * max(depths):
        top, base = f"{min(depths):,.0f}", f"{max(depths):,.0f}"
        where = f"at {top}" if top == base else f"between {top} and {base}"
        yield (
            CodedWarning(
                "narrow_tests",
                f"The tests lie {where} m below sea level. No score applies to other depths, "
                "where slow shale of any cause reads as overpressure.",
            )
        )


def _of_the_drilling_record(wells: Sequence[AlongWell]) -> Iterator[str]:
    for own in (conflict for well in wells for conflict in well.conflicts):
        top, base = f"{own.top:,.0f}", f"{own.base:,.0f}"
        where = f"at {top}" if top == base else f"from {top} to {base}"
        ours, mud = (f"{weight / 1000:.2f} sg" for weight in (own.predicted, own.mud))
        text = (
            f"P10 ({ours}) exceeds the mud weight that held ({mud}). The prediction is too high "
            "there, unless shale was drilled underbalanced."
            if own.kind == P10_OVER_MUD
            else f"P90 ({ours}) lies under the mud weight that let a kick in ({mud}). The "
            "prediction is too low there."
        )
        yield CodedWarning(own.kind, f"{own.well}, {where} m MD: {text}")


def _of_the_tests(calibration: Calibration) -> Iterator[str]:
    rows = retained(calibration.pressure, calibration.fitted)
    rows = [row for row in rows if row.method == "hydrostatic"]
    excess = np.array([row.measured - row.hydrostatic for row in rows])
    tolerance = normal_tolerance(np.array([row.hydrostatic for row in rows]))
    if (low := excess < -2 * tolerance).any():
        wells = dict.fromkeys(row.well for row, own in zip(rows, low, strict=True) if own)
        yield (
            CodedWarning(
                "underpressure",
                f"{low.sum()} of the {len(rows)} tests ({', '.join(wells)}) lie up to "
                f"{-excess.min():.1f} MPa under hydrostatic. They are fitted as virgin pressures, "
                "and may make the shale's pressure far too low. If they are depleted, flag them "
                "so; otherwise check site.brine_density and site.water_table.",
            )
        )
    elif rows and not (excess > tolerance).any():
        yield (
            CodedWarning(
                "no_overpressured_test",
                "No test is overpressured, so no score checks any overpressure that is predicted: "
                "it rests on the normal trend and the relations' published coefficients.",
            )
        )


def _of_the_mud(calibration: Calibration, wells: Sequence[AlongWell]) -> Iterator[str]:
    """Overpressure that only the drillers' choice of mud speaks for."""
    resting = []
    for well in wells if calibration.pressure.used_mud else ():
        muds = well.calibration_well.well.survey_well.well.mud_weights.flagged("", "loss")
        excess = well.curves["pore_pressure"] - well.curves["hydrostatic"]
        high = excess > 2 * normal_tolerance(well.curves["hydrostatic"])
        untested = (well.support < Support.TESTS) & high
        if len(well.md) and np.interp(muds.md, well.md, untested, 0, 0).sum() > 0.25 * len(muds.md):
            resting.append(well.name)
    if resting:
        yield CodedWarning(
            "rests_on_mud",
            f"In {', '.join(resting)}, overpressure far from any test rests partly on the mud "
            "weights, taken to lie a little above the pore pressure. That is weak evidence; "
            "stages.pressure.mud_weights: false leaves it out.",
        )


def share_with_bodies(rocks: Sequence[PropertyVolumes]) -> float:
    """The share of these traces that pass through a salt or carbonate body."""
    return float(np.concatenate([rock.in_body.any(axis=1) for rock in rocks]).mean())


def body_warnings(wells: Sequence[AlongWell], rocks: Sequence[PropertyVolumes]) -> Iterator[str]:
    """Salt in the wells' logs, and bodies in the velocity of `rocks` from across the survey."""
    for body in (body for well in wells for body in well.bodies if body.lithology == SALT):
        yield CodedWarning(
            "salt",
            f"{body.well}: the logs show salt from {body.top:,.0f} to {body.base:,.0f} m MD. It "
            "says nothing of pressure, which is interpolated across it.",
        )
    if share := share_with_bodies(rocks):
        yield CodedWarning(
            "fast_body",
            f"Under {share:.0%} of the survey the velocity shows a fast body, such as salt or a "
            "carbonate bank. Pressure is interpolated across it and the shale beside it. It gets "
            "the density of salt at the levels where a well met salt, and otherwise that of "
            "carbonate. Set stages.background.bodies to choose one.",
        )


def _of_the_logs(calibration: Calibration, wells: Sequence[AlongWell]) -> Iterator[str]:
    """What no log has checked. The blind scores cannot show it: the tests absorb the error."""
    guessed = "is only estimated, and may be 5 to 10% off; so may effective stress and fracture"
    if (background := calibration.rock.background) is None:
        sources = [well.calibration_well.well.survey_well.well for well in wells]
        logged = [well for well in sources if "velocity" in well.logs.curves]
        if bare := [w.name for w in logged if not {"density", "overburden"} & set(w.logs.curves)]:
            yield CodedWarning(
                "no_density_log",
                f"{', '.join(bare)}: with no density log, the overburden {guessed} pressure.",
            )
        return
    if "density" not in calibration.inputs and np.isnan(background.density.values).all():
        yield (
            CodedWarning(
                "no_density_log",
                f"No well has a density log, so the overburden {guessed} pressure. "
                "Set stages.background.gardner to this basin's coefficients.",
            )
        )
    misties = calibration.rock.depth.misties
    if not calibration.stretched and (misties is None or np.isnan(misties.values).all()):
        yield (
            CodedWarning(
                "untied_depths",
                "No sonic log, checkshot or top ties the depths: they come from the velocity "
                "alone. An error of 1% in it moves the pressure at a given time by 1% or more, "
                "which P10 and P90 do not include. If the shale is anisotropic, set "
                "stages.background.anisotropy.",
            )
        )


def _of_the_method(calibration: Calibration) -> Iterator[str]:
    model, selected, blind = (
        calibration.pressure,
        calibration.selected,
        calibration.validation.blind,
    )
    own = score_of(blind, selected)
    errors = errors_by_method(retained(model, blind))
    for name in BASELINES:
        if (pair := shared_rmse(errors[selected], errors[name])) and pair[1] <= pair[0]:
            yield (
                CodedWarning(
                    "beaten_by_baseline",
                    f"{selected} does not beat the {name.replace('_', ' ')} baseline "
                    f"({pair[0]:.2f} against {pair[1]:.2f} MPa, on the same tests).",
                )
            )
    every = score_of(blind, BASELINES[0])
    if every and (lacking := every.n - (own.n if own else 0)):
        yield (
            CodedWarning(
                "unscored_tests",
                f"{selected} gives no value at {lacking} of the {every.n} held-out tests, so they "
                "do not score it. Such tests lie in a masked zone, or where no other well has a "
                "velocity.",
            )
        )
    if (share := model.unphysical[selected]) > MOST_UNPHYSICAL:
        yield CodedWarning(
            "unphysical_method",
            f"{selected} gives impossible pressures at {share:.0%} of the samples. Do not use it.",
        )
    if selected in model.overreaching:
        yield CodedWarning(
            "empirical_method",
            f"{selected} is empirical, and holds only near the depths and pressures of the tests.",
        )
    used = model.ensemble.weights if selected == COMBINED and model.ensemble else [selected]
    if all(name in model.no_skill for name in used):
        yield CodedWarning(
            "no_skill_beyond_depth",
            f"{selected} rests on {', '.join(used)}, with {NO_SKILL}: the normal trend in place "
            "of the data predicts the wells as well. No test confirms the changes from place to "
            "place.",
        )
    if model.mechanism.overall == "unloading":
        yield CodedWarning(
            "unloading",
            "The logs show unloading: a relation for loading alone will give too low a pressure.",
        )
    yield from (CodedWarning("normal_trend", note) for note in model.setting.trend.notes)
    if relation := model.relations.get(selected):
        yield from (CodedWarning("coefficient", f"{selected}: {note}") for note in relation.notes)
        if count := len(relation.outliers):
            yield CodedWarning(
                "downweighted_tests",
                f"{selected} gave little weight to {count} of the tests; metrics.json lists them.",
            )
    elif model.ensemble:
        members = defaultdict(list)
        for name in model.ensemble.weights:
            for note in model.relations[name].notes:
                members[note].append(name)
        for note, names in members.items():
            yield CodedWarning("coefficient", f"{', '.join(names)}: {note}")


def _of_a_well(well: AlongWell) -> Iterator[str]:
    for reason, count in Counter(test.reason for test in well.left_out).items():
        depths = ", ".join(f"{test.md:.0f}" for test in well.left_out if test.reason == reason)
        yield CodedWarning(
            "tests_left_out",
            f"{well.name}: {count} of its tests left out, {reason}, at {depths} m MD.",
        )
    for top, mistie in well.misties.items():
        if abs(mistie) > LARGEST_MISTIE:
            yield CodedWarning(
                "mistie",
                f"{well.name}: its top {top} is {mistie:+,.0f} m off the horizon. Check both.",
            )


def cube_warnings(counts: Mapping[str, int]) -> Iterator[str]:
    """What became of the samples that a relation did not simply give."""
    if missing := counts.get("missing_traces"):
        yield CodedWarning(
            "dead_traces",
            f"{missing:,} of {counts['traces']:,} traces are missing or dead: NaN in every cube.",
        )
    shares = {
        text: counts.get(name, 0) / max(counts.get("samples", 0), 1)
        for name, text in _COUNTED.items()
    }
    parts = [f"{max(share, 0.001):.1%} {text}" for text, share in shares.items() if share]
    if parts:
        yield CodedWarning(
            "limited_samples", f"Of the pressure cube's samples, {'; '.join(parts)}."
        )
