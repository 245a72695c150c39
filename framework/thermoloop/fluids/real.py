"""Fluids that boil, described by a Helmholtz equation of state. Subclasses supply the dome."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from thermoloop.errors import FluidError, InputError
from thermoloop.fluids import species
from thermoloop.fluids.base import T_STANDARD, Composition, Flashes, Fluid, Saturation, State, Transport
from thermoloop.fluids.bounds import NO_RANGE, Bounds
from thermoloop.fluids.datums import Shifted, Standard
from thermoloop.fluids.helmholtz import (
    ENTHALPY,
    ENTROPY,
    ISENTROPE,
    LIQUID,
    MOST_PRESSURE,
    SUPERCRITICAL,
    TEMPERATURE,
    VAPOUR,
    SinglePhase,
    Trail,
)
from thermoloop.roots import find_root
from thermoloop.units import bar, celsius

#: Streams keep their own states. More would only make Python's garbage collector run.
MAX_CACHED = 100
# Water at 0 degC is 0.01 K below its triple point, and is taken as liquid.
TRIPLE_MARGIN = 0.011
# How far below the triple point a liquid is extrapolated, so that an error can say how cold it would be.
SUPERCOOLING = 25.0


class RealFluid(Fluid):
    T_critical: float
    #: The name of the standard datum that was asked for.
    standard_datum = ""

    def __init__(self, name: str, state: Any, T_triple: float, densest: float, T_least: float = 0.0) -> None:
        self.name = name
        self.T_triple = T_triple
        self._single = SinglePhase(name, state, densest)
        self._span = max(T_triple - SUPERCOOLING, 0.9 * T_triple, T_least), 2 * self._single.T_fitted
        self.T_range = T_triple - TRIPLE_MARGIN, 0.9 * self._span[1]
        self._states: dict[tuple[float, float], State] = {}
        self._saturations: dict[float, Saturation] = {}
        self._at_temperatures: dict[tuple[float, float], State] = {}
        self._bounds = self._new_bounds()

    def _new_bounds(self) -> Bounds:
        return Bounds(
            self,
            self._single,
            self._span,
            lambda p: self._saturate(p).liquid,
            lambda p, T: self._flash(p, TEMPERATURE, T),
        )

    def reset(self) -> None:
        self._states.clear()
        self._saturations.clear()
        self._at_temperatures.clear()
        self._single.trails.clear()

    def has_liquid_at(self, T: float) -> bool:
        return max(self.T_triple, self.saturation(self.p_triple).vapour.T) < T < self.T_critical

    def saturated_liquid(self, T: float) -> State:
        return self.saturation(self.saturation_pressure(T, 0)).liquid

    def adopt(self, datum: Standard) -> None:
        """Count h and s from a standard datum. Only for a fluid that nothing holds yet."""
        if not self.has_liquid_at(datum.T):
            raise InputError(
                f"{self.name} has no saturated liquid at {celsius(datum.T)}, so it cannot take the {datum.name} datum"
            )
        liquid = self.saturated_liquid(datum.T)
        self._shift(datum.h - liquid.h, datum.s - liquid.s)
        self.standard_datum = datum.name
        self._bounds = self._new_bounds()
        self.reset()

    def _shift(self, h: float, s: float) -> None:
        self._single.state = Shifted(self._single.state, h, s)

    def merged(self, other: Fluid) -> Fluid | None:
        if other.name == self.name and not is_same(self, other):
            raise InputError(f"{self.name} is given with two datums in one circuit; name it once")
        return super().merged(other)

    def _saturate(self, p: float) -> Saturation:
        raise NotImplementedError

    def _wet(self, saturation: Saturation, share: float) -> State:
        """The two-phase state that has taken up this share of the latent heat."""
        raise NotImplementedError

    def _share_at_quality(self, saturation: Saturation, x: float) -> float:
        return x

    def saturation(self, p: float) -> Saturation:
        found = self._saturations.get(p)
        if found is None:
            if not self.p_triple <= p < self.p_critical:
                side, limit = (
                    ("above its critical", self.p_critical)
                    if p >= self.p_critical
                    else ("below its triple-point", self.p_triple)
                )
                raise FluidError(f"{self.name} cannot be saturated at {bar(p)}, {side} pressure of {bar(limit)}")
            if len(self._saturations) > MAX_CACHED:
                self._saturations.clear()
            found = self._saturations[p] = self._saturate(p)
        return found

    def at_ph(self, p: float, h: float, z: Composition = ()) -> State:
        return self._states.get((p, h)) or self._flash(p, ENTHALPY, h)

    def at_pT(self, p: float, T: float, z: Composition = (), trail: Trail | None = None) -> State:
        state = self._at_temperatures.get((p, T))
        if state is None:
            state = self._at_temperatures[p, T] = self._flash(p, TEMPERATURE, T, trail)
        return state

    def at_ps(self, p: float, s: float, z: Composition = ()) -> State:
        return self._flash(p, ENTROPY, s)

    def isentropic_h(self, p: float, s: float, z: Composition = ()) -> float:
        return self._flash(p, ISENTROPE, s).h

    def _follower(self) -> Flashes:
        return _Follower(self)

    def at_px(self, p: float, x: float) -> State:
        saturation = self.saturation(p)
        if x == 0.0 or x == 1.0:
            return saturation[1 if x else 0]
        return self._wet(saturation, self._share_at_quality(saturation, x))

    def _flash(self, p: float, given: int, target: float, trail: Trail | None = None) -> State:
        if not (0.0 < p < MOST_PRESSURE and target - target == 0.0):
            raise FluidError(f"{self.name} has no state at a pressure of {bar(p)}")
        edge: State | None
        if p >= self.p_critical:
            phase, edge, span = SUPERCRITICAL, None, self._span
        elif p < self.p_triple:
            phase, edge, span = VAPOUR, None, self._span
        elif not (saturation := self._saturations.get(p)) and target < (cold := self._bounds.cold_liquid(p))[0][given]:
            phase, (_, edge, span) = LIQUID, cold
        else:
            saturation = liquid, vapour = saturation or self.saturation(p)
            if given == ENTHALPY:
                low, high = liquid.h, vapour.h
            else:
                low, high = (liquid.T, vapour.T) if given == TEMPERATURE else (liquid.s, vapour.s)
            if target < low:
                phase, edge, span = LIQUID, liquid, (self._span[0], liquid.T)
            elif target > high:
                phase, edge, span = VAPOUR, vapour, (vapour.T, self._span[1])
            elif target in (low, high):
                return liquid if target == low else vapour
            else:
                return self._remember(self._inside(saturation, given, target, (target - low) / (high - low)))
        found = None
        if trail is not None and trail.phase == phase:
            found = self._single.follow(trail, p, given, target, edge, span)
        T, h, s, rho = found or self._single.solve(p, given, target, phase, edge, span, trail)
        state = State(self, p, target if given == ENTHALPY else h, T, s, rho, None, (), phase)
        # An isentropic end state is hardly ever asked for again.
        return state if given >= ENTROPY else self._remember(state)

    def _inside(self, saturation: Saturation, given: int, target: float, linear_share: float) -> State:
        return self._wet(saturation, linear_share)

    def _share_where(self, saturation: Saturation, name: str, target: float) -> float:
        def miss(share: float) -> float:
            return float(getattr(self._wet(saturation, share), name) - target)

        if miss(0) * miss(1) >= 0:
            return 0.0 if abs(miss(0)) < abs(miss(1)) else 1.0
        return find_root(miss, 0, 1)

    def _remember(self, state: State) -> State:
        if len(self._states) > MAX_CACHED:
            self._states.clear()
            self._at_temperatures.clear()
        self._states[state.p, state.h] = state
        return state

    def _require_saturation_temperature(self, T: float, T_lowest: float) -> None:
        if self.T_critical <= T:
            limit = f"above its critical temperature of {celsius(self.T_critical)}"
        elif T_lowest - 1e-9 > T:
            limit = f"below its triple point or lowest known temperature, {celsius(T_lowest)}"
        else:
            return
        raise FluidError(f"{self.name} cannot be saturated at {celsius(T)}, {limit}")

    def cp(self, state: State) -> float:
        T, _, _, rho, _, cv, dp_dT, dp_drho = self._single.evaluate(state.rho, state.T)
        return cv + T * dp_dT**2 / (rho**2 * dp_drho)

    def transport(self, state: State) -> Transport:
        try:
            return self._transport(state.rho, state.T)
        except FluidError:
            if state.rho > 0.1 * self._single.state.rhomass_reducing():
                raise
            # CoolProp's corresponding-states method fails for some cold vapours, such as R32 under -39 degC.
            for factor in (1.1, 1.2, 1.35, 1.5):
                with suppress(FluidError):
                    near, far = (self._transport(state.rho, state.T * f) for f in (factor, factor**2))
                    return Transport(near.mu**2 / far.mu, near.k**2 / far.k)  # by a power law in T
            raise

    def _transport(self, rho: float, T: float) -> Transport:
        self._single.evaluate(rho, T)
        try:
            found = Transport(self._single.state.viscosity(), self._single.state.conductivity())
        except ValueError as error:
            raise FluidError(f"{self.name} has no transport properties in CoolProp ({error})") from None
        if not (found.mu > 0 and found.k > 0):
            raise FluidError(f"{self.name} has no transport properties at {celsius(T)}")
        return found

    def is_surely_subcooled(self, p: float, T: float) -> bool:
        return 0.0 < p < self.p_critical and self._bounds.cold_liquid(p)[0][TEMPERATURE] > T

    def is_surely_below(self, T: float, p: float, h: float) -> bool:
        return self._bounds.is_below(T, p, h)

    def surely_passes(self, p: float, h: float) -> bool:
        return self._follower().surely_passes(p, h)

    def check(self, state: State) -> str | None:
        if self.T_triple - TRIPLE_MARGIN > state.T:
            raise FluidError(
                f"{self.name} would be at {celsius(state.T)}, below its triple point of "
                f"{celsius(self.T_triple)}, and would freeze"
            )
        if self._single.T_fitted < state.T or state.p > self._single.p_fitted:
            return (
                f"{self.name} at {celsius(state.T)} and {bar(state.p)} is extrapolated: its equation of "
                f"state is fitted up to {celsius(self._single.T_fitted)} and {bar(self._single.p_fitted)}"
            )
        return None

    def species(self, z: Composition = ()) -> Mapping[str, float]:
        return species.of_coolprop_fluid(self.name) or super().species(z)

    def heating_value(self, z: Composition = ()) -> float:
        return species.heating_value(species.of_coolprop_fluid(self.name))

    def h_standard(self, z: Composition = ()) -> float:
        return self._single.evaluate(1e-6, T_STANDARD)[ENTHALPY]


class _Follower:
    """The states of one stream, each carried forward from its last by the derivatives there."""

    __slots__ = ("_fluid", "_isentrope", "_own", "_usual")

    def __init__(self, fluid: RealFluid) -> None:
        self._fluid, self._own, self._isentrope, self._usual = fluid, Trail(), Trail(), NO_RANGE

    def at_ph(self, p: float, h: float, z: Composition = ()) -> State:
        return self._fluid._states.get((p, h)) or self._fluid._flash(p, ENTHALPY, h, self._own)

    def at_pT(self, p: float, T: float, z: Composition = ()) -> State:
        return self._fluid.at_pT(p, T, z, self._own)

    def isentropic_h(self, p: float, s: float, z: Composition = ()) -> float:
        return self._fluid._flash(p, ISENTROPE, s, self._isentrope).h

    def surely_passes(self, p: float, h: float) -> bool:
        p_low, p_high, h_low, h_high = self._usual
        if not p_low < p < p_high:
            p_low, p_high, h_low, h_high = self._usual = self._fluid._bounds.usual_range(p)
        return p_low <= p <= p_high and h_low < h < h_high


def is_same(first: Fluid, second: Fluid) -> bool:
    """Whether an enthalpy means the same state in both."""
    return first.name == second.name and getattr(first, "standard_datum", "") == getattr(second, "standard_datum", "")
