"""`python benchmarks/threads.py NAME` prints a case's seconds on one thread and on two, as JSON.

The two take short turns in one process, and each reports its fastest, as the plain loop does.
"""

from __future__ import annotations

import json
import sys
import time

from cases import CASES, Work, median_seconds
from threadpoolctl import ThreadpoolController

SECONDS, LEAST_TURNS = 10, 8


def one_and_two(work: Work) -> list[float]:
    work()
    pools, began = ThreadpoolController(), time.perf_counter()
    times: dict[int, list[float]] = {1: [], 2: []}
    while time.perf_counter() - began < SECONDS or len(times[1]) < LEAST_TURNS:
        for count, taken in times.items():
            with pools.limit(limits=count, user_api="openmp"):
                taken.append(median_seconds(work, 0.05))
    return [min(taken) for taken in times.values()]


if __name__ == "__main__":
    print(json.dumps(one_and_two(CASES[sys.argv[1]])))
