"""Fuels by name, and what a kilogram of any fluid brings to a flame."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from thermoloop import Composition, Fluid, FluidError, InputError, fluid
from thermoloop_plugins.combustion.liquid_fuel import LiquidFuel
from thermoloop_plugins.combustion.reaction import LATENT_HEAT, burnt, elements

# Typical values, not assays. The used oil's heating value and density are those that Lamlerd (2023) quotes.
LIQUIDS: dict[str, dict[str, Any]] = {
    "used oil": {"analysis": {"C": 0.86, "H": 0.14}, "HHV": 10_596 * 4186.8, "density": 880.0},
    "diesel": {"analysis": {"C": 0.865, "H": 0.135}, "LHV": 42.8e6, "density": 840.0},
}
#: By mole.
GASES = {
    "lpg": {"C3H8": 0.7, "C4H10": 0.3},
    "biogas": {"CH4": 0.6, "CO2": 0.4},
    "natural gas": {"CH4": 0.93, "C2H6": 0.035, "C3H8": 0.01, "N2": 0.015, "CO2": 0.01},
}
_ALIASES = {"waste oil": "used oil", "usedoil": "used oil", "naturalgas": "natural gas"}


def fuel(spec: str | Mapping[str, Any]) -> Fluid | None:
    """The fuel of this name or table, or None if it describes some other fluid."""
    if not isinstance(spec, str):
        return LiquidFuel(spec) if spec.get("kind") == "liquid_fuel" else None
    name = re.sub(r"[\s_-]+", " ", spec.strip()).casefold()
    name = _ALIASES.get(name, name)
    if name in LIQUIDS:
        return LiquidFuel(LIQUIDS[name], name)
    return fluid({"kind": "gas", "mole": GASES[name]}) if name in GASES else None


@lru_cache(maxsize=256)
def products(reactant: Fluid, z: Composition) -> Mapping[str, float]:
    """What one kilogram of the flow `m` burns to, by itself."""
    if isinstance(reactant, LiquidFuel):
        return reactant.products
    try:
        return burnt(elements(reactant.species(z)))
    except FluidError:
        raise InputError(
            f"{reactant.name} cannot enter a burner, since its make-up is not known: give a gas by its species, "
            'as { kind = "gas", mole = { ... } }, or a liquid as { kind = "liquid_fuel", ... }'
        ) from None


def higher_heating_value(reactant: Fluid, z: Composition) -> float:
    """With the water that it forms condensed. Water that enters as vapour stays so."""
    vapour = 0.0 if isinstance(reactant, LiquidFuel) else reactant.species(z).get("H2O", 0.0)
    return reactant.heating_value(z) + LATENT_HEAT * (products(reactant, z).get("H2O", 0.0) - vapour)


def ash_share(reactant: Fluid) -> float:
    return reactant.ash if isinstance(reactant, LiquidFuel) else 0.0
