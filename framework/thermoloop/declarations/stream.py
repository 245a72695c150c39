"""A stream as equations see it: a flow `m` in the state (`p`, `h`), with everything else derived."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from thermoloop.declarations.declare import Variable
from thermoloop.errors import FluidError
from thermoloop.fluids.base import Composition, Fluid, Quantity, Saturation, Shortcut, State
from thermoloop.units import bar, celsius

# A state this near to the dome, as a share of the latent heat, counts as on its edge.
EDGE = 1e-7
# So does a result this near, which is as far as rounded values put it off. In between, x, superheat and subcooling
# run on past their limits, since an equation that asks for the limit would stop anywhere on a flat stretch.
ROUNDED_EDGE = 1e-4


def _of_state(name: str) -> Any:
    return property(attrgetter(f"state.{name}"))  # which spares a call in Python


class Stream:
    """Reading a property that has no meaning at the stream's state raises FluidError."""

    __slots__ = ("_flashes", "_isentrope", "_state", "fluid", "h", "m", "name", "p")
    m: float
    p: float
    h: float
    #: The composition, in the order of `fluid.composition`.
    z: Composition = ()

    def __init__(self, name: str, fluid: Fluid) -> None:
        self.name = name
        self.fluid = fluid
        self._flashes = fluid._follower()
        self._state: State | None = None
        self._isentrope: tuple[State | None, float, float] = (None, 0.0, 0.0)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> float:
            """The fluid's own variables, such as `W` or `w_CO2`."""

    @property
    def state(self) -> State:
        p, h, state = self.p, self.h, self._state
        if state is None or state.h != h or state.p != p:
            state = self._state = self._flashes.at_ph(p, h, ())
        return state

    T: float = _of_state("T")
    s: float = _of_state("s")
    rho: float = _of_state("rho")

    @property
    def mass_flow(self) -> float:
        """The whole flow. It is `m`, except where that counts only dry air."""
        return self.m * (1 + sum(self.z)) if self.fluid.dry_basis else self.m

    @property
    def volume_flow(self) -> float:
        return self.mass_flow / self.state.rho

    @property
    def saturation(self) -> Saturation:
        return self.fluid.saturation(self.p)

    @property
    def T_dew(self) -> float:
        return self.fluid.saturation(self.p).vapour.T

    @property
    def T_bubble(self) -> float:
        return self.fluid.saturation(self.p).liquid.T

    @property
    def quality(self) -> float:
        """The share of the latent heat taken up: below 0 when subcooled, above 1 when superheated."""
        h, (liquid, vapour) = self.h, self.fluid.saturation(self.p)
        return (h - liquid.h) / (vapour.h - liquid.h)

    @property
    def x(self) -> float:
        quality = self.quality
        if not -ROUNDED_EDGE <= quality <= 1 + ROUNDED_EDGE:
            raise FluidError(f"{self.name} is not two-phase")
        if not -EDGE <= quality <= 1 + EDGE:
            return quality
        return 0.0 if quality < EDGE else 1.0 if quality > 1 - EDGE else self.state.x or 0.0

    @property
    def superheat(self) -> float:
        if (quality := self.quality) < 1 - EDGE:
            if quality < 1 - ROUNDED_EDGE:
                raise FluidError(f"{self.name} is not superheated")
            return (self.h - self.saturation.vapour.h) / self.saturation.vapour.cp
        return max(self.T - self.T_dew, 0.0)

    @property
    def subcooling(self) -> float:
        if (quality := self.quality) > EDGE:
            if quality > ROUNDED_EDGE:
                raise FluidError(f"{self.name} is not subcooled")
            return (self.saturation.liquid.h - self.h) / self.saturation.liquid.cp
        return max(self.T_bubble - self.T, 0.0)

    def is_hotter_than(self, T: float) -> bool:
        """Quicker than reading its temperature where the answer is a clear no, as it mostly is in a check."""
        return not self.fluid.is_surely_below(T, self.p, self.h) and self.T > T

    def at(self, *, p: float | None = None, T: float | None = None, h: float | None = None) -> State:
        """This stream's fluid at another state. What is left out is the stream's own pressure or enthalpy."""
        p = self.p if p is None else p
        if T is not None:
            return self.fluid.at_pT(p, T, self.z)
        return self.fluid.at_ph(p, self.h if h is None else h, self.z)

    def isentropic_h(self, p: float) -> float:
        """The enthalpy at pressure `p` and this stream's entropy."""
        state, (last_state, last_p, h) = self.state, self._isentrope
        if state is not last_state or p != last_p:
            h = self._flashes.isentropic_h(p, state.s, state.z)
            self._isentrope = state, p, h
        return h


class Streams(tuple[Stream, ...]):
    """Those of a port that takes many. One alone answers for the port, so that a port may come to take many."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        if len(self) != 1 or name.startswith("__"):
            raise AttributeError(f"the port has {len(self)} streams; read {name} from one of them")
        return getattr(self[0], name)


def checked_state(stream: Stream) -> str | None:
    """Raises if its state cannot exist, and returns any warning of its fluid's."""
    return None if stream._flashes.surely_passes(stream.p, stream.h) else stream.fluid.check(stream.state)


def datum_shift(stream: Stream) -> float:
    """What to add to `h` for a datum that reacting fluids share: their products at 25 degC."""
    z = stream.z
    return stream.fluid.heating_value(z) - stream.fluid.h_standard(z)


def stream_class(fluid: Fluid) -> type[Stream]:
    """The Stream subclass that also has this fluid's own variables."""
    if not fluid.composition and not fluid.quantities:
        return Stream
    return _subclass(fluid.composition, tuple(fluid.quantities))


@cache
def _subclass(composition: tuple[str, ...], quantities: tuple[str, ...]) -> type[Stream]:
    def derived(name: str) -> property:
        return property(lambda stream: stream.fluid.quantities[name].of(stream))

    members: dict[str, Any] = {"__slots__": composition, **{name: derived(name) for name in quantities}}
    if composition:
        read = attrgetter(*composition)
        members["z"] = property(read if len(composition) > 1 else lambda stream: (read(stream),))
        members["state"] = property(_mixed_state)
    return type("Stream", (Stream,), members)


def _mixed_state(stream: Stream) -> State:
    """`Stream.state`, where the composition may change too."""
    p, h, z, state = stream.p, stream.h, stream.z, stream._state
    if state is None or state.h != h or state.p != p or state.z != z:
        state = stream._state = stream._flashes.at_ph(p, h, z)
    return state


def _standard(unit: str, description: str, name: str, low: float | None = None, high: float | None = None) -> Quantity:
    return Quantity(unit, description, attrgetter(name), (low, high))


def _up_to_edge(unit: str, description: str, name: str, high: float | None = None) -> Quantity:
    """It has no value beyond ROUNDED_EDGE, so any margin will do."""
    return Quantity(unit, description, attrgetter(name), (0, high), margin=math.inf)


_PRIMARY = {
    "m": Variable(unit="kg/s", description="Mass flow", bounds=(0, None)),
    "p": Variable(unit="Pa", description="Absolute pressure", positive=True),
    "h": Variable(unit="J/kg", description="Specific enthalpy"),
}
_OF_ANY_FLUID = {
    "T": _standard("K", "Temperature", "T", 0),
    "s": _standard("J/(kg K)", "Specific entropy", "s"),
    "rho": _standard("kg/m3", "Density", "rho", 0),
    "volume_flow": _standard("m3/s", "Volume flow", "volume_flow", 0),
}
_OF_BOILING_FLUIDS = {
    "x": _up_to_edge("1", "Vapour quality by mass", "x", 1),
    "T_dew": _standard("K", "Dew temperature at this pressure", "T_dew", 0),
    "T_bubble": _standard("K", "Bubble temperature at this pressure", "T_bubble", 0),
    "superheat": _up_to_edge("delta_K", "Temperature above the dew point", "superheat"),
    "subcooling": _up_to_edge("delta_K", "Temperature below the bubble point", "subcooling"),
}
SATURATION_NAMES = frozenset(_OF_BOILING_FLUIDS)


def primary_variables(fluid: Fluid) -> dict[str, Variable]:
    """The variables that the solver holds for a stream of this fluid."""
    if fluid.dry_basis:
        flow = Variable(unit="kg/s", description="Mass flow of the dry carrier", bounds=(0, None))
        share = Variable(unit="1", description="Mass per mass of the dry carrier", bounds=(0, None))
        return {**_PRIMARY, "m": flow, **dict.fromkeys(fluid.composition, share)}
    share = Variable(unit="1", description="Share by mass", bounds=(0, 1))
    return {**_PRIMARY, **dict.fromkeys(fluid.composition, share)}


def derived_quantities(fluid: Fluid) -> Mapping[str, Quantity]:
    return {**_OF_ANY_FLUID, **(_OF_BOILING_FLUIDS if fluid.p_critical else {}), **fluid.quantities}


def _enter(stream: Stream, state: State) -> float:
    """The enthalpy of a state that the stream is about to take, which it then need not look up."""
    stream._state = state
    return state.h


def _h_at_temperature(stream: Stream, T: float) -> float:
    p, fluid = stream.p, stream.fluid
    if fluid.boils_at(p) and not fluid.is_surely_subcooled(p, T):
        liquid, vapour = fluid.saturation(p)
        if abs(T - liquid.T) < 1e-7 and abs(T - vapour.T) < 1e-7:
            raise FluidError(
                f"{celsius(T)} is the boiling point of {fluid.name} at {bar(p)}, so pressure and "
                "temperature do not fix the state; give x in place of one of them"
            )
    return _enter(stream, stream._flashes.at_pT(p, T, stream.z))


def _h_superheated(stream: Stream, superheat: float) -> float:
    vapour = stream.fluid.saturation(stream.p).vapour
    return _enter(stream, stream._flashes.at_pT(vapour.p, vapour.T + superheat) if superheat > 1e-9 else vapour)


def _h_subcooled(stream: Stream, subcooling: float) -> float:
    liquid = stream.fluid.saturation(stream.p).liquid
    return _enter(stream, stream._flashes.at_pT(liquid.p, liquid.T - subcooling) if subcooling > 1e-9 else liquid)


_BOILING_SHORTCUTS = (
    Shortcut("T", "p", lambda s, T, x: s.fluid.saturation_pressure(T, x), also=("x",)),
    Shortcut("T", "p", lambda s, T, dT: s.fluid.saturation_pressure(T - dT, 1), also=("superheat",)),
    Shortcut("T", "p", lambda s, T, dT: s.fluid.saturation_pressure(T + dT, 0), also=("subcooling",)),
    Shortcut("T", "h", _h_at_temperature, exact=False),
    Shortcut("T_dew", "p", lambda s, T: s.fluid.saturation_pressure(T, 1)),
    Shortcut("T_bubble", "p", lambda s, T: s.fluid.saturation_pressure(T, 0)),
    Shortcut("x", "h", lambda s, x: _enter(s, s.fluid.at_px(s.p, x))),
    Shortcut("superheat", "h", _h_superheated),
    Shortcut("subcooling", "h", _h_subcooled),
)
_SHORTCUTS = (
    Shortcut("T", "h", lambda s, T: s.fluid.at_pT(s.p, T, s.z).h),
    Shortcut("s", "h", lambda s, entropy: s.fluid.at_ps(s.p, entropy, s.z).h),
    Shortcut("volume_flow", "m", lambda s, flow: flow * s.rho / (1 + sum(s.z) if s.fluid.dry_basis else 1)),
)


def shortcuts(fluid: Fluid) -> tuple[Shortcut, ...]:
    """In order of preference."""
    return (*fluid.shortcuts, *(_BOILING_SHORTCUTS if fluid.p_critical else ()), *_SHORTCUTS)
