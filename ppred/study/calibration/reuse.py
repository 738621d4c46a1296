"""What a run keeps in its output folder, so that the next need not fit it again.

Each part is stored under a digest of all that decides it: the content of every input, the keys of
the study that it reads, and the code. The file is JSON, and never a pickle.
"""

import dataclasses
import hashlib
import json
import logging
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ppred.stages.pressure.methods import METHODS, is_built_in
from ppred.stages.tie.alignment import Alignments
from ppred.stages.tie.search import PreparedTie
from ppred.study.calibration.blind_test import RockFits, RockFold
from ppred.study.calibration.calibrate import Calibration
from ppred.study.calibration.plain_json import Arrays, Schema, from_plain, keys, to_plain
from ppred.study.calibration.saved import versions
from ppred.study.calibration.saved_schema import SCHEMA
from ppred.study.inputs.read import Inputs

logger = logging.getLogger(__name__)

# Whatever is not listed here counts, so a new key can cost a reuse but never give a stale result.
_AFTER_CALIBRATION = {"name", "subset", "compute", "output"}
_AFTER_FRACTURE: dict[str, Any] = {"stages": {"pressure": {"select"}}}
_AFTER_BLIND_TEST: dict[str, Any] = {"stages": {"fracture": True, "pressure": {"select"}}}
_AFTER_ROCK: dict[str, Any] = {
    "methods": True,
    "zones": True,
    "stages": {"normal_trend", "temperature", "pressure", "fracture"},
}


@dataclass(frozen=True)
class EarlierFits:
    """Each well's search for its tie, the rock of every fold, and the whole calibration.

    With `other_fracture`, all of that calibration holds but its fracture pressure.
    """

    ties: list[PreparedTie | None] | None = None
    rock: RockFits | None = None
    calibration: Calibration | None = None
    other_fracture: bool = False


_SCHEMA: Schema = SCHEMA | {
    kind: keys(" ".join(field.name for field in dataclasses.fields(kind)))
    for kind in (EarlierFits, PreparedTie, Alignments, RockFits, RockFold)
}


def load_fits(path: Path, inputs: Inputs) -> EarlierFits:
    """The parts of the file that hold for these inputs; none if it is missing or damaged."""
    try:
        stored = json.loads(path.read_bytes())
        holds = {part for part, key in _digests(inputs).items() if stored["keys"].get(part) == key}
        if "rock" not in holds:
            return EarlierFits()
        plain = stored["fits"] | {"other_fracture": "fracture" not in holds}
        if "calibration" not in holds:
            plain["calibration"] = None
        fits = from_plain(EarlierFits, plain, _SCHEMA, stored["arrays"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return EarlierFits()
    if fits.calibration and fits.other_fracture:
        logger.info("Reusing the last run's calibration, but for its fracture pressure.")
    elif fits.calibration:
        logger.info("Reusing the last run's calibration: nothing that it rests on has changed.")
    elif inputs.survey:
        logger.info("Reusing the last run's ties, background and inversion.")
    return fits


def save_fits(path: Path, inputs: Inputs, fits: EarlierFits) -> None:
    """Replace the file. A failure to write it costs only the next run's time."""
    arrays: Arrays = {}
    stored = {"keys": _digests(inputs), "fits": to_plain(fits, _SCHEMA, arrays), "arrays": arrays}
    draft = path.with_suffix(".draft")
    with suppress(OSError):
        draft.write_text(json.dumps(stored), "utf-8")
        draft.replace(path)
    draft.unlink(missing_ok=True)


def _digests(inputs: Inputs) -> dict[str, str]:
    """Of each part. Nothing tells if a user's own relation has changed, so it allows only rock."""
    files = {str(path): own for path, own in inputs.fingerprints.items()}

    def digest(later: dict[str, Any]) -> str:
        unread = dict.fromkeys(_AFTER_CALIBRATION, True) | later
        study = inputs.study.model_dump(mode="json", exclude=unread)
        return hashlib.sha256(json.dumps([_code(), files, study]).encode()).hexdigest()

    digests = {"rock": digest(_AFTER_ROCK)}
    if all(is_built_in(name) for name in METHODS):
        digests |= {"calibration": digest(_AFTER_BLIND_TEST), "fracture": digest(_AFTER_FRACTURE)}
    return digests


@cache
def _code() -> str:
    """A digest of ppred's source, which changes also between releases, and of its libraries."""
    digest = hashlib.sha256(json.dumps(versions()).encode())
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
