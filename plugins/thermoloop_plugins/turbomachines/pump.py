from collections.abc import Iterable

import attrs

from thermoloop import (
    Component,
    Curve,
    Equal,
    Hint,
    InputError,
    Stream,
    check,
    curve,
    equation,
    output,
    port_in,
    port_out,
    variable,
)
from thermoloop_plugins.toolkit import GRAVITY, part_load
from thermoloop_plugins.turbomachines import affinity


@attrs.frozen(kw_only=True)
class Pump(Component):
    """Raises the pressure of a liquid, adiabatically.

    Give `head_curve`, or one point of it as `head_rated` and `volume_flow_rated`, to tie its head to its flow and
    `speed`.
    """

    inlet: Stream = port_in()
    outlet: Stream = port_out(pressure="higher")
    eta_s: float = variable("1", "Isentropic efficiency", bounds=(0, 1), positive=True, typical=(0.7, 0.15))
    power: float = variable("W", "Shaft power", bounds=(0, None), energy="in")
    eta_motor: float = variable("1", "Motor efficiency", default=1, bounds=(0, 1), positive=True)
    speed: float = affinity.speed()
    head_curve: Curve | None = curve("Head against volume flow, at a speed of 1", x="m3/s", y="m")
    efficiency_curve: Curve | None = curve("eta_s against volume flow, at a speed of 1", x="m3/s", y="1")
    load_curve: Curve | None = part_load.load_curve()
    eta_s_rated: float = part_load.rated_efficiency()
    volume_flow_rated: float = affinity.rated_volume_flow()
    m_rated: float = variable(
        "kg/s", "Flow at a load of 1, in place of volume_flow_rated", positive=True, optional=True
    )
    pressure_ratio = part_load.pressure_ratio(1, None)

    @equation
    def efficiency(self) -> Equal:
        h = self.inlet.h
        return self.outlet.h, h + (self.inlet.isentropic_h(self.outlet.p) - h) / self.eta_s

    @equation
    def head_on_curve(self) -> list[Equal]:
        if self.head_curve is None:
            return []
        return [self.outlet_for_head(self.speed**2 * self.head_curve(self._similar_flow()))]

    @equation
    def efficiency_on_curve(self) -> list[Equal]:
        if self.efficiency_curve is not None:
            return [(self.eta_s, part_load.efficiency(self, self.efficiency_curve, self._similar_flow()))]
        return [] if self.load_curve is None else [(self.eta_s, part_load.efficiency(self, self.load_curve, self.load))]

    def _similar_flow(self) -> float:
        return affinity.at_full_speed(self.inlet.volume_flow, self.speed)

    @output("1", "Flow over the rated flow, and over the speed", bounds=(0, None))
    def load(self) -> float:
        if hasattr(self, "m_rated"):
            return affinity.at_full_speed(self.inlet.m, self.speed) / self.m_rated
        return self._similar_flow() / self.volume_flow_rated

    @output("delta_Pa", "Pressure rise", bounds=(0, None))
    def dp(self) -> float:
        return self.outlet.p - self.inlet.p

    @output("m", "Pressure rise, as a height of the liquid at the inlet", bounds=(0, None))
    def head(self) -> float:
        return self.dp / (GRAVITY * self.inlet.rho)

    @head.when_given
    def outlet_for_head(self, head: float) -> Equal:
        return self.outlet.p, self.inlet.p + GRAVITY * self.inlet.rho * head

    @output(
        "m",
        "Head at volume_flow_rated and a speed of 1",
        positive=True,
        typical=(None, 0.2),
        needs=["volume_flow_rated"],
    )
    def head_rated(self) -> float:
        return self.head / self._head_share()

    @head_rated.when_given
    def head_on_parabola(self, rated: float) -> Equal:
        return self.outlet_for_head(rated * self._head_share())

    def _head_share(self) -> float:
        return affinity.parabola(self.inlet.volume_flow / self.volume_flow_rated, self.speed)

    @output("W", "Motor input; its loss goes to the surroundings", bounds=(0, None), role="electricity")
    def electric_power(self) -> float:
        return self.power / self.eta_motor

    @check
    def on_its_curves(self) -> list[str] | str | None:
        if self.load_curve is not None:
            if self.efficiency_curve is not None:
                raise InputError("give efficiency_curve or load_curve, not both")
            if not (hasattr(self, "volume_flow_rated") or hasattr(self, "m_rated")):
                raise InputError("load_curve needs volume_flow_rated or m_rated")
        if self.head_curve is None and self.efficiency_curve is None:
            if self.speed != 1 and self.load_curve is None and not hasattr(self, "volume_flow_rated"):
                raise InputError("speed acts through a curve; give head_curve, or head_rated and volume_flow_rated")
            return part_load.review_load_curve(self)
        said = affinity.beyond_curves((self.head_curve, self.efficiency_curve), self.inlet.volume_flow, self.speed)
        by_load = None if self.efficiency_curve else part_load.review_load_curve(self)
        return [*said, by_load] if by_load else said

    @check
    def liquid_suction(self) -> str | None:
        inlet, fluid = self.inlet, self.inlet.fluid
        if fluid.boils_at(inlet.p) and inlet.state.phase != "liquid" and inlet.quality > 1e-6:
            return f"vapour at the inlet: {min(inlet.quality, 1):.1%} of the flow"
        return None

    def hints(self) -> Iterable[Hint]:
        yield Hint(self.outlet, "h", lambda: self.inlet.isentropic_h(self.outlet.p))
        yield Hint(self.inlet, "subcooling", lambda: 2.0, rough=True)
