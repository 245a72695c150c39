"""TESPy's CPU time over Thermoloop's, on the same plants, with the answers checked equal."""

import statistics
from collections.abc import Mapping, Sequence
from functools import partial

import attrs

import thermoloop as tl
from benchmarks.against_tespy.twin import BLOCK_SOLVE, Description, Twin, require_equal
from benchmarks.measure import REFERENCE, cpu_time, in_turns, report, shifted, steps, sweep_point

COP = "plant.COP_cooling"
POINTS = 21
OUR_PASSES = 4
SWEEPS = {
    "r134a_simple": ("liquid.T_bubble", 303.15, 323.15),
    "ammonia_chiller_design": ("water_in.T", 288.15, 303.15),
    "ammonia_chiller_offdesign": ("water_in.T", 288.15, 308.15),
    "ammonia_two_stage": ("hp_suction.T_dew", 258.15, 278.15),
    "ammonia_two_stage_rating": ("lp_suction.T_dew", 231.15, 245.15),
    "co2_transcritical": ("discharge.p", 8.5e6, 11e6),
}
Cases = Sequence[Mapping[str, float]]


def our_point(plant: tl.Plant, cases: Cases, read: str) -> float:
    """A pass is over before the processor's caches have recovered from TESPy's, so there are several."""
    return min(sweep_point(plant, cases, read, 1) for _ in range(OUR_PASSES))


def compare_sweeps(what: str, plant: tl.Plant, twins: list[Twin], cases: Cases, read: str, target: float) -> float:
    """Against the faster of the twins."""

    def their_point(twin: Twin) -> float:
        twin.solve(cases[0])
        return cpu_time(lambda: [twin.solve(case).cooling_COP() for case in shifted(cases[1:])], 1) / (len(cases) - 1)

    ours, *theirs = in_turns(partial(our_point, plant, cases, read), *(partial(their_point, twin) for twin in twins))
    ratio = min(theirs) / ours
    report(f"sweep point, {what}", ratio, at_least=target, note=f"{ours * 1e3:.3f} ms against {min(theirs) * 1e3:.1f}")
    return ratio


def sweep_of(case: str) -> Cases:
    name, first, last = SWEEPS[case]
    return [{name: value} for value in steps(first, last, POINTS)]


def sweep_ratio(what: str, plant: tl.Plant, case: str) -> float:
    cases = sweep_of(case)
    twins = [Twin(Description(plant), block_solve).solve() for block_solve in BLOCK_SOLVE]
    result = None
    for values in cases:
        result = plant.solve(values, start=result)
        for twin in twins:
            require_equal(result[COP], twin.solve(values).cooling_COP())
    return compare_sweeps(what, plant, twins, cases, COP, 80)


def as_third_partys(plant: tl.Plant) -> tl.Plant:
    """Each component is a subclass that no built-in plugin offers."""
    graph = plant.graph
    for name, cls in plant.components.items():
        graph.nodes[name]["type"] = attrs.frozen(kw_only=True)(type(cls.__name__, (cls,), {}))
    return tl.Plant.from_graph(graph)


def dearer_points(case: str) -> list[float]:
    """A point of a first sweep, and one with a third party's components, over the usual one."""
    path, cases = REFERENCE / f"{case}.toml", sweep_of(case)
    timers = (partial(our_point, plant, cases, COP) for plant in (tl.load(path), as_third_partys(tl.load(path))))
    usual, foreign, first = in_turns(*timers, lambda: sweep_point(tl.load(path), cases, COP, 1), rounds=5)
    return [first / usual, foreign / usual]


def cold_ratio(case: str) -> None:
    path = REFERENCE / f"{case}.toml"
    description = Description(tl.load(path))
    name, first, last = SWEEPS[case]
    middle = [{name: (first + last) / 2}]

    def their_solve(block_solve: bool) -> float:
        return cpu_time(lambda: Twin(description, block_solve).solve(*shifted(middle)).cooling_COP(), 1)

    ours, *theirs = in_turns(
        lambda: cpu_time(lambda: tl.load(path).solve(*shifted(middle))[COP], 1),
        *(partial(their_solve, block_solve) for block_solve in BLOCK_SOLVE),
    )
    note = f"{ours * 1e3:.1f} ms against {min(theirs) * 1e3:.0f}"
    report(f"load and cold solve, {case}", min(theirs) / ours, at_least=5, note=note)


def run() -> None:
    ratios = [sweep_ratio(case, tl.load(REFERENCE / f"{case}.toml"), case) for case in SWEEPS]
    report("sweep point, geometric mean", statistics.geometric_mean(ratios), at_least=120)
    first, foreign = map(statistics.geometric_mean, zip(*map(dearer_points, SWEEPS), strict=True))
    report("a point of a plant's first sweep, over those", first)
    report("a point with a third party's components, over those", foreign)
    blend = tl.load(REFERENCE / "r134a_simple.toml").with_values({"suction.fluid": "R454B"})
    sweep_ratio("simple cycle on R454B", blend, "r134a_simple")
    for case in SWEEPS:
        cold_ratio(case)
