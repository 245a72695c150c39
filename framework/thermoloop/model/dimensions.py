"""Infers the unit of an expression from the units of its variables."""

import re
from collections import defaultdict
from collections.abc import Callable

from thermoloop.model.expression import Node

_DERIVED = {
    "W": {"kg": 1, "m": 2, "s": -3},
    "J": {"kg": 1, "m": 2, "s": -2},
    "N": {"kg": 1, "m": 1, "s": -2},
    "Pa": {"kg": 1, "m": -1, "s": -2},
}
_FAMILIAR = (
    "1", "W", "J", "delta_Pa", "delta_K", "J/kg", "J/(kg K)", "W/K", "W/m", "W/m2", "W/(m2 K)", "W/(m K)", "K/W",
    "kg/J",
)  # fmt: skip
Powers = frozenset[tuple[str, float]]


def unit_of(node: Node, unit_of_variable: Callable[[str], str]) -> str:
    """The SI unit, or "1" for a pure number and where the expression mixes dimensions."""
    if node.kind == "name":
        return unit_of_variable(str(node.value))
    units = [unit_of(part, unit_of_variable) for part in node.parts]
    if node.kind in ("sum", "abs", "min", "max"):
        unit = next((unit for unit in units if unit != "1"), "1")
        level = unit.removeprefix("delta_")
        if node.kind != "sum" or level not in ("K", "Pa"):
            return unit
        levels = sum(-1 if minus else 1 for u, minus in zip(units, node.inverse, strict=True) if u == level)
        return level if levels else f"delta_{level}"
    if node.kind == "product":
        if [unit for unit in units if unit != "1"] in (["K"], ["Pa"]) and units[0] != "1":
            return units[0]
        return _combined(units, [-1 if inverse else 1 for inverse in node.inverse])
    if node.kind == "sqrt":
        return _combined(units, [0.5])
    if node.kind == "power" and node.parts[1].kind == "number":
        return _combined(units[:1], [float(node.parts[1].value)])
    return "1"


def _powers(units: list[str], exponents: list[float]) -> Powers:
    total: dict[str, float] = defaultdict(float)
    for unit, exponent in zip(units, exponents, strict=True):
        above, _, below = unit.replace("delta_", "").partition("/")
        for text, sign in ((above, exponent), (below, -exponent)):
            for symbol, power in re.findall(r"([A-Za-z]+)(\d*)", text):
                for base, count in _DERIVED.get(symbol, {symbol: 1}).items():
                    total[base] += sign * count * int(power or 1)
    return frozenset((base, power) for base, power in total.items() if power)


def _combined(units: list[str], exponents: list[float]) -> str:
    powers = _powers(units, exponents)
    if any(power % 1 for _, power in powers):
        return "1"
    for unit in _FAMILIAR:
        if _powers([unit], [1]) == powers:
            return unit
    above, below = (
        [f"{base}{sign * power:g}".removesuffix("1") for base, power in sorted(powers) if sign * power > 0]
        for sign in (1, -1)
    )
    top = " ".join(above) or "1"
    return top if not below else f"{top}/{below[0]}" if len(below) == 1 else f"{top}/({' '.join(below)})"
