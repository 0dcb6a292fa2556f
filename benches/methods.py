"""Times each method of the Python package on a log, for the benchmark's table of commands.

    methods.py LOG.csv

The log has u and three states. The answer is a JSON list of each method's name and its seconds.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

from cfrit_sweep import Problem


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    log = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
    problem = Problem.from_log(log[:, 0], log[:, 1:], sample_time=1, poles=[-0.12, -0.14, -0.16], plane="s")
    methods: dict[str, Callable[[], object]] = {
        "design": lambda: problem.design(scheme="bfv"),
        "boundary": lambda: problem.boundary(scheme="bfv"),
        "tune": lambda: problem.tune(scheme="bfv"),
        "sweep": lambda: problem.sweep(scheme="bfv", engine="plain", progress=False),
        "scan": lambda: problem.scan({"tolerance": [1e-3, 1e-5]}, scheme="bfv", progress=False),
    }
    print(json.dumps([(name, seconds(method)) for name, method in methods.items()]))


if __name__ == "__main__":
    main()
