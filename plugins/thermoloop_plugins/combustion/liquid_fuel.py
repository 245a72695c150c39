"""A liquid fuel, described by its ultimate analysis and a heating value."""

import math
from collections.abc import Mapping
from typing import Any

from thermoloop import Composition, Fluid, FluidError, InputError, State, Transport, fractions, to_si, worded
from thermoloop_plugins.combustion.reaction import LATENT_HEAT, burnt, elements

T_STANDARD, P_STANDARD = 298.15, 101325.0
USUAL_CP, USUAL_CONDUCTIVITY = 1900.0, 0.13
_UNITS = {
    "LHV": "J/kg", "HHV": "J/kg", "density": "kg/m3", "cp": "J/(kg K)", "viscosity": "Pa s", "conductivity": "W/(m K)",
}  # fmt: skip
# Wide enough for any liquid fuel, and narrow enough to catch MJ/kg or g/cm3 typed as a bare number.
_PLAUSIBLE = {"LHV": (1e6, 1.5e8), "HHV": (1e6, 1.5e8), "density": (50.0, 3000.0), "cp": (100.0, 2e4)}
_CONSTITUENTS = {
    "c": "C", "carbon": "C", "h": "H", "hydrogen": "H", "o": "O", "oxygen": "O", "n": "N", "nitrogen": "N",
    "s": "S", "sulphur": "S", "sulfur": "S", "h2o": "water", "water": "water", "moisture": "water", "ash": "ash",
}  # fmt: skip


class LiquidFuel(Fluid):
    """A liquid of constant density and specific heat. Enthalpy and entropy are zero at 25 degC and one atmosphere.

    The analysis and the heating value are both of the fuel as fired, its water and ash included.
    """

    is_liquid = True

    def __init__(self, table: Mapping[str, Any], name: str = "") -> None:
        numbers = _numbers(table)
        self.analysis = fractions(table["analysis"], "the analysis of a liquid fuel", _constituent)
        masses = elements({"H2O": self.analysis["water"]} if "water" in self.analysis else {})
        for element, share in self.analysis.items():
            if element not in ("water", "ash"):
                masses[element] = masses.get(element, 0.0) + share
        #: What one kilogram burns to.
        self.products = burnt(masses)
        self.ash = self.analysis.get("ash", 0.0)
        self.LHV = numbers.get("LHV") or numbers["HHV"] - LATENT_HEAT * self.products.get("H2O", 0.0)
        if self.LHV <= 0:
            raise InputError("a liquid fuel's HHV must be more than the latent heat of the water that it gives")
        self.density, self._cp = numbers["density"], numbers.get("cp", USUAL_CP)
        self._viscosity, self._conductivity = numbers.get("viscosity"), numbers.get("conductivity", USUAL_CONDUCTIVITY)
        shares = ", ".join(f"{part} {100 * share:.4g} %" for part, share in sorted(self.analysis.items()))
        self.name = name or f"liquid fuel ({shares}; LHV {self.LHV / 1e6:.5g} MJ/kg; {self.density:g} kg/m3)"

    def at_pT(self, p: float, T: float, z: Composition = ()) -> State:
        if not (p > 0 and T > 0):
            raise FluidError(f"{self.name} has no state at {worded(p, 'Pa')} and {worded(T, 'K')}")
        h = self._cp * (T - T_STANDARD) + (p - P_STANDARD) / self.density
        return State(self, p, h, T, self._cp * math.log(T / T_STANDARD), self.density)

    def at_ph(self, p: float, h: float, z: Composition = ()) -> State:
        state = self.at_pT(p, T_STANDARD + (h - (p - P_STANDARD) / self.density) / self._cp)
        state.h = h
        return state

    def at_ps(self, p: float, s: float, z: Composition = ()) -> State:
        return self.at_pT(p, T_STANDARD * math.exp(s / self._cp))

    def cp(self, state: State) -> float:
        return self._cp

    def transport(self, state: State) -> Transport:
        if self._viscosity is None:
            raise FluidError(f"{self.name} has no transport properties: give it as a liquid_fuel with a viscosity")
        return Transport(self._viscosity, self._conductivity)

    def heating_value(self, z: Composition = ()) -> float:
        return self.LHV

    def h_standard(self, z: Composition = ()) -> float:
        return 0.0


def _constituent(typed: str) -> str:
    if typed.strip().casefold() not in _CONSTITUENTS:
        raise InputError(f"the analysis of a liquid fuel holds C, H, O, N, S, water and ash, not '{typed}'")
    return _CONSTITUENTS[typed.strip().casefold()]


def _numbers(table: Mapping[str, Any]) -> dict[str, float]:
    if stray := [key for key in table if key not in ("kind", "analysis", *_UNITS)]:
        raise InputError(f"a liquid fuel has no '{stray[0]}'. It takes: analysis, {', '.join(_UNITS)}")
    if lacking := [key for key in ("analysis", "density") if key not in table]:
        raise InputError(f"a liquid fuel needs its {' and '.join(lacking)}")
    if ("LHV" in table) == ("HHV" in table):
        raise InputError("a liquid fuel needs one heating value: LHV or HHV")
    numbers = {}
    for key, unit in _UNITS.items():
        if key in table:
            try:
                value = numbers[key] = to_si(table[key], unit)
            except InputError as error:
                raise InputError(f"the {key} of a liquid fuel: {error}") from None
            low, high = _PLAUSIBLE.get(key, (0.0, math.inf))
            if not low < value < high:
                must_be = f"between {low:g} and {high:g} {unit}; bare numbers are SI" if low else "above 0"
                raise InputError(f"the {key} of a liquid fuel is {value:g} {unit}, but must be {must_be}")
    return numbers
