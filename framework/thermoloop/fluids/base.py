"""The interface that every fluid offers. A composition `z` is a tuple in the order of `Fluid.composition`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import attrs

from thermoloop.errors import FluidError
from thermoloop.roots import find_root
from thermoloop.units import ATMOSPHERE

Composition = tuple[float, ...]
T_STANDARD = 298.15
#: The way of a gas below its dew point is cut into this many equal steps of temperature.
CONDENSING_STEPS = 12


class Transport(NamedTuple):
    """Viscosity in Pa s and thermal conductivity in W/(m K)."""

    mu: float
    k: float


class State:
    """One thermodynamic state. `x` is the mass quality, None in a single phase. Treat it as read-only.

    Its `phase` is "liquid", "vapour", "saturated" (inside the dome or on it) or, at or above the critical pressure,
    "supercritical". It is None where the fluid does not say.
    """

    __slots__ = ("T", "_cp", "_transport", "fluid", "h", "p", "phase", "rho", "s", "x", "z")

    def __init__(
        self,
        fluid: Fluid,
        p: float,
        h: float,
        T: float,
        s: float,
        rho: float,
        x: float | None = None,
        z: Composition = (),
        phase: str | None = None,
    ) -> None:
        self.fluid = fluid
        self.p = p
        self.h = h
        self.T = T
        self.s = s
        self.rho = rho
        self.x = x
        self.z = z
        self.phase = phase
        self._cp: float | None = None
        self._transport: Transport | None = None

    def __repr__(self) -> str:
        return f"State({self.fluid.name}, p={self.p:.6g}, h={self.h:.6g}, T={self.T:.6g})"

    @property
    def cp(self) -> float:
        if self._cp is None:
            self._require_one_phase("specific heat")
            self._cp = self.fluid.cp(self)
        return self._cp

    @property
    def transport(self) -> Transport:
        if self._transport is None:
            self._require_one_phase("viscosity or conductivity")
            self._transport = self.fluid.transport(self)
        return self._transport

    @property
    def mu(self) -> float:
        return self.transport.mu

    @property
    def k(self) -> float:
        return self.transport.k

    @property
    def Pr(self) -> float:
        return self.cp * self.mu / self.k

    def _require_one_phase(self, what: str) -> None:
        if self.x is not None and 0 < self.x < 1:
            raise FluidError(f"two-phase {self.fluid.name} has no single {what}; use its saturated phases")


class Saturation(NamedTuple):
    """The bubble point and the dew point at one pressure."""

    liquid: State
    vapour: State

    @property
    def h_fg(self) -> float:
        return self.vapour.h - self.liquid.h

    @property
    def sigma(self) -> float:
        """Surface tension in N/m."""
        return self.liquid.fluid.surface_tension(self.liquid)


class Condensed(NamedTuple):
    """A gas that has been cooled to T, with the water that it has shed. All counts per kg of the flow that entered."""

    T: float
    #: Of the gas and the water together.
    h: float
    water: float
    #: Of each kg of that water.
    h_water: float


@attrs.frozen
class Quantity:
    """A stream variable computed from the stream by `of`, which raises FluidError where it has no meaning.

    Equations see what `of` returns. A result shows a value that is within `margin` beyond a bound as that bound.
    """

    unit: str
    description: str
    of: Callable[[Any], float]
    bounds: tuple[float | None, float | None] = (None, None)
    margin: float = attrs.field(default=0.0, kw_only=True)


@attrs.frozen
class Shortcut:
    """Turns a given stream quantity into a formula for `m`, `p`, `h` or a composition variable.

    It applies when the quantities in `also` are given too; `formula` takes the stream, the given value
    and then theirs. One that is not `exact` holds only at a known pressure, as h(p, T) does near boiling.
    """

    given: str
    finds: str
    formula: Callable[..., float]
    also: tuple[str, ...] = ()
    exact: bool = True


class Flashes(Protocol):
    """What a stream asks of its fluid at every trial point."""

    def at_ph(self, p: float, h: float, z: Composition = ()) -> State: ...
    def at_pT(self, p: float, T: float, z: Composition = ()) -> State: ...
    def isentropic_h(self, p: float, s: float, z: Composition = ()) -> float: ...
    def surely_passes(self, p: float, h: float) -> bool: ...


class Fluid:
    """Base of all fluids. An instance serves one thread, so it may keep caches.

    A subclass implements `at_ph`, `at_pT` and `at_ps`, and whatever else applies. Where it can, it
    extrapolates past its range and objects in `check`, so that the solver can name the fault with numbers.
    """

    name: str
    #: Names of the stream variables that describe the composition, each in kg per kg of the flow `m`.
    composition: tuple[str, ...] = ()
    #: Whether `m` counts only the carrier, as with humid air, so that the composition adds to it.
    dry_basis = False
    #: The composition variable that is water vapour, in a gas that has `dew` and `condensed`.
    moisture: str | None = None
    #: Values that the fluid's own description fixes, by composition variable.
    given_composition: Mapping[str, float] = {}
    #: Stream variables beyond, or in place of, the standard ones.
    quantities: Mapping[str, Quantity] = {}
    shortcuts: Sequence[Shortcut] = ()
    #: The fluid boils between these pressures. Both are 0 if it has no saturation curve.
    p_triple = 0.0
    p_critical = 0.0
    T_triple = 0.0
    #: The temperatures between which it can exist, as far as known. A search keeps within them.
    T_range: tuple[float | None, float | None] = (None, None)
    #: Whether it counts as a liquid where it cannot boil.
    is_liquid = False

    def at_ph(self, p: float, h: float, z: Composition = ()) -> State:
        raise NotImplementedError

    def at_pT(self, p: float, T: float, z: Composition = ()) -> State:
        raise NotImplementedError

    def at_ps(self, p: float, s: float, z: Composition = ()) -> State:
        raise NotImplementedError

    def isentropic_h(self, p: float, s: float, z: Composition = ()) -> float:
        """The enthalpy of `at_ps`, which a fluid may find for less than the whole state."""
        return self.at_ps(p, s, z).h

    def at_px(self, p: float, x: float) -> State:
        raise self._no_dome()

    def boils_at(self, p: float) -> bool:
        return self.p_triple <= p < self.p_critical

    def saturation(self, p: float) -> Saturation:
        raise self._no_dome()

    def saturation_pressure(self, T: float, x: float) -> float:
        """The pressure at which the fluid has quality `x` at `T`: 0 is the bubble point, 1 the dew point."""
        raise self._no_dome()

    def cp(self, state: State) -> float:
        raise FluidError(f"{self.name} has no specific heat")

    def transport(self, state: State) -> Transport:
        raise FluidError(f"{self.name} has no transport properties")

    def surface_tension(self, liquid: State) -> float:
        raise FluidError(f"{self.name} has no surface tension")

    def check(self, state: State) -> str | None:
        """Raise FluidError if a solved state cannot exist; return a warning if it is doubtful."""
        return None

    def is_surely_below(self, T: float, p: float, h: float) -> bool:
        """True only if it can tell, for less than the state would cost, that this state is colder than T."""
        return False

    def is_surely_subcooled(self, p: float, T: float) -> bool:
        """True only if it can tell, for less than the dome would cost, that it is kelvins below boiling."""
        return False

    def surely_passes(self, p: float, h: float) -> bool:
        """True only if it can tell likewise that `check` would find nothing."""
        return False

    def dew(self, p: float, z: Composition) -> Condensed | None:
        """Where water starts to condense from it, if any can."""
        return None

    def condensed(self, p: float, T: float, z: Composition) -> Condensed:
        """At a temperature below its dew point."""
        raise FluidError(f"no water condenses from {self.name}")

    def drained(self, p: float, h: float, z: Composition) -> Condensed | None:
        """Where the gas and the water that it sheds have the enthalpy `h` together; None if it sheds none."""
        if (dew := self.dew(p, z)) is None or h >= dew.h:
            return None
        slope = (dew.h - self.condensed(p, dew.T - 1, z).h) / 2
        start = dew.T - min((dew.h - h) / slope, 60.0)
        T = find_root(
            lambda T: self.condensed(p, T, z).h - h, 150.0, dew.T, start=start, slope=slope, tolerance=1e-9, clamp=True
        )
        return self.condensed(p, T, z)

    def condensing(self, p: float, T: float, z: Composition) -> list[Condensed]:
        """Its way from T up to its dew point, which is empty unless T is below that."""
        if (dew := self.dew(p, z)) is None or dew.T - 1e-7 <= T:
            return []
        step = (dew.T - T) / CONDENSING_STEPS
        return [*(self.condensed(p, T + index * step, z) for index in range(CONDENSING_STEPS)), dew]

    def species(self, z: Composition = ()) -> Mapping[str, float]:
        """Kilograms of each gas species in one kilogram of `m`, for components in which fluids react."""
        raise FluidError(f"{self.name} is not described by gas species")

    def heating_value(self, z: Composition = ()) -> float:
        """Lower heating value at 25 degC, per kilogram of `m`."""
        return 0.0

    def h_standard(self, z: Composition = ()) -> float:
        """Enthalpy at 25 degC and one atmosphere, water being vapour: the datum of the heating value."""
        return self.at_pT(ATMOSPHERE, T_STANDARD, z).h

    def merged(self, other: Fluid) -> Fluid | None:
        """The fluid of a circuit that carries both, or None if they cannot share one."""
        return self if other.name == self.name else None

    def reset(self) -> None:
        """Forget earlier states that serve as starting points, so that a cold solve always runs alike."""

    def _follower(self) -> Flashes:
        """For one stream alone, so that it may start each search from that stream's last state."""
        return self

    def _no_dome(self) -> FluidError:
        return FluidError(f"{self.name} has no saturation curve")
