"""What the user must be told about a calibration and about the cubes made with it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ppred.stages.background import LARGEST_MISTIE
from ppred.stages.band import ASSUMPTION
from ppred.stages.pressure import MOST_UNPHYSICAL
from ppred.study.along_wells import AlongWell
from ppred.study.calibration import Calibration, score_of
from ppred.study.validation import BASELINES

_COUNTED = {
    "negative": "came out negative and were raised",
    "above_overburden": "came out above the overburden and were held at it",
    "undefined": "had no value and were bridged",
    "below_hydrostatic": "came out below hydrostatic and were raised to it",
    "fast_rock": "are too fast for shale and take the state of the shale about them",
    "bridged": "lie in a bridged zone or beyond every measured velocity, and are only carried there",
    "masked": "are masked",
}


def calibration_cautions(calibration: Calibration, wells: Sequence[AlongWell]) -> Iterator[str]:
    """Warnings, the gravest first."""
    model, selected = calibration.pressure, calibration.selected
    scheme, blind = calibration.validation.scheme, calibration.validation.blind
    if not model.calibrated:
        yield f"Uncalibrated: there is no usable formation test. The band assumes that {ASSUMPTION}."
    elif scheme == "none":
        yield f"There are too few tests to validate any method. The band assumes that {ASSUMPTION}."
    elif scheme == "depth_blocks":
        yield (
            "Only one well has tests, so they were held out in depth blocks, with its logs left "
            "in. That says nothing of the error at another well. Away from the tests the band "
            f"assumes that {ASSUMPTION}."
        )
    own = score_of(blind, selected)
    for name in BASELINES:
        if own and (baseline := score_of(blind, name)) and baseline.rmse <= own.rmse:
            yield (
                f"{selected} does not beat the {name.replace('_', ' ')} baseline "
                f"({own.rmse:.2f} against {baseline.rmse:.2f} MPa)."
            )
    if (share := model.unphysical[selected]) > MOST_UNPHYSICAL:
        yield f"{selected} gives impossible pressures at {share:.0%} of the samples. Do not rely on it."
    if selected in model.overreaching:
        yield f"{selected} is empirical, and holds only near the depths of the tests."
    if model.mechanism.overall == "unloading":
        yield "The logs show unloading: a relation for loading alone will give too low a pressure."
    yield from model.setting.trend.notes
    for name in (
        model.combination.weights
        if selected not in model.relations and model.combination
        else [selected]
    ):
        relation = model.relations[name]
        yield from (f"{name}: {note}" for note in relation.notes)
        if name == selected and relation.outliers:
            yield f"{name} gave little weight to {len(relation.outliers)} tests; metrics.json lists them."
    if ties := calibration.rock.ties:
        yield from ties.notes
    for well in wells:
        for reason, count in Counter(test.reason for test in well.left_out).items():
            depths = ", ".join(f"{test.md:,.0f}" for test in well.left_out if test.reason == reason)
            yield f"{well.name}: {count} of its tests left out, {reason}, at {depths} m MD."
        for top, mistie in well.misties.items():
            if abs(mistie) > LARGEST_MISTIE:
                yield f"{well.name}: its top {top} is {mistie:+,.0f} m off the horizon. Check both picks."


def cube_cautions(counts: Mapping[str, int]) -> Iterator[str]:
    """What became of the samples that a relation did not simply give."""
    if missing := counts.get("missing_traces"):
        yield f"{missing:,} of {counts['traces']:,} traces are missing or dead, and NaN in every cube."
    shares = {
        text: counts.get(name, 0) / max(counts.get("samples", 0), 1)
        for name, text in _COUNTED.items()
    }
    parts = [f"{max(share, 0.001):.1%} {text}" for text, share in shares.items() if share]
    if parts:
        yield f"Of the pressure cube's samples, {'; '.join(parts)}."
