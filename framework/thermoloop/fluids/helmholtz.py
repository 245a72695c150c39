"""Single-phase states from a Helmholtz equation of state, by Newton's method on density and temperature.

This is several times faster than CoolProp's own flashes, and also works close to the critical point.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import exp, log1p, log2
from typing import Any

from thermoloop.errors import FluidError
from thermoloop.fluids.backend import coolprop, release_at_exit
from thermoloop.roots import find_root
from thermoloop.units import bar, celsius

#: What is given beside the pressure. With ISENTROPE it is the entropy too, but only the enthalpy is wanted.
TEMPERATURE, ENTHALPY, ENTROPY, ISENTROPE = range(4)
LIQUID, VAPOUR, SUPERCRITICAL, SATURATED = "liquid", "vapour", "supercritical", "saturated"
#: A step this small is applied without another evaluation. The error left is its square, or on an isentrope its cube.
_LAST_STEPS = (4e-6, 4e-6, 4e-6, 1e-4)
MOST_PRESSURE = 1e10
MAX_STEP, MAX_EVALUATIONS = 0.6, 25
#: Between these sizes a step shows the curvature, and nothing finer or coarser.
FINE_STEP, COARSE_STEP = 1e-3, 0.2
#: A gas takes any longer step in logarithms, in which its properties are nearly straight lines.
LOGARITHMIC_STEP = 1e-3
#: Where a cell has no trail, the last one among this many cells each way serves, as it does along a sweep.
WIDE = 16
MAX_TRAILS = 20_000
_CELL_OCTAVES, _CELL_WIDTHS = 0.05, (3.0, 5e3, 15.0, 15.0)


#: An evaluation of the equation of state: T, h, s, rho, p, cv, dp/dT and dp/drho. Named tuples are slow to make.
Point = tuple[float, float, float, float, float, float, float, float]
Found = tuple[float, float, float, float]  # T, h, s, rho
#: What is given, the phase, and the row and the column of the pressure and of that property.
Cell = tuple[int, str, float, float]
#: The least and the greatest temperature.
Span = tuple[float, float]


class Trail:
    """Where one search ended, and so where the next one nearby starts."""

    __slots__ = ("bend_T", "bend_rho", "phase", "point")
    point: Point

    def __init__(self) -> None:
        #: None while it leads nowhere.
        self.phase: str | None = None
        #: By how much the straight step to the point fell short in rho and T, over that step's square. Along a sweep
        #: the next falls short likewise, so that one evaluation is enough.
        self.bend_rho = self.bend_T = 0.0

    def move(self, phase: str, point: Point, bend_rho: float = 0.0, bend_T: float = 0.0) -> None:
        self.phase, self.point, self.bend_rho, self.bend_T = phase, point, bend_rho, bend_T


class SinglePhase:
    def __init__(self, name: str, state: Any, densest: float) -> None:
        cp = coolprop()
        # With any phase imposed, CoolProp evaluates the equation of state and looks for no phase boundary.
        state.specify_phase(cp.iphase_gas)
        self.name = name
        self.state = state
        release_at_exit(self)
        self._inputs, self._iP, self._iT, self._iD = cp.DmassT_INPUTS, cp.iP, cp.iT, cp.iDmass
        self._R = state.gas_constant() / state.molar_mass()
        self._T_reducing: float = state.T_reducing()
        self._densest = densest
        #: The equation of state is fitted up to these.
        self.T_fitted: float = state.Tmax()
        self.p_fitted: float = state.pmax()
        self.trails: dict[tuple[object, ...], Trail] = {}

    @contextmanager
    def aside(self) -> Iterator[None]:
        """For states that are kept from one cold solve to the next, and so must neither use nor leave a trail."""
        trails, self.trails = self.trails, {}
        try:
            yield
        finally:
            self.trails = trails

    def evaluate(self, rho: float, T: float) -> Point:
        state, iP, iT, iD = self.state, self._iP, self._iT, self._iD
        state.update(self._inputs, rho, T)
        slope = state.first_partial_deriv
        return (
            T,
            state.hmass(),
            state.smass(),
            rho,
            state.p(),
            state.cvmass(),
            slope(iP, iT, iD),
            slope(iP, iD, iT),
        )

    def solve(
        self, p: float, given: int, target: float, phase: str, edge: Any, span: Span, own: Trail | None = None
    ) -> Found:
        """The state at `p` whose `given` property is `target`. `edge` is a saturated state that bounds this phase.

        It starts from the last state nearby, and leaves the caller's `own` trail at the answer.
        """
        cell = given, phase, log2(p) // _CELL_OCTAVES, target // _CELL_WIDTHS[given]
        if (trail := self.trails.get(cell)) is None or trail.phase is None:
            trail = self._new_trail(cell, p, target, edge)
        found = self.follow(trail, p, given, target, edge, span) if trail.phase else None
        if found is None:
            trail.move(phase, self._bracketed(p, given, target, phase, edge, *span))
        if own is not None:
            own.move(phase, trail.point, trail.bend_rho, trail.bend_T)
        return found or trail.point[:4]

    def _new_trail(self, cell: Cell, p: float, target: float, edge: Any) -> Trail:
        (given, phase, row, column), trails = cell, self.trails
        if len(trails) > MAX_TRAILS:
            trails.clear()
        last = trails.get(region := (given, phase, row // WIDE, column // WIDE, WIDE))
        trail = trails[cell] = trails[region] = Trail()
        if last is not None and last.phase:
            trail.move(phase, last.point, last.bend_rho, last.bend_T)
        else:
            with suppress(ValueError):
                trail.move(phase, self._first_point(p, target if given == TEMPERATURE else None, phase, edge))
        return trail

    def density(self, p: float, T: float, phase: str, edge: Any = None) -> Point:
        """The state at `p` and `T`, approached from the side on which the isotherm has no false roots."""
        low, high = 0.0, (edge.rho * 1.0001 if phase == VAPOUR and edge else self._densest)
        dense = phase == LIQUID or (phase == SUPERCRITICAL and 1.1 * self._T_reducing > T)
        rho = high if dense else min(p / (self._R * T), high)
        if dense:
            high *= 2
        for _ in range(200):
            point = self.evaluate(rho, T)
            _, _, _, _, p_now, _, _, dp_drho = point
            step = (p - p_now) / dp_drho if dp_drho > 0 else math.inf
            if abs(step) < 1e-11 * rho or high - low < 1e-13 * rho:
                return point
            unstable = step == math.inf
            too_dense = not dense if unstable else p_now > p
            low, high = (low, rho) if too_dense else (rho, high)
            rho = max(rho + step, 0.8 * rho) if low < rho + step < high else (low + high) / 2
        raise FluidError(f"{self.name} has no state at {bar(p)} and {celsius(T)}")

    def _first_point(self, p: float, T: float | None, phase: str, edge: Any) -> Point:
        if edge is None:
            return self.density(p, T or 1.2 * self._T_reducing, phase)
        if T is None:
            return self.evaluate(edge.rho, edge.T)
        if phase == LIQUID and edge.T - 15 > T:
            return self.density(p, T, phase)
        return self.evaluate(edge.rho * (edge.T / T if phase == VAPOUR else 1), T if phase == VAPOUR else edge.T)

    def follow(self, trail: Trail, p: float, given: int, target: float, edge: Any, span: Span) -> Found | None:
        """As `solve`, by Newton's method from a trail in that phase. If that goes astray, the trail leads nowhere.

        Literals are floats here, since Python is slow to mix in an int.
        """
        point, square, evaluations = trail.point, 0.0, 0
        try:
            while True:
                T, h, s, rho, p_now, cv, dp_dT, dp_drho = point
                dp = p - p_now
                is_gas = abs(dp) > LOGARITHMIC_STEP * p and 0.5 * p_now < rho * dp_drho < 1.5 * p_now
                if is_gas:
                    dp = p_now * log1p(dp / p_now)
                # Beside dp = dp_dT dT + dp_drho drho, there is T ds = cv dT - swell drho, and dh = T ds + dp / rho.
                swell = T * dp_dT / (rho * rho)
                if given == TEMPERATURE:
                    dT = target - T
                    drho = (dp - dp_dT * dT) / dp_drho
                    heat = cv * dT - swell * drho
                else:
                    heat = target - h - dp / rho if given == ENTHALPY else T * (target - s)
                    determinant = cv * dp_drho + swell * dp_dT
                    dT, drho = (heat * dp_drho + swell * dp) / determinant, (cv * dp - dp_dT * heat) / determinant
                size = abs(drho) / rho + 4.0 * abs(dT) / T
                if size < _LAST_STEPS[given] and dp_drho > 0.0 and cv > 0.0:
                    break
                if size > MAX_STEP:
                    drho, dT = drho * MAX_STEP / size, dT * MAX_STEP / size
                if is_gas:
                    rho, T = rho * exp(drho / rho), T * exp(dT / T) if given >= ENTROPY else T + dT
                else:
                    rho, T = rho + drho, T + dT
                if not evaluations and FINE_STEP < size < COARSE_STEP:
                    aim_rho, aim_T, square = rho, T, size * size
                    rho, T = rho + trail.bend_rho * square, T + trail.bend_T * square
                if (evaluations := evaluations + 1) > MAX_EVALUATIONS:
                    raise ArithmeticError
                point = self.evaluate(rho, T)
        except (ValueError, ArithmeticError):
            trail.phase = None
            return None
        ds = heat / T
        h += (T + 0.5 * dT) * ds + dp / (rho + 0.5 * drho)  # by the trapezoidal rule
        T, rho = T + dT, rho + drho
        # Multiparameter equations have false, stable-looking roots inside the dome.
        if edge is None:
            on_branch = self._on_branch(T, rho, trail.phase)
        else:  # cold water is lighter than warmer water, hence the margin
            on_branch = rho >= 0.999 * edge.rho if trail.phase == LIQUID else rho <= 1.0001 * edge.rho
        if not (on_branch and span[0] - 1e-5 <= T <= span[1] + 1e-5):
            trail.phase = None
            return None
        trail.point = point
        if square:
            trail.bend_rho, trail.bend_T = (rho - aim_rho) / square, (T - aim_T) / square
        return T, h, s + ds, rho

    def _on_branch(self, T: float, rho: float, phase: str | None) -> bool:
        """For a pressure at which the fluid has no saturated state."""
        if phase == VAPOUR:
            return rho < 0.05 * self._densest
        return self._T_reducing < T or rho > self._densest * (0.3 + 0.9 * (1 - T / self._T_reducing))

    def _bracketed(
        self, p: float, given: int, target: float, phase: str, edge: Any, T_low: float, T_high: float
    ) -> Point:
        def miss(T: float) -> float:
            return T - target if given == TEMPERATURE else self.density(p, T, phase, edge)[min(given, ENTROPY)] - target

        try:
            for T_limit, sign, word in ((T_low, 1, "colder"), (T_high, -1, "hotter")):
                if sign * miss(T_limit) > 0:
                    if edge is None or T_limit != edge.T:
                        raise FluidError(
                            f"{self.name} at {bar(p)} would be {word} than {celsius(T_limit)}, "
                            + ("below its triple point" if sign > 0 else "far above its range")
                        )
                    return self.evaluate(edge.rho, edge.T)
            T = target if given == TEMPERATURE else find_root(miss, T_low, T_high)
            return self.density(p, T, phase, edge)
        except ValueError as error:
            raise FluidError(f"{self.name} has no such state at {bar(p)}: {error}") from None
