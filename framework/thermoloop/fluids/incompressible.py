"""Brines and heat-transfer oils from CoolProp's incompressible library."""

import math
from contextlib import suppress

from thermoloop.errors import FluidError, InputError
from thermoloop.fluids.backend import coolprop, release_at_exit
from thermoloop.fluids.base import Composition, Fluid, State, Transport
from thermoloop.units import bar, celsius

# In K. cp is within 0.1 % of the slope of h, so the error left after such a step is negligible.
LAST_STEP = 1e-8
#: In K. A search that would boil the liquid this near to where it does not is given up.
NEAR_BOILING = 1e-3
MAX_CACHED = 256


def basis_of(solution: str) -> str:
    """Whether CoolProp counts the solution's share by "mass" or by "volume"."""
    return "volume" if coolprop().AbstractState("INCOMP", solution).using_volu_fractions() else "mass"


class Incompressible(Fluid):
    """Outside its range the liquid is continued at constant specific heat, and `check` objects."""

    is_liquid = True

    def __init__(self, base: str, fraction: float | None) -> None:
        cp = coolprop()
        self.name = f"INCOMP::{base}" + ("" if fraction is None else f"[{fraction:g}]")
        self.base, self.fraction = base, fraction
        self._PT = cp.PT_INPUTS
        state = self._state = cp.AbstractState("INCOMP", base)
        release_at_exit(self)
        self.T_freeze: float | None = None
        if fraction is not None:
            low, high = state.keyed_output(cp.ifraction_min), state.keyed_output(cp.ifraction_max)
            if not low <= fraction <= high:
                raise InputError(
                    f"{base} is known from {low:.0%} to {high:.0%} by {basis_of(base)}, not at {100 * fraction:g}%"
                )
            (state.set_volu_fractions if state.using_volu_fractions() else state.set_mass_fractions)([fraction])
            with suppress(ValueError):  # not every solution has a freezing curve
                T_freeze = state.keyed_output(cp.iT_freeze)
                self.T_freeze = T_freeze if 100 < T_freeze < state.Tmax() else None
        self.T_min: float = max(state.Tmin(), self.T_freeze or 0.0) + 1e-9
        self.T_max: float = state.Tmax() - 1e-9
        self.T_range = self.T_min, self.T_max
        self.reset()

    def reset(self) -> None:
        #: Where the last search ended, from which the next one takes its first step.
        self._last: State | None = None
        self._last_cp = 0.0
        #: The states that were asked for by temperature, by pressure and temperature and by pressure and enthalpy.
        self._by_T: dict[tuple[float, float], State] = {}
        self._by_h: dict[tuple[float, float], State] = {}

    def _update(self, p: float, T: float) -> float:
        """Set CoolProp's state as near to `T` as its range allows, and return that temperature."""
        inside = self.T_min if self.T_min > T else self.T_max if self.T_max < T else T
        try:
            self._state.update(self._PT, p, inside)
        except ValueError as error:
            raise FluidError(f"{self.name} is not liquid at {bar(p)} and {celsius(T)}: {error}") from None
        return inside

    def at_pT(self, p: float, T: float, z: Composition = ()) -> State:
        state = self._by_T.get((p, T))
        if state is None:
            if len(self._by_T) > MAX_CACHED:
                self._by_T.clear()
                self._by_h.clear()
            state = self._by_T[p, T] = self._evaluate(p, T)
            self._by_h[p, state.h] = state
        return state

    def _evaluate(self, p: float, T: float) -> State:
        if not (p > 0 and T > 0):
            raise FluidError(f"{self.name} has no state at {bar(p)} and {celsius(T)}")
        return self._continued(p, T, self._update(p, T))

    def _continued(self, p: float, T: float, inside: float) -> State:
        """From CoolProp's state, which is at the temperature `inside`."""
        state = self._state
        h, s = state.hmass(), state.smass()
        if inside != T:
            h, s = h + state.cpmass() * (T - inside), s + state.cpmass() * math.log(T / inside)
        return State(self, p, h, T, s, state.rhomass())

    def at_ph(self, p: float, h: float, z: Composition = ()) -> State:
        state = self._by_h.get((p, h))
        if state is None:
            state = self._search(p, h, by_entropy=False)
            state.h = h
        return state

    def at_ps(self, p: float, s: float, z: Composition = ()) -> State:
        return self._search(p, s, by_entropy=True)

    def _search(self, p: float, target: float, by_entropy: bool) -> State:
        if not (p > 0.0 and target - target == 0.0):
            raise FluidError(f"{self.name} has no such state at {bar(p)}")
        state, T = self._state, (self.T_min + self.T_max) / 2
        if last := self._last:
            T = last.T + ((target - last.s) * last.T if by_entropy else target - last.h) / self._last_cp
        try:
            T = inside = self._update(p, T)
        except FluidError:  # it would boil there
            T = inside = self._update(p, self.T_min)
        boiling = math.inf
        for _ in range(40):
            cp = state.cpmass()
            if by_entropy:
                step = (target - state.smass() - cp * math.log(T / inside)) * T / cp
            else:
                step = (target - state.hmass()) / cp - (T - inside)
            T = T * math.exp(min(step / T, 1.0)) if by_entropy else T + step
            if not 0.0 < T < math.inf:
                break
            if abs(step) < LAST_STEP or abs(step) < LAST_STEP * 1e-3 * T:
                found = self._last = self._continued(p, T, inside)
                self._last_cp = cp
                return found
            while True:
                T = T if boiling > T else (inside + boiling) / 2
                try:
                    inside = self._update(p, T)
                    break
                except FluidError:  # a step may overshoot into the vapour
                    if T - inside < NEAR_BOILING:
                        raise
                    boiling = T
        raise FluidError(f"{self.name} has no such state at {bar(p)}")

    def cp(self, state: State) -> float:
        self._update(state.p, state.T)
        return float(self._state.cpmass())

    def transport(self, state: State) -> Transport:
        self._update(state.p, state.T)
        with suppress(ValueError):
            found = Transport(self._state.viscosity(), self._state.conductivity())
            if found.mu > 0 and found.k > 0:
                return found
        return super().transport(state)

    def check(self, state: State) -> str | None:
        if self.T_freeze is not None and self.T_freeze > state.T:
            raise FluidError(
                f"the brine freezes: {self.name} would be at {celsius(state.T)}, "
                f"below its freezing point of {celsius(self.T_freeze)}"
            )
        if not self.T_min - 1e-6 <= state.T <= self.T_max + 1e-6:
            raise FluidError(
                f"{self.name} would be at {celsius(state.T)}, outside its range of "
                f"{celsius(self.T_min)} to {celsius(self.T_max)}"
            )
        return None
