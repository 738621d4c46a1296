"""Calibrate and score many variants of a study. No cube is computed.

    python pipelines/sweep.py study.yaml \\
        --vary stages.inversion.method model_based coloured \\
        --vary methods bowers_inversion eaton

Every combination is scored on wells that it has not seen, and the table says which differences
the wells cannot tell.
"""

import argparse
import itertools
import logging
import sys
from pathlib import Path

import ppred


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", help="the study's YAML file")
    parser.add_argument(
        "--vary", nargs="+", action="append", required=True, metavar=("KEY", "VALUE")
    )
    parser.add_argument("--set", action="append", default=[], help="KEY=VALUE, for every variant")
    parser.add_argument("--every-method", action="store_true", help="not only the selected one")
    parser.add_argument("--csv", type=Path, help="a new file for the table")
    arguments = parser.parse_args()
    if min(map(len, arguments.vary)) < 2:
        parser.error("--vary takes a key and then its values")
    if arguments.csv and (arguments.csv.exists() or not arguments.csv.parent.is_dir()):
        parser.error("--csv takes a new file in a folder that exists")

    logging.getLogger("ppred").addHandler(logging.NullHandler())  # warnings are said once, below
    axes = [[f"{key}={value}" for value in values] for key, *values in arguments.vary]
    scored, variants = {}, list(itertools.product(*axes))
    for number, overrides in enumerate(variants, 1):
        name = " ".join(overrides)
        print(f"{number} of {len(variants)}: {name}", file=sys.stderr)
        try:
            scored[name] = ppred.evaluate(arguments.study, overrides=[*arguments.set, *overrides])
        except ppred.InputError as error:
            print(f"error: {error}", file=sys.stderr)

    for warning in dict.fromkeys(text for own in scored.values() for text in own["warnings"]):
        count = sum(warning in own["warnings"] for own in scored.values())
        print(f"warning, in {count} of {len(scored)}: {warning}", file=sys.stderr)
    if scored:
        comparison = ppred.compare(scored, every_method=arguments.every_method)
        print(comparison)
        if arguments.csv:
            comparison.table.to_csv(arguments.csv, index=False)
    return 0 if len(scored) == len(variants) else 2


if __name__ == "__main__":
    sys.exit(main())
