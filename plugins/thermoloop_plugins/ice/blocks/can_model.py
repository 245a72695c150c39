"""A can of water in brine as five states, with coefficients from the 2-D solution of its section.

The section gives the front exactly for ice that stores no heat. What the ice does store follows its steady
value with a lag, and holds the front back: that is right to first order in the Stefan number.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thermoloop_plugins.ice.blocks.section import Array, Section, section
from thermoloop_plugins.ice.water import T_FREEZE, WATER_CP

# The rows of the states, which have a column for each can. Heats are in latent heats of the whole block.
#: The depth of a flat front, in half short sides; it runs on after the core has closed.
DEPTH = 0
#: The progress p of the section that was spent on cooling ice.
SETBACK = 1
#: Heat taken from the ice, and from the wall, below 0 degC.
ICE_COLD, WALL_COLD = 2, 3
#: Heat that the fill and the wall still hold above 0 degC.
WARMTH = 4

#: Thin ice settles in seconds but stores next to nothing. A floor on its lag keeps the equations from being stiff.
LEAST_LAG = 0.01
#: A tank always holds thin ice, so there the floor sets the step. Against one eight times lower, this one moves the
#: means of `block-ice-plant` by 1e-5.
LEAST_LAG_IN_A_TANK = 0.02
#: The warmth is out long before the core closes; this keeps what rounding leaves of it from holding the core open.
LEAST_CONDUCTANCE = 0.05


class Can(NamedTuple):
    """Sizes and properties, in SI."""

    width: float
    length: float
    height: float
    #: Of wall and film, per area.
    resistance: float
    #: Heat capacity of the wall, per area.
    wall_capacity: float
    conductivity: float
    density: float
    cp: float
    latent_heat: float
    h_water: float
    least_lag: float

    @property
    def mass(self) -> float:
        return self.density * self.width * self.length * self.height

    @property
    def half_side(self) -> float:
        return min(self.width, self.length) / 2

    @property
    def wall_per_volume(self) -> float:
        return 2 / self.width + 2 / self.length

    @property
    def wall_cp(self) -> float:
        """The wall's heat capacity per mass of the block."""
        return self.wall_capacity * self.wall_per_volume / self.density

    @property
    def r(self) -> float:
        return max(self.conductivity * self.resistance / self.half_side, 1e-6)

    @property
    def section(self) -> Section:
        return section(max(self.width, self.length) / (2 * self.half_side), self.r)


class Motion(NamedTuple):
    """The states' rates per second, and sums over the cans in kg/s and W."""

    rates: Array
    ice_rate: float
    duty: float


def filled(can: Can, T_water: float) -> Array:
    """The states of a can that has just been filled, and is all at the water's temperature."""
    states = np.zeros((5, 1))
    states[WARMTH] = (WATER_CP + can.wall_cp) * (T_water - T_FREEZE) / can.latent_heat
    return states


def frozen_fractions(can: Can, states: Array) -> Array:
    return np.asarray(np.clip(can.section.at(np.maximum(states[DEPTH], 0.0))[0], 0.0, 1.0))


def heat_removed(can: Can, states: Array) -> Array:
    """Of each can, in J, counted from water and wall at 0 degC."""
    shares = frozen_fractions(can, states) + states[ICE_COLD] + states[WALL_COLD] - states[WARMTH]
    return np.asarray(can.mass * can.latent_heat * shares)


def motion(can: Can, T_brine: float, states: Array) -> Motion:
    return _motion(can, T_brine, states.tobytes())


@lru_cache(maxsize=8)
def _motion(can: Can, T_brine: float, packed: bytes) -> Motion:
    depth, setback, ice_cold, wall_cold, warmth = np.frombuffer(packed).reshape(5, -1)
    depth, r, a = np.maximum(depth, 0.0), can.r, can.half_side
    _, slope, steady_cold, steady_setback, settling = can.section.at(depth)
    signed_stefan = can.cp * (T_FREEZE - T_brine) / can.latent_heat
    stefan = max(signed_stefan, 0.0)
    lag, path = np.hypot(settling, can.least_lag), depth + r

    rates = np.empty((5, depth.size))
    rates[SETBACK] = (stefan * steady_setback - setback) / np.hypot(steady_setback, can.least_lag)
    rates[ICE_COLD] = (stefan * steady_cold - ice_cold) / lag
    rates[WALL_COLD] = (stefan * can.wall_cp / can.cp - wall_cold) / lag

    # The mixed core cools against the front, or through a further film against the brine while no ice can grow.
    conductance = np.maximum(slope / path, LEAST_CONDUCTANCE / (1 + r))
    film = can.h_water * can.wall_per_volume * a * a / can.conductivity
    excess = warmth * (can.cp / (WATER_CP + can.wall_cp))
    from_water = np.minimum(film * excess, (excess + signed_stefan) * conductance * film / (conductance + film))
    rates[WARMTH] = -from_water
    rates[DEPTH] = np.maximum(stefan - rates[SETBACK] - np.maximum(from_water, 0.0) / conductance, 0.0) / path

    rates *= can.conductivity / (can.density * can.cp * a * a)
    freezing = float(slope @ rates[DEPTH])
    _, _, ice_cooling, wall_cooling, warming = rates.sum(axis=1).tolist()
    shares = freezing + ice_cooling + wall_cooling - warming
    return Motion(rates, can.mass * freezing, can.mass * can.latent_heat * shares)


def aged(can: Can, T_brine: float, T_water: float, ages: Array) -> Array:
    """The states of cans that have stood in brine at one temperature for these times, in rising order."""
    from scipy.integrate import solve_ivp

    start = filled(can, T_water)
    if not ages[-1]:
        return np.repeat(start, ages.size, axis=1)
    run = solve_ivp(
        lambda _, states: motion(can, T_brine, states).rates.ravel(),
        (0, ages[-1]),
        start.ravel(),
        method="LSODA",
        t_eval=ages,
        rtol=1e-4,
        atol=1e-6,
    )
    if not run.success:
        raise ArithmeticError(run.message)
    return np.array(run.y)
