from collections.abc import Iterable, Mapping

import attrs

from thermoloop import (
    Component,
    Equal,
    Fluid,
    GasMixture,
    Hint,
    InputError,
    Stream,
    equation,
    port_in,
    port_out,
    variable,
)
from thermoloop_plugins.combustion.reaction import burnt


@attrs.frozen(kw_only=True)
class Burner(Component):
    """Burns a fuel completely in air, at one pressure, with no dissociation."""

    air: Stream = port_in()
    fuel: Stream = port_in()
    outlet: Stream = port_out()
    air_ratio: float = variable("1", "Air over stoichiometric air", bounds=(1, None), guess=1.5)
    duty: float = variable("W", "Fuel flow times lower heating value", bounds=(0, None))
    loss_fraction: float = variable("1", "Share of the duty lost from the casing", default=0, bounds=(0, 1))
    heat_loss: float = variable("W", "Heat lost from the casing", heat="out")

    @classmethod
    def outlet_fluid(cls, inlets: Mapping[str, Fluid]) -> Fluid:
        products = (burnt(fluid.species((1.0,) * len(fluid.composition))) for fluid in inlets.values())
        return GasMixture({name for masses in products for name in masses})

    @equation
    def one_pressure(self) -> list[Equal]:
        return [(self.air.p, self.outlet.p), (self.fuel.p, self.outlet.p)]

    @equation
    def air_supply(self) -> Equal:
        return self.air.m, self.air_ratio * self.fuel.m * self._stoichiometric_air()

    @equation
    def products(self) -> list[Equal]:
        air_per_fuel = self.air_ratio * self._stoichiometric_air()
        from_air, from_fuel = _products(self.air), _products(self.fuel)
        total = air_per_fuel * sum(from_air.values()) + sum(from_fuel.values())
        shares = self.outlet.fluid.species(self.outlet.z)
        return [(w, (air_per_fuel * from_air[name] + from_fuel[name]) / total) for name, w in shares.items()]

    @equation
    def firing_rate(self) -> Equal:
        return self.duty, self.fuel.m * self.fuel.fluid.heating_value(self.fuel.z)

    @equation
    def casing(self) -> Equal:
        return self.heat_loss, self.loss_fraction * self.duty

    def _stoichiometric_air(self) -> float:
        supply, demand = _products(self.air)["O2"], -_products(self.fuel)["O2"]
        if supply <= 0 or demand <= 0:
            raise InputError("the air holds no oxygen" if supply <= 0 else "the fuel holds nothing that burns")
        return demand / supply

    def hints(self) -> Iterable[Hint]:
        yield Hint(self.outlet, "T", lambda: 1500.0, rough=True)
        yield Hint(self.fuel, "m", lambda: self.air.m / (self.air_ratio * self._stoichiometric_air()))
        yield Hint(self.air, "m", lambda: self.fuel.m * self.air_ratio * self._stoichiometric_air())


def _products(stream: Stream) -> dict[str, float]:
    return burnt(stream.fluid.species(stream.z))
