"""What the driller must be told: how the well stands against its prognosis, and what lies ahead."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ppred.physics.stress import mud_weight
from ppred.stages.planning.casing import check_casing, deepest_seat
from ppred.stages.planning.offset_well import KICK, LEAK_OFF, LOSS, TEST, events_of
from ppred.statistics import P90
from ppred.workflows.prognosis.expected import MET
from ppred.workflows.prognosis.prognosis import Drilling, Prognosis, inches, runs_of
from ppred.workflows.prognosis.warnings import problem_of

_NOTICEABLE = 15.0  # kg/m3: a mud balance reads no finer than this
_SHORTEST = 50.0  # m outside the band before that counts as having left it
_MEASURED = 100.0  # m from a reading within which the pressure counts as measured
_ON_DEPTH = 1.0  # m
_OVERDUE = 100.0  # m past a top that is worth saying, however uncertain its depth was
_AHEAD = (100.0, 300.0)  # m ahead of the bit at which the pressure is quoted


class Finding(NamedTuple):
    """A sentence, which is also a warning if it is an `alert`."""

    code: str
    text: str
    alert: bool = False


def findings(found: Prognosis) -> list[Finding]:
    """Nothing before drilling. After the well's end, only the review."""
    if not (drilling := found.drilling):
        return []
    behind = (_against_the_band, _of_the_fracture, _of_the_tops, _of_the_shoes)
    listed = [own for part in behind for own in part(found, drilling)]
    if not found.finished and drilling.bit < found.design.hole.md[-1]:
        ahead = (_of_the_mud, _of_the_next_shoe, _ahead)
        listed = [own for part in ahead for own in part(found, drilling)] + listed
    else:
        listed += _of_the_whole_well(found, drilling)
    return sorted(listed, key=lambda finding: not finding.alert)


def _against_the_band(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    md, weights, well = found.profile.md, found.weights, drilling.well
    points = [event.md for event in events_of(well) if event.kind in (TEST, KICK)]
    read = np.concatenate([points, *(own.md for own in drilling.evidence)])
    if not len(read):
        yield Finding("band", "No log, test or kick has yet measured the pressure.")
        return
    measured = (np.abs(md[:, None] - read).min(axis=1) <= _MEASURED) & (md <= drilling.bit)
    left = False
    for side, name, sign in (("above", "p90", 1), ("below", "p10", -1)):
        beyond = sign * (weights["pore_pressure"] - weights[f"pre_drill_pore_pressure_{name}"])
        outside = (beyond > _NOTICEABLE).to_numpy() & measured & ~found.top_hole
        for first, last in runs_of(outside):
            at_the_bit = md[last] > drilling.bit - _SHORTEST
            outside[first : last + 1] = at_the_bit or md[last] - md[first] >= _SHORTEST
        if outside.any():
            left = True
            yield Finding(
                "left_band",
                f"The well has LEFT the pre-drill band: from {found.intervals(outside)} the "
                f"pressure is {side} its {name.upper()}, by up to "
                f"{found.weight(beyond[outside].max())}.",
                True,
            )
    before = drilling.before
    for kind in (TEST, KICK):
        events = [event for event in events_of(well) if event.kind == kind]
        at = np.array([event.md for event in events])
        weight = mud_weight(np.array([e.pressure for e in events]), found.path.at(at)[2] + found.kb)
        high = before.weights.filter(regex="^(pore|reservoir)_pressure_p90").max(axis=1)
        excess = weight - np.interp(at, before.profile.md, high)
        if (excess > _NOTICEABLE).any():
            left, worst = True, int(np.nanargmax(excess))
            yield Finding(
                "left_band",
                f"The {kind} at {found.length(at[worst])} MD ({found.weight(weight[worst])}) is "
                f"ABOVE the pre-drill band, by {found.weight(excess[worst])}.",
                True,
            )
    if not left:
        yield Finding("band", "The well has stayed within the pre-drill band.")


def _of_the_fracture(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    """The last loss, and the last leak-off test, against the pre-drill fracture pressure."""
    before = drilling.before
    for kind in (LOSS, LEAK_OFF):
        if not (events := [own for own in events_of(drilling.well) if own.kind == kind]):
            continue
        event = max(events, key=lambda own: own.md)
        weight = float(mud_weight(event.pressure, event.tvdss + found.kb))
        low, high = (
            float(np.interp(event.md, before.profile.md, before.weights[f"fracture_pressure_{p}"]))
            for p in ("p10", "p90")
        )
        weak = weight < low - _NOTICEABLE
        side = "BELOW" if weak else "above" if weight > high + _NOTICEABLE else "within"
        text = (
            f"The {kind} at {found.length(event.md)} MD ({found.weight(weight)}) is {side} the "
            f"pre-drill fracture band, {found.weight(low)} to {found.weight(high)}."
        )
        if event.pressure < found.profile.at(np.array(event.md)).pore_pressure:
            text += " It is under the estimated pore pressure too: one of the two is wrong."
        yield Finding(kind.replace("-", "_"), text, weak)


def _of_the_tops(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    before = {top.name: top for top in drilling.before.expected.tops}
    met = [top for top in found.expected.tops if top.source == MET and top.name in before]
    if met:
        late, sd = met[-1].tvdss - before[met[-1].name].tvdss, before[met[-1].name].sd
        text = f"came in {found.length(abs(late))} {'deep' if late > 0 else 'shallow'}"
        if abs(late) < _ON_DEPTH:
            text = "came in on depth"
        elif not found.finished:
            text += ", and the depths below it have moved with it"
        alert = abs(late) > max(P90 * sd, 10.0) and not found.finished
        yield Finding("top_moved", f"{met[-1].name} {text}.", alert)
    passed = [
        top
        for top in found.expected.tops
        if top.source != MET and max(drilling.well.tops.values(), default=np.inf) < top.md
        if found.path.at(drilling.bit)[2] > top.tvdss + min(2 * top.sd, _OVERDUE)
    ]
    if passed and not found.finished:
        yield Finding(
            "top_overdue",
            f"{passed[0].name} was due at {found.length(passed[0].md)} MD and has not been "
            "reported. If it is still ahead, so are the pressures that were expected below it.",
            True,
        )


def _of_the_shoes(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    """The open hole's weak point is at the last shoe, so a designed one must not pass for real."""
    passed = [own for own in found.design.sections[:-1] if own.shoe <= drilling.bit]
    given = np.array(found.plan.shoes or [own.shoe or 0.0 for own in found.plan.sections])
    if not passed or (np.abs(given - passed[-1].shoe) < _SHORTEST).any():
        return
    last = found.length(passed[-1].shoe)
    text = f"The shoes above the bit are taken as designed, the last at {last} MD"
    tested = drilling.well.leak_off.md.max(initial=0.0)
    elsewhere = bool(tested and abs(tested - passed[-1].shoe) > _SHORTEST)
    if elsewhere:
        text += f", but the last leak-off was at {found.length(tested)}"
    yield Finding("shoes_assumed", f"{text}. Give the real ones under sections.", elsewhere)


def _of_the_mud(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    reports, hole = drilling.well.mud_weights, found.design.hole
    section = next(own for own in found.design.sections if own.shoe > drilling.bit)
    if not len(reports.md) or section.size.riserless:
        return
    mud = float(mud_weight(reports.pressure[-1], found.path.at(reports.md[-1])[2] + found.kb))
    first, bit, last = (hole.row(md) for md in (section.top, drilling.bit, section.shoe))
    last = max(last, hole.row(drilling.bit + _AHEAD[0]))
    this, best = f"The mud of {found.weight(mud)}", mud_weight(hole.best_pore, hole.tvd)
    short = bit + np.flatnonzero(hole.lightest[bit : last + 1] > mud + _NOTICEABLE / 3)
    under = bit + np.flatnonzero(best[bit : last + 1] > mud)
    if reports.flags[-1] == "kick" or (len(short) and hole.md[short[0]] < hole.md[bit] + _AHEAD[0]):
        ahead = slice(bit, hole.row(drilling.bit + _AHEAD[0]) + 1)
        row = bit + int(hole.lightest[ahead].argmax())
        cause = "the pore pressure and its margin"
        if hole.lightest[row] > hole.for_pore[row]:
            cause = f"the wall; the pore pressure needs {found.weight(hole.for_pore[ahead].max())}"
        text = (
            f"{this} NO LONGER SUFFICES: the next {found.length(_AHEAD[0])} need "
            f"{found.weight(hole.rounded_up(hole.lightest[row]))} for {cause}."
        )
        if len(under):
            where = (
                "at the bit" if under[0] == bit else f"from {found.length(hole.md[under[0]])} MD"
            )
            text += f" By the best estimate it is UNDERBALANCED {where}."
        yield Finding("mud_too_light", text, True)
    elif len(short):
        yield Finding(
            "mud", f"{this} keeps its margins as far as {found.length(hole.md[short[0]])} MD."
        )
    else:
        yield Finding("mud", f"{this} keeps its margins as far as the next shoe.")
    weak = first + int(hole.heaviest[first : last + 1].argmin())
    if mud > hole.heaviest[weak] + _NOTICEABLE / 3:
        yield Finding(
            "mud_too_heavy",
            f"{this} is TOO HEAVY for the open hole: the rock at {found.length(hole.md[weak])} MD "
            f"bears {found.weight(hole.heaviest[weak])} within its margin.",
            True,
        )


def _of_the_next_shoe(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    hole, planned = found.design.hole, drilling.before.design.sections
    checked = check_casing(hole, planned)
    number = next(n for n, own in enumerate(planned) if own.shoe > drilling.bit)
    section, last = checked.sections[number], number == len(planned) - 1
    target = f"The {'well’s end' if last else 'next shoe'} at {found.length(section.shoe)} MD"
    if not section.problem:
        yield Finding(
            "shoe", f"{target} can still be reached, with {found.weight(section.mud_weight)}."
        )
    else:
        size = replace(section.size, shoe=section.shoe)
        seat = hole.md[deepest_seat(hole, hole.row(section.top), hole.row(section.shoe), size)]
        limit = (
            f"Its margins last to {found.length(seat)} MD."
            if seat > drilling.bit
            else "Its margins are already used up at the bit."
        )
        yield Finding(
            "shoe_out_of_reach",
            f"{target} {'STILL CANNOT' if planned[number].problem else 'can NO LONGER'} be reached "
            f"in the {inches(size.hole)} hole: {problem_of(found, checked, section)}. {limit}",
            True,
        )
    later = zip(checked.sections[number + 1 :], planned[number + 1 :], strict=True)
    if not section.problem and (lost := [a for a, b in later if a.problem and not b.problem]):
        yield Finding(
            "shoe_too_shallow",
            f"The planned shoes NO LONGER SUFFICE for the {inches(lost[0].size.hole)} hole to "
            f"{found.length(lost[0].shoe)} MD: {problem_of(found, checked, lost[0])}.",
            True,
        )


def _ahead(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    md, weights = found.profile.md, found.weights
    for distance in _AHEAD:
        row = weights.iloc[int(np.abs(md - drilling.bit - distance).argmin())]
        if drilling.bit + distance <= md[-1] and np.isfinite(row["pore_pressure"]):
            best, low, high, before = (
                found.weight(row[name])
                for name in (
                    "pore_pressure",
                    "pore_pressure_p10",
                    "pore_pressure_p90",
                    "pre_drill_pore_pressure",
                )
            )
            yield Finding(
                "ahead",
                f"{found.length(distance)} ahead of the bit the pore pressure is {best} ({low} to "
                f"{high}); before drilling it was {before}.",
            )


def _of_the_whole_well(found: Prognosis, drilling: Drilling) -> Iterator[Finding]:
    table = found.pressures[~found.top_hole].dropna(subset="pore_pressure")
    if len(table) and (drilling.evidence or len(drilling.well.tests.md)):
        pressure = table["pore_pressure"]
        error = np.sqrt(np.mean((table["pre_drill_pore_pressure"] - pressure) ** 2))
        inside = pressure.between(*(table[f"pre_drill_pore_pressure_p{n}"] for n in (10, 90)))
        yield Finding(
            "review",
            f"Below the top hole, the pre-drill curve differs from the final one by "
            f"{found.pressure(error)} RMS, and its band holds that one in {inside.mean():.0%} of "
            "the hole.",
        )
