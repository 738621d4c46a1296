"""Add a pressure relation of your own, and score it beside Eaton's.

    python pipelines/own_relation.py study.yaml
    python pipelines/own_relation.py study.yaml --set compute.scheduler=tcp://10.0.0.5:8786
    python pipelines/own_relation.py other.yaml --calibration out/calibration.json

The relation is fitted, tested blind and reported like any other. A cluster's workers are sent
its code. A saved calibration holds only its coefficients, so apply that with this same script.
"""

import argparse
import sys

import numpy as np

import ppred


def exponential_stress(at, rate):
    """Effective stress in MPa, falling exponentially as velocity drops below its normal trend."""
    return at.normal_stress * np.exp(rate * (at.value / at.normal - 1))


EXPONENTIAL = ppred.Method(
    name="exponential",
    predictor="velocity",
    relation=exponential_stress,
    coefficients={"rate": ppred.Coefficient(start=3.0, low=0.5, high=12.0)},
    equation="σ = σn exp[{rate} (V/Vn − 1)]",
)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", help="the study's YAML file")
    parser.add_argument("--set", action="append", default=[], help="KEY=VALUE")
    parser.add_argument("--calibration", help="apply this calibration.json, and fit nothing")
    arguments = parser.parse_args()

    ppred.register_method(EXPONENTIAL)
    overrides = ["methods=[exponential, eaton]", "stages.pressure.select=exponential"]
    try:
        result = ppred.run(
            arguments.study, overrides=overrides + arguments.set, calibration=arguments.calibration
        )
    except ppred.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(ppred.compare({result.metrics["name"]: result.path}, every_method=True))
    print(f"Results: {result.path}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
