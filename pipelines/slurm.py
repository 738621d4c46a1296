"""Run a study on a SLURM cluster, from its login node.

    python pipelines/slurm.py study.yaml --interface ib0 --queue compute --jobs 8

The wells are calibrated here, and the jobs compute the cubes. The inputs, the output folder and
this Python environment must be on storage that the nodes see at the same paths. If the jobs run
out of time, the same command resumes. Needs the extra: pip install "ppred[cluster]".
"""

import argparse
import sys

import ppred

GIGABYTES_PER_CORE = 2


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", help="the study's YAML file")
    network = parser.add_mutually_exclusive_group(required=True)
    network.add_argument("--interface", help="the cluster's private network interface, such as ib0")
    network.add_argument("--host", help="this machine's address on that network")
    parser.add_argument("--queue", help="the partition")
    parser.add_argument("--account", help="the account to charge")
    parser.add_argument("--jobs", type=int, default=4)
    parser.add_argument("--cores", type=int, default=8, help="for each job")
    parser.add_argument("--walltime", default="01:00:00")
    parser.add_argument("--set", action="append", default=[], help="KEY=VALUE")
    parser.add_argument("--calibration", help="apply this calibration.json, and fit nothing")
    arguments = parser.parse_args()

    compute = {
        "scheduler": "slurm",
        "interface": arguments.interface,
        "host": arguments.host,
        "workers": arguments.jobs,
        "job.queue": arguments.queue,
        "job.account": arguments.account,
        "job.cores": arguments.cores,
        "job.memory": f"{GIGABYTES_PER_CORE * arguments.cores}GB",
        "job.walltime": arguments.walltime,
    }
    overrides = [f"compute.{key}={value}" for key, value in compute.items() if value is not None]
    try:
        result = ppred.run(
            arguments.study, overrides=overrides + arguments.set, calibration=arguments.calibration
        )
    except ppred.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"Selected method: {result.metrics['selected']}")
    print(result.cubes)
    return 0


if __name__ == "__main__":
    sys.exit(main())
