"""The studies in configs/, on the public data in PPRED_DATA: python benchmarks/public_studies.py"""

import logging
import tempfile
from pathlib import Path

import lasio
import numpy as np

import ppred

CONFIGS = Path(__file__).parents[1] / "configs"


def describe(result):
    metrics = result.metrics
    print(f"{metrics['name']}: {metrics['selected']}, validation {metrics['validation']}")
    for name, own in (metrics["methods"] | metrics["baselines"]).items():
        scores = [
            f"{k} {own[k]['rmse']:.2f} MPa (n {own[k]['n']})" for k in ("blind", "fit") if own[k]
        ]
        print(f"  {name}: {', '.join(scores)}")
    if counts := metrics.get("counts"):
        shares = {k: counts[k] / counts["samples"] for k in ("unphysical", "below_hydrostatic")}
        print("  " + ", ".join(f"{name} {share:.2%}" for name, share in shares.items()))
    for path in sorted((result.path / "wells").iterdir())[:1]:
        las = lasio.read(path)
        peak = np.nanargmax(las["PP_EMW"])
        print(
            f"  {path.stem}: highest {las['PP_EMW'][peak]:.2f} sg at {las['TVDSS'][peak]:.0f} m; "
            f"overburden up to {np.nanmax(las['SV_EMW']):.2f} sg"
        )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for study in sorted(CONFIGS.glob("*.yaml")):
        with tempfile.TemporaryDirectory() as out:
            describe(ppred.run(study, overrides=[f"output.path='{out}'", "output.report=false"]))
