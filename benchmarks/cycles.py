"""TESPy's CPU time over Thermoloop's, on the same plants, with the answers checked equal."""

import math
import statistics
import time

import thermoloop as tl
from benchmarks.measure import REFERENCE, cpu_time, report, steps, sweep_point
from benchmarks.peer import Twin

COP = "plant.COP_cooling"
POINTS = 21
SWEEPS = {
    "r134a_simple": ("liquid.T_bubble", 303.15, 323.15),
    "ammonia_chiller_design": ("water_in.T", 288.15, 303.15),
    "ammonia_chiller_offdesign": ("water_in.T", 288.15, 308.15),
    "ammonia_two_stage": ("hp_suction.T_dew", 258.15, 278.15),
    "ammonia_two_stage_rating": ("lp_suction.T_dew", 231.15, 245.15),
    "co2_transcritical": ("discharge.p", 8.5e6, 11e6),
}


def require_equal(ours: float, theirs: float) -> None:
    if not math.isclose(ours, theirs, rel_tol=1e-4):
        raise SystemExit(f"the answers differ: {ours} and TESPy's {theirs}")


def sweep_ratio(what: str, plant: tl.Plant, case: str, target: float) -> float:
    name, first, last = SWEEPS[case]
    cases = [{name: value} for value in steps(first, last, POINTS)]
    twin = Twin(plant)
    twin.solve(cases[0])
    start = time.process_time()
    answers = [twin.solve(values) for values in cases[1:]]
    theirs = (time.process_time() - start) / len(answers)
    result = None
    for values, answer in zip(cases[1:], answers, strict=True):
        result = plant.solve(values, start=result)
        require_equal(result[COP], answer)
    ours = sweep_point(plant, cases, COP)
    report(
        f"sweep point, {what}", theirs / ours, at_least=target, note=f"{ours * 1e3:.3f} ms against {theirs * 1e3:.1f}"
    )
    return theirs / ours


def cold_ratio(case: str) -> None:
    path = REFERENCE / f"{case}.toml"
    plant = tl.load(path)
    require_equal(plant.solve()[COP], Twin(plant).solve())
    # A shifted value each time keeps the fluids' caches from answering.
    name, first, last = SWEEPS[case]
    ours_values, their_values = (iter(steps(first, last, 5)) for _ in range(2))
    ours = cpu_time(lambda: tl.load(path).solve({name: next(ours_values)})[COP], 5)
    theirs = cpu_time(lambda: Twin(plant).solve({name: next(their_values)}), 5)
    report(
        f"load and cold solve, {case}",
        theirs / ours,
        at_least=5,
        note=f"{ours * 1e3:.1f} ms against {theirs * 1e3:.0f}",
    )


def run() -> None:
    ratios = [sweep_ratio(case, tl.load(REFERENCE / f"{case}.toml"), case, 15) for case in SWEEPS]
    report("sweep point, geometric mean", statistics.geometric_mean(ratios), at_least=30)
    blend = tl.load(REFERENCE / "r134a_simple.toml").with_values({"suction.fluid": "R454B"})
    sweep_ratio("simple cycle on R454B", blend, "r134a_simple", 10)
    for case in SWEEPS:
        cold_ratio(case)
