"""Both ice plants through time, in off-design chiller points."""

from itertools import count

import thermoloop as tl
from benchmarks.measure import chiller_point, cpu_time, report

HOUR = 3600.0


def run() -> None:
    tube, block = tl.load("tube-ice-plant"), tl.load("block-ice-plant")
    # Each run differs a little, so that no cache of fluid states can answer for the solver.
    runs = count()

    def varied() -> dict[str, float]:
        return {"compressor.eta_vol": 0.78 + 1e-5 * next(runs)}

    def marching(plant: tl.Plant, seconds: float, repeats: int) -> float:
        return cpu_time(lambda: plant.simulate(varied(), until=seconds).total("plant.electric_power"), repeats)

    def in_points(what: str, seconds: float, at_most: float | None = None) -> None:
        report(what, seconds / chiller_point(), at_most=at_most, note=f"{seconds * 1e3:.0f} ms")

    in_points(
        "A tube-ice batch, with its means", cpu_time(lambda: tube.solve(varied())["plant.specific_energy"], 5), 300
    )
    cycle = marching(block, 54 * HOUR, 3)
    in_points("54 h of block ice, with its total electricity", cycle, 5000)
    in_points("Block ice, until the rotation has settled", cpu_time(lambda: block.solve(varied())["plant.ice_rate"], 1))
    report("Tube ice, 20 batches against 2", marching(tube, 10 * 3720, 2) / marching(tube, 3720, 5), at_most=12)
    report("Block ice, 540 h against 54 h", marching(block, 540 * HOUR, 2) / cycle, at_most=12)
