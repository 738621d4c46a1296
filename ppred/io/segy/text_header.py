"""What a text header says. It is free prose and often stale: a hint, to be checked."""

import re

from ppred.io.segy.headers import Pair
from ppred.io.segy.spec import Domain

_INLINE = r"(?<![a-z])(?:in[-_ ]?line|i-?line|il)s?"
_CROSSLINE = r"(?<![a-z])(?:cross[-_ ]?line|x[-_ ]?line|xl)s?"
_FILLER = r"(?:[\s:=(,._-]|number|num|no|nr|3d|coord\w*|bytes?|pos\w*|loc\w*|at|in)*"
_DEPTH = re.compile(
    r"^c?[ \d]*depth min:|domain\W+depth|(?<!to )depth[- ]domain|vertical axis\W+depth"
    r"|z (?:is in|unit)\W+(?:m|meter|metre|ft|feet)s?\b"
    r"|(?:sample (?:interval|rate)|depth step)\W+[\d.]+ ?(?:m|meters?|metres?|ft|feet)\b",
    re.MULTILINE,
)
_TIME_INTERVAL = r"sample (?:interval|rate)\W+(\d*\.?\d+) ?ms"
_TIME = re.compile(
    r"^c?[ \d]*time min:|domain\W+time|time[- ]domain|vertical axis\W+two-way"
    rf"|{_TIME_INTERVAL}",
    re.MULTILINE,
)


def _pair(text: str, first: str, second: str) -> list[Pair]:
    found = []
    for name in (first, second):
        # "First inline: 101" is a line number and no byte.
        pattern = rf"(?<!first )(?<!last ){name}{_FILLER}(\d{{1,3}})(?:\s*-\s*(\d+))?(?![\d.])"
        starts = [
            int(start)
            for start, end in re.findall(pattern, text.lower())
            if int(start) % 2 and int(start) <= 237 and (not end or int(end) == int(start) + 3)
        ]
        found.append(starts[-1:])
    return [(one, other) for one in found[0] for other in found[1] if abs(one - other) >= 4]


def declared_numbers(text: str) -> list[Pair]:
    """The bytes of inline and crossline, if the text names them."""
    return _pair(text, _INLINE, _CROSSLINE) if "byte" in text.lower() else []


def declared_coordinates(text: str) -> list[Pair]:
    """The bytes of x and y, if the text names them."""
    east, north = (rf"(?<![a-z])(?:cdp)?(?:{name})" for name in ("x|easting", "y|northing"))
    return _pair(text, east, north) if "byte" in text.lower() else []


def declared_domains(text: str) -> set[Domain]:
    """The domains that the text gives for the vertical axis."""
    patterns: dict[Domain, re.Pattern[str]] = {"depth": _DEPTH, "time": _TIME}
    return {domain for domain, pattern in patterns.items() if pattern.search(text.lower())}


def declared_intervals(text: str) -> list[float]:
    """Each sample interval that the text gives in ms, which no depth file would."""
    return [float(found) for found in re.findall(_TIME_INTERVAL, text.lower())]


def declared_start(text: str) -> float | None:
    """The first sample in ms or the unit of depth, from Petrel's line, which counts upwards."""
    found = re.search(r"(?:time|depth) min: *-[\d.]+ +max: *(-?\d+\.?\d*)", text.lower())
    return -float(found[1]) if found else None


def declares_feet(text: str) -> bool:
    """Whether the text gives the coordinates in feet."""
    subject = r"coordinates?(?: units?)?|(?:xy|map|horizontal) units?|measurement system"
    return bool(
        re.search(rf"(?:{subject})(?: are| in|\W)+(?:us\W*)?(?:survey )?(?:feet|ft)", text.lower())
    )


def declared_depth_unit(text: str) -> str | None:
    """ "m" or "ft", if the text gives a unit with the depth axis."""
    found = re.search(
        r"(?:z is in|z unit|depth unit|sample interval|sample rate|depth step)s?\W+[\d. ]*"
        r"(m|meters?|metres?|ft|feet)\b",
        text.lower(),
    )
    return found and ("ft" if found[1].startswith("f") else "m")
