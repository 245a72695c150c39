"""Timing, the yardstick, and the line that reports a ratio."""

import gc
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import thermoloop as tl

REFERENCE = Path(__file__).parents[1] / "tests" / "data" / "reference_cycles"


def cpu_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        gc.collect()  # so that no run pays for the last one's garbage
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def steps(first: float, last: float, count: int) -> list[float]:
    return [first + (last - first) * index / (count - 1) for index in range(count)]


def sweep_point(plant: tl.Plant, cases: Sequence[Mapping[str, Any]], read: str, repeats: int = 3) -> float:
    """CPU seconds for one warm solve and reading one variable.

    Each pass shifts the numbers a little, so that no cache of fluid states can answer for the solver.
    """
    result = plant.solve(cases[0])
    times = []
    for repeat in range(1, repeats + 1):
        shifted = [{k: v * (1 + 1e-5 * repeat) if isinstance(v, float) else v for k, v in c.items()} for c in cases]
        result = plant.solve(cases[0], start=result)
        start = time.process_time()
        for case in shifted[1:]:
            result = plant.solve(case, start=result)
            result[read]
        times.append((time.process_time() - start) / (len(cases) - 1))
    return min(times)


@cache
def chiller_point() -> float:
    """The yardstick: CPU seconds for a sweep point of the off-design ammonia chiller."""
    plant = tl.load(REFERENCE / "ammonia_chiller_offdesign.toml")
    return sweep_point(plant, [{"water_in.T": T} for T in steps(288.15, 308.15, 41)], "plant.COP_cooling", 5)


def report(
    what: str, ratio: float, *, at_least: float | None = None, at_most: float | None = None, note: str = ""
) -> None:
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}" if at_most else ""
    missed = (at_least and ratio < at_least) or (at_most and ratio > at_most)
    print(f"  {what:<58} {ratio:9.2f}  {target:<14} {'MISSED' if missed else '':<7}{note}", flush=True)
