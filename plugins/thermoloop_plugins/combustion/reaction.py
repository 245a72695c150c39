"""Complete combustion, with no dissociation. Products are kilograms by gas; O2 is negative where it is lacking."""

from collections import defaultdict
from collections.abc import Mapping

from thermoloop import ATOMIC_MASS, SPECIES

#: Latent heat of water at 25 degC in J/kg, by which the two heating values differ.
LATENT_HEAT = 2.4417e6
# For each element, the gas that it ends up in and the moles of that gas per mole of atoms.
_FATE = {
    "C": ("CO2", 1.0),
    "H": ("H2O", 0.5),
    "S": ("SO2", 1.0),
    "N": ("N2", 0.5),
    "Ar": ("Ar", 1.0),
    "He": ("He", 1.0),
}
_MOLAR_MASS = {name: species.molar_mass for name, species in SPECIES.items()}
_ELEMENT_SHARES = {
    name: {element: count * ATOMIC_MASS[element] / _MOLAR_MASS[name] for element, count in species.atoms.items()}
    for name, species in SPECIES.items()
}


def elements(gases: Mapping[str, float]) -> dict[str, float]:
    """Kilograms of each element in these kilograms of gases."""
    found: dict[str, float] = defaultdict(float)
    for name, mass in gases.items():
        for element, share in _ELEMENT_SHARES[name].items():
            found[element] += mass * share
    return dict(found)


def burnt(masses: Mapping[str, float]) -> dict[str, float]:
    """The products of these kilograms of elements."""
    products = {}
    for element, mass in masses.items():
        if element != "O":
            gas, moles = _FATE[element]
            products[gas] = mass / ATOMIC_MASS[element] * moles * _MOLAR_MASS[gas]
    products["O2"] = sum(masses.values()) - sum(products.values())
    return products


def moles(gases: Mapping[str, float], *, dry: bool = False) -> dict[str, float]:
    return {name: mass / _MOLAR_MASS[name] for name, mass in gases.items() if not (dry and name == "H2O")}
