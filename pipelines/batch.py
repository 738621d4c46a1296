"""Run several studies one after another, each into a folder of its own.

    python pipelines/batch.py north.yaml south.yaml --out runs

A study with bad input is reported, and the others still run. After an interruption, the same
command runs the finished studies again and resumes the one that was under way.
"""

import argparse
import json
import os
import sys
from pathlib import Path

import ppred


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("studies", nargs="+", type=Path, help="YAML files")
    parser.add_argument("--out", type=Path, required=True, help="holds each study's output folder")
    parser.add_argument("--set", action="append", default=[], help="KEY=VALUE, for every study")
    parser.add_argument("--calibration", help="apply this calibration.json, and fit nothing")
    arguments = parser.parse_args()

    # Many are called study.yaml, so each output is named by its whole path below their common one.
    studies = list(dict.fromkeys(study.resolve() for study in arguments.studies))
    common = os.path.commonpath([study.parent for study in studies])
    lines, failed = [], False
    for study in studies:
        name = study.relative_to(common).with_suffix("")
        folder = json.dumps(str(arguments.out.resolve() / name))  # quoted, for YAML
        print(f"Running {name}", file=sys.stderr)
        try:
            result = ppred.run(
                study,
                overrides=[*arguments.set, f"output.path={folder}"],
                calibration=arguments.calibration,
            )
            lines.append(f"{name}: {headline(result.metrics)}")
        except ppred.InputError as error:
            print(f"error: {error}", file=sys.stderr)
            lines.append(f"{name}: FAILED")
            failed = True
    print("\n".join(lines))
    return 2 if failed else 0


def headline(metrics: dict) -> str:
    """The selected method and its score."""
    method, source = metrics["selected"], metrics["applied_from"]
    if not metrics["calibrated"]:
        return f"{method}, uncalibrated"
    if source:
        return f"{method}, applied from {source} and not scored here"
    if not (blind := metrics["methods"][method]["blind"]):
        return f"{method}, not validated"
    return f"{method}, RMSE {blind['rmse']:.2f} MPa at {blind['n']} tests ({metrics['validation']})"


if __name__ == "__main__":
    sys.exit(main())
