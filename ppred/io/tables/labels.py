"""What a column's header says: its name, its unit and its datum."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ppred import units

_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_NO_UNIT = re.compile(r"[-_.?\s]*|none|unknown|unitless|unk|n/?a|null", re.IGNORECASE)
_DATUM = "tvd|md|ss|subsea|[ab]?msl|b?r?kb|b?rt|[br]?df|bml|bsf|b?gl|srd|twtt?|owt|below"
_DATUM_WORD = re.compile(rf"(m|ft|ms|s)?((?:{_DATUM})+)", re.IGNORECASE)
_DATUM_PHRASES = {
    "msl": r"(?:mean\W?)?sea\W?level|sub\W?sea|(?<![a-z])bsl",
    "bml": r"sea\W?(?:bed|floor)|mud\W?line",
    "gl": r"ground(?:\W?level)?",
    "srd": r"seismic(?: reference)? datum",
    "kb": r"kelly(?: bushing)?|rotary table|(?:rig|drill)\W?floor",
    "owt": r"one\W?way",
    "twt": r"two\W?way",
}
_ABSOLUTE = re.compile(
    r"(?i)(psi|bar|[km]pa)[\s_,]*([(\[])?(?:(a)(?:bs|bsolute)?|g|gauge)\b(?(2)[)\]])"
)
_SAYS_ABSOLUTE = re.compile(r"(?i)(?<![a-z])abs(?:olute)?(?![a-z])")
_WELL_WORDS = (
    "wellbore wellborename wlbname wlbwellborename well wellname commonwellname wellid "
    "wellidentifier borehole boreholename uwi welluwi wellno wellnumber wellboreid holeid wells"
)
WELL_HEADERS = tuple(_WELL_WORDS.split())
"""The folded headers of a column that names each row's well, the most exact first."""
_WELL_HEADER = re.compile(
    r"(offset|source|parent)?(well(bore)?|bore(hole)?|(drill)?hole|brønn(bane)?|bronn|puits|pozo"
    r"|poço|poco|pozzo|bohrung|sumur|скважина|井)(label|name|navn|id|ident|code|ref|tag|alias|号|名)?"
    r"|api(no|number|1[024])|uniquewell(bore)?id(entifier)?"
)
# The tables of the Norwegian Offshore Directorate's FactPages state their units on its web site.
_FACTPAGES_UNITS = dict.fromkeys(
    ("wlbMD", "wlbCasingDepth", "wlbHoleDepth", "lsuTopDepth", "lsuBottomDepth"), "m"
) | dict.fromkeys(("wlbMudWeightAtMD", "wlbLotMudDencity"), "g/cm3")


@dataclass(frozen=True)
class Label:
    """A header taken apart: "Depth (m TVDSS)" has the name "depth", "m" and the datum "tvdss"."""

    name: str
    unit: str
    datum: str


def fold(text: str) -> str:
    """`text` with only its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def is_well_header(folded: str) -> bool:
    """Whether a folded header is that of a column of wells' names."""
    # "Hole" alone is as often the hole's size.
    return folded in WELL_HEADERS or (folded != "hole" and bool(_WELL_HEADER.fullmatch(folded)))


def unit_kind(unit: str, kinds: Sequence[str] = units.KINDS) -> str | None:
    """The first of `kinds` that `unit` measures."""
    return next((kind for kind in kinds if units.canonical_unit(unit, kind)), None)


def tidy_unit(unit: str) -> str:
    """`unit` without brackets round it; empty if it only says that there is none."""
    unit = unit.strip()
    if match := _BRACKETS.fullmatch(unit):
        unit = "".join(match.groups("")).strip()
    return "" if _NO_UNIT.fullmatch(unit) else unit


def is_datum(word: str) -> bool:
    """Whether a word names a depth datum or a kind of time, such as RKB or TWT."""
    match = _DATUM_WORD.fullmatch(word)
    return match is not None and not match[1]


def _unit_and_datum(text: str) -> tuple[str, str]:
    if unit_kind(text, ("length", "time")):
        return text, ""
    unit, datum, short = [], "", text
    for word, phrase in _DATUM_PHRASES.items():
        short = re.sub(rf"(?i)(?:(?:from|below) )?(?:{phrase})", word, short)
    for word in re.split(r"[\s,_-]+", short):
        if match := _DATUM_WORD.fullmatch(word):
            unit.append(match[1] or "")
            datum += match[2].lower()
        else:
            unit.append(word)
    return (" ".join(unit).strip(), datum) if datum else (text, "")


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a cell holds a unit, perhaps with a datum, and nothing more."""
    text = _ABSOLUTE.sub(r"\1", tidy_unit(text))
    customary = re.fullmatch(r"(?i)g?api|mv|cp|ppm|cps|b/e|lbf?|\S{1,6}/\S{1,6}", text)
    return bool(customary or unit_kind(text) or unit_kind(_unit_and_datum(text)[0]))


def without_unit(header: str) -> tuple[str, str]:
    """ "DT (us/ft)" as ("DT", "us/ft"). An index, as in "T2[3]", stays in the name."""
    found = list(_BRACKETS.finditer(header))
    if not found or found[-1].start() == 0 or found[-1][0][1:-1].isdigit():
        return header, ""
    last = found[-1]
    return (header[: last.start()] + header[last.end() :]).strip(), tidy_unit(last[0])


def without_dotted_unit(header: str) -> tuple[str, str]:
    """ "GR.GAPI", as a LAS file writes a curve, as ("GR", "GAPI")."""
    name, _, unit = (part.strip() for part in header.partition("."))
    return (name, unit) if name and unit and is_unit(unit) else (header, "")


def _trailing_unit(name: str, kinds: Sequence[str]) -> tuple[str, str]:
    """ "rhob_g_cc" as ("rhob", "g/cc")."""
    for gap in re.finditer(r"\s+in\s+|[\s_,/.:<|-]+|(?=%)", name):
        tail = name[gap.end() :].strip(" ._>")  # R writes "MD (m)" as "MD..m."
        for unit in (tail, tail.replace("_per_", "/").replace("_", "/")):
            if gap.start() and unit_kind(unit, kinds):
                return name[: gap.start()], unit
        if gap.start() and {"length", "time"} & set(kinds):
            unit, datum = _unit_and_datum(tail)
            if unit_kind(unit, kinds) and not is_datum(re.split(r"[\s,_-]+", tail)[0]):
                return name[: gap.start()] + datum, unit
    return name, ""


def parse_label(header: str, unit: str, kinds: Sequence[str]) -> Label:
    """Take apart a header, and the unit written under it, for a quantity of one of `kinds`."""
    return _label(header, unit, tuple(kinds))


@lru_cache(maxsize=4096)
def _label(header: str, unit: str, kinds: tuple[str, ...]) -> Label:
    unit = unit or _FACTPAGES_UNITS.get(header, "")
    if "pressure" in kinds:
        header, unit = (_ABSOLUTE.sub(r"\1\3", text) for text in (header, unit))
    absolute = "pressure" in kinds and _SAYS_ABSOLUTE.search(f"{header} {unit}")
    if absolute:
        header, unit = (_SAYS_ABSOLUTE.sub("", text) for text in (header, unit))
    asides = [tidy_unit(text) for text in (unit, *(m[0] for m in _BRACKETS.finditer(header)))]
    name, trailing = _trailing_unit(_BRACKETS.sub(" ", header).strip(), kinds)
    datum = ""
    if {"length", "time"} & set(kinds):
        split = [
            (aside, "") if unit_kind(aside, kinds) else _unit_and_datum(aside) for aside in asides
        ]
        asides, datum = [tidy_unit(own) for own, _ in split], "".join(own for _, own in split)
    stated = [aside for aside in (*asides, trailing) if aside]
    known = [aside for aside in stated if unit_kind(aside, kinds)]
    unit = next(iter(known + stated), "")
    if absolute and unit_kind(unit + "a", ("pressure",)):
        unit += "a"
    return Label(fold(name), unit, datum)
