"""What the user must be told about a calibration and about the cubes made with it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ppred.stages.background import LARGEST_MISTIE
from ppred.stages.band import ASSUMPTION
from ppred.stages.pressure import MOST_UNPHYSICAL, WIDE
from ppred.study.along_wells import AlongWell
from ppred.study.calibration import Calibration, score_of
from ppred.study.validation import BASELINES

_COUNTED = {
    "negative": "came out negative and were raised",
    "above_overburden": "came out above the overburden and were held at it",
    "undefined": "had no value and were bridged",
    "below_hydrostatic": "came out below hydrostatic and were raised to it",
    "fast_rock": "are too fast for shale and take the state of the shale about them",
    "bridged": "lie in a bridged zone or beyond every measured velocity, and are carried there",
    "masked": "are masked",
}


def calibration_cautions(calibration: Calibration, wells: Sequence[AlongWell]) -> Iterator[str]:
    """Warnings, the gravest first."""
    yield from _of_the_evidence(calibration)
    yield from _of_the_method(calibration)
    if ties := calibration.rock.ties:
        yield from ties.notes
    for well in wells:
        yield from _of_a_well(well)


def _of_the_evidence(calibration: Calibration) -> Iterator[str]:
    assumed, scheme = f"band assumes that {ASSUMPTION}.", calibration.validation.scheme
    if not calibration.pressure.calibrated:
        yield f"Uncalibrated: there is no usable formation test. The {assumed}"
    elif scheme == "none":
        yield f"There are too few tests to validate any method. The {assumed}"
    elif scheme == "depth_blocks":
        yield (
            "Only one well has tests, so they were held out in depth blocks, with its logs left "
            f"in. That says nothing of the error at another well. Away from the tests the {assumed}"
        )
    depths = [row.tvdss for row in calibration.fitted]
    if depths and min(depths) > (1 - WIDE) * max(depths):
        yield (
            f"The tests lie between {min(depths):,.0f} and {max(depths):,.0f} m below sea level. "
            "No score speaks for other depths, where slow shale of any cause reads as overpressure."
        )


def _of_the_method(calibration: Calibration) -> Iterator[str]:
    model, selected, blind = (
        calibration.pressure,
        calibration.selected,
        calibration.validation.blind,
    )
    own = score_of(blind, selected)
    for name in BASELINES:
        if own and (baseline := score_of(blind, name)) and baseline.rmse <= own.rmse:
            yield (
                f"{selected} does not beat the {name.replace('_', ' ')} baseline "
                f"({own.rmse:.2f} against {baseline.rmse:.2f} MPa)."
            )
    if own and (every := score_of(blind, BASELINES[0])) and own.n < every.n:
        yield f"{selected} gives no value at {every.n - own.n} of the {every.n} held-out tests."
    if (share := model.unphysical[selected]) > MOST_UNPHYSICAL:
        yield f"{selected} gives impossible pressures at {share:.0%} of the samples. Do not use it."
    if selected in model.overreaching:
        yield f"{selected} is empirical, and holds only near the depths of the tests."
    if model.mechanism.overall == "unloading":
        yield "The logs show unloading: a relation for loading alone will give too low a pressure."
    yield from model.setting.trend.notes
    if relation := model.relations.get(selected):
        yield from (f"{selected}: {note}" for note in relation.notes)
        if count := len(relation.outliers):
            yield f"{selected} gave little weight to {count} of the tests; metrics.json lists them."
    elif model.combination:
        for name in model.combination.weights:
            yield from (f"{name}: {note}" for note in model.relations[name].notes)


def _of_a_well(well: AlongWell) -> Iterator[str]:
    for reason, count in Counter(test.reason for test in well.left_out).items():
        depths = ", ".join(f"{test.md:.0f}" for test in well.left_out if test.reason == reason)
        yield f"{well.name}: {count} of its tests left out, {reason}, at {depths} m MD."
    for top, mistie in well.misties.items():
        if abs(mistie) > LARGEST_MISTIE:
            yield f"{well.name}: its top {top} is {mistie:+,.0f} m off the horizon. Check both."


def cube_cautions(counts: Mapping[str, int]) -> Iterator[str]:
    """What became of the samples that a relation did not simply give."""
    if missing := counts.get("missing_traces"):
        yield f"{missing:,} of {counts['traces']:,} traces are missing or dead: NaN in every cube."
    shares = {
        text: counts.get(name, 0) / max(counts.get("samples", 0), 1)
        for name, text in _COUNTED.items()
    }
    parts = [f"{max(share, 0.001):.1%} {text}" for text, share in shares.items() if share]
    if parts:
        yield f"Of the pressure cube's samples, {'; '.join(parts)}."
