"""Draws docs/images/air-conditioner-charge.svg: the charged unit against its charge."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import thermoloop as tl


def main() -> None:
    plant = tl.load("split-ac-charged")
    charges = np.linspace(0.6, 2.0, 71)
    results = [plant.solve({"plant.charge": float(charge)}) for charge in charges]

    def curve(name: str, scale: float = 1.0) -> list[float]:
        return [scale * result.get(name, np.nan) for result in results]

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "thermoloop", "font.size": 9})
    figure, (efficiency, capacity, states) = plt.subplots(1, 3, figsize=(9, 2.8), layout="constrained")
    efficiency.plot(charges, curve("plant.EER"))
    efficiency.set_ylabel("EER (W/W)")
    capacity.plot(charges, curve("evaporator.duty", 1e-3))
    capacity.set_ylabel("Cooling (kW)")
    states.plot(charges, curve("suction.superheat"), label="Superheat")
    states.plot(charges, curve("liquid.subcooling"), "--", label="Subcooling")
    states.set_ylabel("K")
    floods = next(charge for charge, result in zip(charges, results, strict=True) if "suction.x" in result)
    for axes in figure.axes:
        axes.axvspan(floods, charges[-1], color="0.92", label="Liquid in the suction", zorder=0)
        axes.set(xlabel="Charge (kg)", xlim=(charges[0], charges[-1]))
        axes.spines[["top", "right"]].set_visible(False)
    states.legend(frameon=True, framealpha=1, edgecolor="none")
    figure.savefig(Path(__file__).parents[1] / "images" / "air-conditioner-charge.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
