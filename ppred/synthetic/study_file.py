"""The study of a synthetic field. It says only what the owner of such data would know."""

import json
from collections.abc import Iterable, Mapping

from ppred.synthetic.boreholes import Borehole
from ppred.synthetic.earth import WATER_TABLE
from ppred.synthetic.recipe import SEABED, Recipe

STACK, VELOCITY = "stack.sgy", "velocity.sgy"


def study_text(
    recipe: Recipe,
    horizons: Mapping[str, str],
    wells: Iterable[tuple[Borehole, Mapping[str, str]]],
) -> str:
    """study.yaml, from the file of each horizon, and each well's files by their key."""
    site, velocity = recipe.site, recipe.velocity
    lines = [
        f"# A synthetic field, from seed {recipe.seed}. Run it with: ppred run study.yaml",
        f"name: {json.dumps(recipe.name)}",
        f"seismic: {{path: {STACK}}}",
        f"velocity: {{path: {VELOCITY}, kind: {velocity.kind}, domain: {velocity.domain}}}",
        "site:",
    ]
    if site.ground_elevation is not None:
        lines += [
            f"  ground_elevation: {site.ground_elevation:g} m",
            "  seismic_datum: 0 m",
            f"  water_table: {WATER_TABLE:g} m",
        ]
    elif site.seabed_slope:
        lines.append(f"  seabed: {horizons[SEABED]}")
    else:
        lines.append(f"  water_depth: {site.water_depth:g} m")
    lines.append(f"  brine_density: {site.brine_density:g} kg/m3")
    if horizons := {name: file for name, file in horizons.items() if name != SEABED}:
        lines += ["horizons:", *(f"  {name}: {file}" for name, file in horizons.items())]
    lines.append("wells:")
    for well, files in wells:
        lines += [
            f"  - name: {well.name}",
            f"    x: {well.x:.1f}",
            f"    y: {well.y:.1f}",
            f"    kb: {well.kb:g} m",
        ]
        if site.seabed_slope:
            lines.append(f"    water_depth: {well.surface:.1f} m")
        lines += [f"    {key}: {file}" for key, file in files.items()]
    return "\n".join([*lines, "output: {path: out}", ""])
