from typing import ClassVar

import attrs

from thermoloop import Equal, Undetermined, equation, initial, output, rate, state, variable
from thermoloop_plugins.ice.blocks import can_model
from thermoloop_plugins.ice.blocks.brine_wall import BrineWall
from thermoloop_plugins.ice.blocks.section import Array
from thermoloop_plugins.ice.water import ICE, T_FREEZE


@attrs.frozen(kw_only=True)
class CansInBrine(BrineWall):
    """What one can and a tank of them share."""

    _least_lag: ClassVar[float] = can_model.LEAST_LAG

    width: float = variable("m", "One inside side of a can's section", default=0.27, positive=True)
    length: float = variable("m", "The other inside side", default=0.55, positive=True)
    height: float = variable("m", "Height of the block", default=1.1, positive=True)
    T_water: float = variable("K", "Temperature of the fill", default=T_FREEZE, bounds=(T_FREEZE, 373.15))
    h_water: float = variable(
        "W/(m2 K)", "Film coefficient of the unfrozen core", default=200, positive=True, typical=(None, 0.5)
    )
    progress: Array = state("1", "The states of each can", array=True, scale=0.1)

    @rate("progress")
    def freezing(self) -> Array:
        return self._motion.rates

    @output("1", "Frozen share of the block; in a tank, of the oldest")
    def frozen_fraction(self) -> float:
        return float(self._frozen[-1])

    @output("K", "Mean temperature of that block's ice")
    def T_ice(self) -> float:
        if not self.frozen_fraction:
            raise Undetermined
        cold = float(self.progress[can_model.ICE_COLD, -1]) * self.latent_heat / self.ice_cp
        return T_FREEZE - cold / self.frozen_fraction

    @output("kg", "Mass of a whole block")
    def block_mass(self) -> float:
        return self._can.mass

    @output("K", "Temperature of the ice front")
    def T_front(self) -> float:
        return T_FREEZE

    @property
    def _can(self) -> can_model.Can:
        return can_model.Can(
            self.width,
            self.length,
            self.height,
            self._resistance,
            self.wall_thickness * self.wall_density * self.wall_cp,
            self.ice_conductivity,
            self.ice_density,
            self.ice_cp,
            self.latent_heat,
            self.h_water,
            self._least_lag,
        )

    @property
    def _motion(self) -> can_model.Motion:
        return can_model.motion(self._can, self.T_brine, self.progress)

    @property
    def _frozen(self) -> Array:
        return can_model.frozen_fractions(self._can, self.progress)


@attrs.frozen(kw_only=True)
class IceCan(CansInBrine):
    """A rectangular can of water that freezes inwards from its four sides, in two dimensions.

    Its top and bottom are adiabatic. The wall resists the flow of heat, and gives its own heat to the brine.
    Once the core has closed, the block goes on cooling to the temperature of the brine.
    """

    duty: float = variable("W", "Heat given to the brine", heat="out", at="T_brine")
    latent_duty: float = variable("W", "Heat of the water that freezes", heat="in", at="T_front")
    sensible_duty: float = variable("W", "Heat from cooling water, ice and wall", heat="in", at="T_front")

    @equation
    def heat_flows(self) -> list[Equal]:
        motion = self._motion
        return [(self.duty, motion.duty), (self.latent_duty, motion.ice_rate * self.latent_heat)]

    @equation
    def energy_balance(self) -> Equal:
        return self.duty, self.latent_duty + self.sensible_duty

    @initial("progress")
    def just_filled(self) -> Array:
        return can_model.filled(self._can, self.T_water)

    @output("kg", "Ice in the can")
    def ice_mass(self) -> float:
        return self.frozen_fraction * self.block_mass

    @output("kg/s", "Rate of making ice", role=ICE)
    def ice_rate(self) -> float:
        return self.latent_duty / self.latent_heat

    @output("J", "Heat given to the brine so far")
    def heat_removed(self) -> float:
        can = self._can
        now, at_first = (can_model.heat_removed(can, states)[0] for states in (self.progress, self.just_filled()))
        return float(now - at_first)
