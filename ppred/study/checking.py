"""Checking a study without computing it: what it holds, and what it will take."""

from dataclasses import dataclass, replace

from ppred.compute.folder import OutputFolder
from ppred.compute.layout import Layout
from ppred.compute.resources import Estimate, estimate, require_disk
from ppred.errors import noting, raise_all
from ppred.stages.background import fit_background
from ppred.stages.rock import Rock, RockModel
from ppred.study.exports import segy_bytes
from ppred.study.extent import extent_of
from ppred.study.fitting import tests_of
from ppred.study.inputs import Inputs, read_inputs
from ppred.study.schema import Study


@dataclass(frozen=True, eq=False)
class Checked:
    """The inputs, how many tests of each well they cover, and the cubes' layout and needs."""

    inputs: Inputs
    covered: dict[str, int]
    layout: Layout | None
    needs: Estimate | None


def check_study(study: Study) -> Checked:
    """Read every input and list every problem. Depths come from the untied wells."""
    problems: list[str] = []
    inputs = None
    with noting(problems):
        OutputFolder(study.output.path).check()
    with noting(problems):
        inputs = read_inputs(study)
    if inputs is None:
        raise_all(problems)
    assert inputs is not None

    model, layout, needs = RockModel(), None, None
    if inputs.survey is not None and inputs.probes is not None:
        wells = [station.placed() for station in inputs.stations]
        model = RockModel(fit_background(wells, {}, inputs.probes, study.stages.background))
        with noting(problems):
            extent = extent_of(study, inputs.survey, Rock(inputs.probes, model))
            grid = inputs.survey.grid.window(extent.rows, extent.columns)
            cubes = {name: {"units": ""} for name in study.output.stored}
            layout = Layout(grid, extent.vertical, extent.axis, cubes)
            needs = estimate(layout, study.compute)
            needs = replace(needs, disk=needs.disk + segy_bytes(layout, study.output.segy))
            require_disk(study.output.path, needs.disk)
    raise_all(problems)
    covered = {
        station.well.name: int(tests_of(station).covered(Rock(station.traces, model)).sum())
        for station in inputs.stations
    }
    return Checked(inputs, covered, layout, needs)
