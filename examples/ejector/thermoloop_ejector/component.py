from collections.abc import Iterable

import attrs

import thermoloop as tl


@attrs.frozen(kw_only=True)
class Ejector(tl.Component):
    """Lifts a suction stream with the expansion work of a motive stream."""

    motive: tl.Stream = tl.port_in()
    suction: tl.Stream = tl.port_in()
    outlet: tl.Stream = tl.port_out(pressure="lower")
    efficiency: float = tl.variable("1", "Work recovered over the most that could be", bounds=(0, 1))

    @tl.equation
    def work_recovery(self) -> tl.Equal:
        motive, suction, p = self.motive, self.suction, self.outlet.p
        recovered = suction.m * (suction.isentropic_h(p) - suction.h)
        available = motive.m * (motive.h - motive.isentropic_h(p))
        return recovered, self.efficiency * available

    @tl.output("1", "Suction flow over motive flow")
    def entrainment(self) -> float:
        return self.suction.m / self.motive.m

    @tl.output("delta_Pa", "Outlet pressure less suction pressure")
    def lift(self) -> float:
        return self.outlet.p - self.suction.p

    @tl.check
    def plausible(self) -> str | None:
        return "an efficiency above 0.4 is optimistic" if self.efficiency > 0.4 else None

    def hints(self) -> Iterable[tl.Hint]:
        yield tl.Hint(self.outlet, "p", lambda: 1.1 * self.suction.p)
