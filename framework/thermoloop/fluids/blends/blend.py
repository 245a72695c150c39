"""True blends of fixed overall composition, which boil over a range of temperature."""

import copy
import math
from functools import cached_property, lru_cache

import numpy as np

from thermoloop.errors import FluidError
from thermoloop.fluids.backend import helmholtz_state
from thermoloop.fluids.base import Saturation, State, Transport
from thermoloop.fluids.blends.dome import LOG_V, VAPOUR_FRACTIONS, Array, H, S, T, X, dome_table
from thermoloop.fluids.blends.transport import BlendTransport
from thermoloop.fluids.helmholtz import ENTHALPY, LIQUID, SATURATED, TEMPERATURE, VAPOUR
from thermoloop.fluids.real import RealFluid
from thermoloop.roots import find_root

# Barycentric weights of the Chebyshev points at which the dome is tabulated.
_WEIGHTS = np.array([(-1.0) ** i / (2 if q in (0, 1) else 1) for i, q in enumerate(VAPOUR_FRACTIONS)])


class Blend(RealFluid):
    """`p_triple` and `p_critical` are the ends of the tabulated dome."""

    def __init__(self, name: str, constituents: tuple[str, ...], moles: tuple[float, ...]) -> None:
        state = helmholtz_state(*constituents)
        state.set_mole_fractions(moles)
        self.mass_shares = dict(zip(constituents, state.get_mass_fractions(), strict=True))
        self._table = dome_table(constituents, moles)
        self._levels = self._table.x
        self._rows = self._table(self._levels)
        self._isobar = lru_cache(maxsize=64)(self._interpolate_isobar)
        self.p_triple, self.p_critical = np.exp(self._levels[[0, -1]]).tolist()
        self.T_critical = float(self._rows[-1, :, T].min())
        densest = 1.03 * math.exp(-self._rows[0, 0, LOG_V])
        coldest = float(self._rows[0, 0, T])
        super().__init__(name, state, min(state.Ttriple(), coldest), densest, T_least=coldest - 25)

    def _shift(self, h: float, s: float) -> None:
        super()._shift(h, s)
        self._table = copy.deepcopy(self._table)
        self._table.c[-1, ..., H] += h  # the constant terms of the spline
        self._table.c[-1, ..., S] += s
        self._rows = self._table(self._levels)
        self._isobar.cache_clear()

    def _interpolate_isobar(self, p: float) -> Array:
        isobar: Array = self._table(math.log(p))
        isobar[:, LOG_V] = np.exp(isobar[:, LOG_V])
        return isobar

    def _saturate(self, p: float) -> Saturation:
        ends = []
        for x, phase in enumerate((LIQUID, VAPOUR)):
            # Only the temperature comes from the table, so the ends join the single phases exactly.
            temperature, h, s, volume, _ = self._isobar(p)[-x].tolist()
            edge = State(self, p, h, temperature, s, (1.002 if x else 0.998) / volume)
            _, h, s, rho = self._single.solve(p, TEMPERATURE, temperature, phase, edge, (0, math.inf))
            ends.append(State(self, p, h, temperature, s, rho, float(x), phase=SATURATED))
        return Saturation(*ends)

    def _row(self, p: float, fraction: float) -> list[float]:
        distances = fraction - VAPOUR_FRACTIONS
        distances[distances == 0] = 1e-100
        weights = _WEIGHTS / distances
        row: list[float] = (weights @ self._isobar(p) / weights.sum()).tolist()
        return row

    def _wet(self, saturation: Saturation, share: float) -> State:
        liquid, vapour = saturation
        p = liquid.p
        first, last = self._isobar(p)[[0, -1]].tolist()
        target = first[H] + share * (last[H] - first[H])
        fraction, slope = share, last[H] - first[H]
        row = self._row(p, fraction)
        for _ in range(30):
            step = (target - row[H]) / slope
            if abs(step) < 1e-13:
                break
            fraction += step
            previous, row = row, self._row(p, fraction)
            slope = (row[H] - previous[H]) / step or slope
        s = row[S] + (1 - share) * (liquid.s - first[S]) + share * (vapour.s - last[S])
        return State(self, p, liquid.h + share * saturation.h_fg, row[T], s, 1 / row[LOG_V], row[X], (), SATURATED)

    def _inside(self, saturation: Saturation, given: int, target: float, linear_share: float) -> State:
        if given != ENTHALPY:
            linear_share = self._share_where(saturation, "T" if given == TEMPERATURE else "s", target)
        return self._wet(saturation, linear_share)

    def _share_at_quality(self, saturation: Saturation, x: float) -> float:
        return self._share_where(saturation, "x", x)

    def saturation_pressure(self, T_wanted: float, x: float) -> float:
        self._require_saturation_temperature(T_wanted, float(self._rows[0, -1, T]))
        if 0 < x < 1:
            dew, bubble = self.saturation_pressure(T_wanted, 1), self.saturation_pressure(T_wanted, 0)
            return find_root(lambda p: self.at_px(p, x).T - T_wanted, dew * 0.999, bubble * 1.001)
        end = -int(x)
        above = max(1, int(np.argmax(self._rows[:, end, T] >= T_wanted)))
        a, b, c, d = self._table.c[:, above - 1, end, T].tolist()
        low, high = self._levels[above - 1 : above + 1].tolist()
        offset = find_root(lambda u: ((a * u + b) * u + c) * u + d - T_wanted, -1e-6, high - low + 1e-6)
        return math.exp(low + offset)

    @cached_property
    def _mixing(self) -> BlendTransport:
        return BlendTransport(self._single.state, float(self._rows[-1, len(VAPOUR_FRACTIONS) // 2, T]))

    def transport(self, state: State) -> Transport:
        """CoolProp's own mixes the constituents at the blend's density, which is far off in a dense fluid."""
        try:
            return self._mixing.transport(state)
        except FluidError as error:
            raise FluidError(f"{self.name} has no transport properties: {error}") from None

    def surface_tension(self, liquid: State) -> float:
        try:
            return self._mixing.surface_tension(liquid.T)
        except FluidError as error:
            raise FluidError(f"{self.name} has no surface tension: {error}") from None
