"""CoolProp's pure fluids, and the blends that it treats as pure (R410A, R404A, R407C, R507A, air)."""

from contextlib import suppress

from thermoloop.errors import FluidError
from thermoloop.fluids.backend import coolprop, helmholtz_state, release_at_exit
from thermoloop.fluids.base import Saturation, State
from thermoloop.fluids.datums import Shifted
from thermoloop.fluids.dome_fit import DomeFit
from thermoloop.fluids.helmholtz import LIQUID, SATURATED, VAPOUR
from thermoloop.fluids.real import RealFluid
from thermoloop.roots import find_root
from thermoloop.units import bar, celsius


class PureFluid(RealFluid):
    def __init__(self, name: str) -> None:
        cp = coolprop()
        self._PQ, self._QT = cp.PQ_INPUTS, cp.QT_INPUTS
        dome = self._dome = helmholtz_state(name)
        release_at_exit(self)
        T_triple = max(dome.Ttriple(), dome.Tmin())
        self.T_critical, self.p_critical = dome.T_critical(), dome.p_critical()
        dome.update(self._QT, 0, T_triple)
        self.p_triple = dome.p()
        super().__init__(name, helmholtz_state(name), T_triple, densest=1.03 * dome.rhomass())
        self._fit = DomeFit(self._exact_ends, self.p_triple, self.p_critical)

    def _shift(self, h: float, s: float) -> None:
        super()._shift(h, s)
        self._dome = Shifted(self._dome, h, s)
        self._fit = DomeFit(self._exact_ends, self.p_triple, self.p_critical)

    def _saturate(self, p: float) -> Saturation:
        h, T, s, rho, h_vapour, T_vapour, s_vapour, rho_vapour = self._fit.ends(p)
        liquid = State(self, p, h, T, s, rho, 0.0, (), SATURATED)
        vapour = State(self, p, h_vapour, T_vapour, s_vapour, rho_vapour, 1.0, (), SATURATED)
        return tuple.__new__(Saturation, (liquid, vapour))  # a named tuple's own constructor is slow

    def _exact_ends(self, p: float) -> list[float]:
        dome, ends = self._dome, list[float]()
        with suppress(ValueError):
            for x in (0, 1):
                dome.update(self._PQ, p, x)
                ends += dome.hmass(), dome.T(), dome.smass(), dome.rhomass()
            if ends[4] > ends[0] and ends[3] > ends[7]:
                return ends
        return self._ends_near_critical(p)

    def _ends_near_critical(self, p: float) -> list[float]:
        """CoolProp's density search fails for some pseudo-pure fluids just under the critical pressure."""
        cp = coolprop()
        try:
            ends = []
            for x, phase in enumerate((LIQUID, VAPOUR)):
                T, h, s, rho, *_ = self._single.density(p, self._dome.saturation_ancillary(cp.iT, x, cp.iP, p), phase)
                ends.append([h, T, s, rho])
        except ValueError as error:
            raise FluidError(f"{self.name} has no saturated state at {bar(p)}: {error}") from None
        return min(ends) + max(ends)

    def _wet(self, saturation: Saturation, share: float) -> State:
        liquid, vapour = saturation
        return State(
            self,
            liquid.p,
            liquid.h + share * (vapour.h - liquid.h),
            liquid.T + share * (vapour.T - liquid.T),
            liquid.s + share * (vapour.s - liquid.s),
            1.0 / ((1.0 - share) / liquid.rho + share / vapour.rho),
            share,
            (),
            SATURATED,
        )

    def saturation_pressure(self, T: float, x: float) -> float:
        if not self.T_triple <= T < self.T_critical:
            self._require_saturation_temperature(T, self.T_triple)
        if 0 < x < 1:
            dew, bubble = self.saturation_pressure(T, 1), self.saturation_pressure(T, 0)
            if bubble - dew < 1e-9 * dew:
                return dew
            return find_root(lambda p: self.at_px(p, x).T - T, dew, bubble)
        try:
            self._dome.update(self._QT, x, T)
            return float(self._dome.p())
        except ValueError:
            cp = coolprop()
            return float(self._dome.saturation_ancillary(cp.iP, int(x), cp.iT, T))

    def surface_tension(self, liquid: State) -> float:
        try:
            self._dome.update(self._QT, 0, liquid.T)
            return float(self._dome.surface_tension())
        except ValueError as error:
            raise FluidError(f"{self.name} has no surface tension at {celsius(liquid.T)} ({error})") from None
