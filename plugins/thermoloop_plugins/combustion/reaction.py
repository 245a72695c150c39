"""Complete combustion, with no dissociation."""

from collections import defaultdict
from collections.abc import Mapping

from thermoloop import SPECIES

# For each element, the gas that it ends up in and the moles of that gas per mole of atoms.
_FATE = {
    "C": ("CO2", 1.0),
    "H": ("H2O", 0.5),
    "S": ("SO2", 1.0),
    "N": ("N2", 0.5),
    "Ar": ("Ar", 1.0),
    "He": ("He", 1.0),
}


def burnt(masses: Mapping[str, float]) -> dict[str, float]:
    """Kilograms of each product from these kilograms of species. O2 is negative where it is lacking."""
    products: dict[str, float] = defaultdict(float)
    for name, mass in masses.items():
        moles = mass / SPECIES[name].molar_mass
        for element, count in SPECIES[name].atoms.items():
            if element != "O":
                gas, share = _FATE[element]
                products[gas] += moles * count * share * SPECIES[gas].molar_mass
    products["O2"] = sum(masses.values()) - sum(products.values())
    return products
