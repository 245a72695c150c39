from collections.abc import Iterable
from typing import Any

import attrs

from thermoloop import (
    Component,
    Curve,
    Equal,
    Hint,
    InputError,
    Size,
    Stream,
    check,
    equation,
    output,
    port_in,
    port_out,
    variable,
    worded,
)
from thermoloop_plugins.toolkit import part_load

#: About where even an ester oil decomposes.
T_OIL_FAILS = 473.15
#: A vapour that condenses only below this is a permanent gas, whose compressor may well be free of oil.
_T_CRYOGENIC = 190.0


def discharge_limit() -> Any:
    """Declares a compressor's `T_discharge_max`, for `hot_discharge`."""
    description = "A hotter discharge gets a warning; without it, one of a refrigerant above 200 degC"
    return variable("K", description, positive=True, optional=True)


@attrs.frozen(kw_only=True)
class Compressor(Component):
    """Compresses a vapour adiabatically. Give `eta_vol` and `swept_volume_rate` to fix its flow.

    It then draws `capacity` times that, and is stopped at 0.
    """

    inlet: Stream = port_in()
    outlet: Stream = port_out(pressure="higher")
    eta_s: float = variable("1", "Isentropic efficiency", bounds=(0, 1), positive=True, typical=(0.7, 0.1))
    eta_vol: float = variable(
        "1", "Volumetric efficiency", bounds=(0, 1.1), positive=True, guess=0.7, typical=(0.85, 0.1)
    )
    swept_volume_rate: float = variable("m3/s", "Displacement per second", bounds=(0, None))
    power: float = variable("W", "Shaft power", bounds=(0, None), energy="in", role="compression")
    eta_motor: float = variable("1", "Motor efficiency", default=1, bounds=(0, 1), positive=True)
    capacity: float = part_load.capacity()
    load_curve: Curve | None = part_load.load_curve()
    eta_s_rated: float = part_load.rated_efficiency()
    m_rated: float = variable("kg/s", "Flow at a load of 1", positive=True, optional=True)
    T_discharge_max: float = discharge_limit()
    pressure_ratio = part_load.pressure_ratio(1, None)

    @equation
    def efficiency(self) -> Equal:
        h = self.inlet.h
        return self.outlet.h, h + (self.inlet.isentropic_h(self.outlet.p) - h) / self.eta_s

    @equation
    def displacement(self) -> Equal:
        return self.inlet.mass_flow, self.capacity * self.eta_vol * self.swept_volume_rate * self.inlet.rho

    @equation
    def efficiency_at_load(self) -> list[Equal]:
        return [] if self.load_curve is None else [(self.eta_s, part_load.efficiency(self, self.load_curve, self.load))]

    @output("1", "Flow over m_rated; without that, the capacity", bounds=(0, None))
    def load(self) -> float:
        return self.inlet.m / self.m_rated if hasattr(self, "m_rated") else self.capacity

    @output("W", "Motor input; its loss goes to the surroundings", bounds=(0, None), role="electricity")
    def electric_power(self) -> float:
        return self.power / self.eta_motor

    @check
    def capacity_applies(self) -> str | None:
        if self.capacity == 1:
            return None
        if not (hasattr(self, "eta_vol") and hasattr(self, "swept_volume_rate")):
            raise InputError("capacity is a share of the displacement; give eta_vol and swept_volume_rate too")
        return part_load.beyond_capacity(self.capacity)

    @check
    def on_its_curve(self) -> str | None:
        return part_load.review_load_curve(self)

    @check
    def dry_suction(self) -> str | None:
        # The flow is read last, so that a sweep which leaves the suction state alone is spared this.
        return warning if (warning := liquid_at_inlet(self.inlet)) and self.inlet.m else None

    @check
    def dry_discharge(self) -> str | None:
        return liquid_at_outlet(self.outlet) if self.inlet.m else None

    @check
    def cool_discharge(self) -> str | None:
        return _spoils_oil(self) if self.inlet.m else None

    @check
    def discharge_within_limit(self) -> str | None:
        # Apart from the above, and with the flow read last, so that a sweep is spared it where no limit is given.
        return warning if (warning := _above_limit(self)) and self.inlet.m else None

    @check
    def draws_what_it_sweeps(self) -> str | None:
        if getattr(self, "eta_vol", 0.0) <= 1 + 1e-6:
            return None
        return f"eta_vol is {self.eta_vol:.4g}; only a fast scroll or screw draws a little more than it sweeps"

    def sizes(self) -> Iterable[Size]:
        if not self.inlet.m:
            return
        # Only their product matters, so a design that fixes neither is built to sweep just what it draws.
        assumed = {} if hasattr(self, "eta_vol") else {"eta_vol": 1.0}
        for name in ("swept_volume_rate", "eta_vol"):
            yield Size(name, "flow", replaces=["pressure_ratio"], assumed=assumed)

    def hints(self) -> Iterable[Hint]:
        yield Hint(self.outlet, "h", lambda: self.inlet.isentropic_h(self.outlet.p))
        yield Hint(self.inlet, "m", lambda: self.capacity * self.eta_vol * self.swept_volume_rate * self.inlet.rho)
        yield Hint(self.inlet, "superheat", lambda: 5.0, rough=True)


def liquid_at_inlet(inlet: Stream) -> str | None:
    """A warning if a machine that is built for vapour draws liquid."""
    if inlet.fluid.is_liquid:
        return "it draws a liquid"
    if inlet.fluid.boils_at(inlet.p) and inlet.quality < 1 - 1e-4:
        return f"liquid at the inlet: {min(1 - inlet.quality, 1):.1%} of the flow"
    return None


def liquid_at_outlet(outlet: Stream) -> str | None:
    """A warning if compression ends in the dome, as it can from dry suction with pentane or R1233zd(E)."""
    if outlet.fluid.boils_at(outlet.p) and outlet.quality < 1 - 1e-4:
        return f"liquid at the outlet: {min(1 - outlet.quality, 1):.1%} of the flow; it needs more suction superheat"
    return None


def hot_discharge(machine: Any) -> str | None:
    """A warning if the `outlet` is above `T_discharge_max`, or without that, if a refrigerant would spoil the oil."""
    return _above_limit(machine) or _spoils_oil(machine)


def _above_limit(machine: Any) -> str | None:
    if (limit := getattr(machine, "T_discharge_max", None)) is None or not machine.outlet.is_hotter_than(limit + 1e-6):
        return None
    return f"its discharge of {worded(machine.outlet.T, 'K')} is above T_discharge_max, {worded(limit, 'K')}"


def _spoils_oil(machine: Any) -> str | None:
    outlet = machine.outlet
    if (
        outlet.is_hotter_than(T_OIL_FAILS)
        and not hasattr(machine, "T_discharge_max")
        and _is_refrigerant(machine.inlet)
    ):
        return (
            f"its discharge of {worded(outlet.T, 'K')} is beyond the {worded(T_OIL_FAILS, 'K')} that oil stands; "
            "cool it, compress in stages, or give T_discharge_max"
        )
    return None


def _is_refrigerant(inlet: Stream) -> bool:
    """Not air, nor steam."""
    return inlet.fluid.boils_at(inlet.p) and inlet.fluid.T_triple < 273 and inlet.T_dew > _T_CRYOGENIC
