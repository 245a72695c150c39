"""Draws docs/images/transcritical-co2.svg."""

from pathlib import Path

import thermoloop as tl

if __name__ == "__main__":
    flowsheet = tl.figures(tl.load("transcritical-co2").solve())["flowsheet"]
    flowsheet.save(Path(__file__).parents[1] / "images" / "transcritical-co2.svg")
