"""Bounds on a real fluid's states that hold for a whole octave of pressure, and so spare a flash or a dome."""

import math
from collections.abc import Callable
from contextlib import suppress
from math import log2

from thermoloop.errors import FluidError
from thermoloop.fluids.base import Fluid, State
from thermoloop.fluids.helmholtz import MOST_PRESSURE, SinglePhase, Span

#: Enthalpy may have a shallow minimum along an isotherm, so a bound is taken on one that is colder by this share.
MARGIN = 0.02
MAX_CACHED = 4096
#: For each property that may be given, a value below which it is liquid; then a bound on that liquid, and its span.
ColdLiquid = tuple[tuple[float, ...], State | None, Span]
#: The least and the greatest pressure, and the enthalpies between which a state there is within the fluid's range.
Range = tuple[float, float, float, float]
NO_RANGE = (0.0, 0.0, 0.0, 0.0)


class Bounds:
    """`liquid_at` gives the saturated liquid at a pressure, and `state_at` the state at a pressure and temperature."""

    def __init__(
        self,
        fluid: Fluid,
        single: SinglePhase,
        span: Span,
        liquid_at: Callable[[float], State],
        state_at: Callable[[float, float], State],
    ) -> None:
        self._fluid, self._single, self._span = fluid, single, span
        self._liquid_at, self._state_at = liquid_at, state_at
        self._cold_liquids: dict[float, ColdLiquid] = {}
        self._ranges: dict[float, Range] = {}
        #: By a temperature and an octave, an enthalpy below which a state is colder.
        self._below: dict[tuple[float, float], float] = {}

    def cold_liquid(self, p: float) -> ColdLiquid:
        """For a stream such as cooling water."""
        if (found := self._cold_liquids.get(octave := log2(p) // 1.0)) is None:
            found, least = ((-math.inf,) * 4, None, self._span), 2.0**octave
            if self._fluid.p_triple <= 0.8 * least and least < 0.125 * self._fluid.p_critical:
                with self._single.aside():
                    colder, edge = self._liquid_at(0.8 * least), self._liquid_at(least)
                found = (colder.T, colder.h, colder.s, colder.s), edge, (self._span[0], edge.T)
            self._cold_liquids[octave] = found
        return found

    def is_below(self, T: float, p: float, h: float) -> bool:
        if not 0.0 < p < MOST_PRESSURE:
            return False
        key = T, log2(p) // 1.0
        if (least := self._below.get(key)) is None:
            if len(self._below) > MAX_CACHED:
                self._below.clear()
            least = self._below[key] = min(self._isotherm((1 - MARGIN) * T, key[1]), default=-math.inf)
        return h < least

    def usual_range(self, p: float) -> Range:
        fluid, eos = self._fluid, self._single
        if not fluid.p_triple < p <= eos.p_fitted:
            return NO_RANGE
        if (found := self._ranges.get(octave := log2(p) // 1.0)) is None:
            cold, hot = self._isotherm(fluid.T_triple + 1, octave), self._isotherm((1 - MARGIN) * eos.T_fitted, octave)
            pressures = max(2.0**octave, 1.000001 * fluid.p_triple), min(2.0 ** (octave + 1), eos.p_fitted)
            found = self._ranges[octave] = *pressures, max(cold, default=math.inf), min(hot, default=-math.inf)
        return found

    def _isotherm(self, T: float, octave: float) -> list[float]:
        """The enthalpies at the ends of an octave, if it has both."""
        with suppress(FluidError), self._single.aside():
            return [self._state_at(2.0 ** (octave + end), T).h for end in (0, 1)]
        return []
