"""A stream's properties along an exchanger, tabulated by enthalpy so that rating a row needs no flash."""

import math
from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from thermoloop import Composition, Fluid, FluidError, State, Stream

#: The distance between nodes in K: as a rule, and where the specific heat peaks near a critical point.
STEP, FINE_STEP = 5.0, 1.0


class Local(NamedTuple):
    T: float
    mu: float
    k: float
    Pr: float


class Course:
    """Linear between nodes, which include the bubble and dew points. Beyond them only T is extrapolated."""

    def __init__(self, nodes: list[tuple[float, Local]], saturated: Sequence[State]) -> None:
        self._h, self._nodes = [h for h, _ in nodes], [local for _, local in nodes]
        self._T = [local.T for local in self._nodes]
        self._saturated = saturated

    def T(self, h: float) -> float:
        index, share = _locate(self._h, h)
        return self._T[index - 1] + share * (self._T[index] - self._T[index - 1])

    def cuts(self, start: float, end: float) -> list[float]:
        """These two enthalpies, and those of any bubble or dew point on the way from one to the other."""
        inner = [state.h for state in self._saturated if (state.h - start) * (state.h - end) < 0]
        return [start, *(inner if start < end else inner[::-1]), end]

    def span(self, T: float, h: float) -> float:
        """The change of enthalpy from `h` to the temperature `T`, whichever way."""
        index, share = _locate(self._T, T)
        return abs(self._h[index - 1] + share * (self._h[index] - self._h[index - 1]) - h)

    def at(self, h: float) -> Local:
        return self._mixed(*_locate(self._h, h))

    def at_wall(self, stream: Local, T_wall: float) -> Local:
        """Next to a wall, but in the stream's own phase: never further from it than it is from saturation."""
        reach = min([abs(stream.T - end.T) for end in self._saturated], default=math.inf)
        T = stream.T + 0.999 * min(max(T_wall - stream.T, -reach), reach)
        return self._mixed(*_locate(self._T, T)) if reach > 1e-6 else stream

    def _mixed(self, index: int, share: float) -> Local:
        share = min(max(share, 0.0), 1.0)
        return Local._make([a + share * (b - a) for a, b in zip(*self._nodes[index - 1 : index + 1], strict=True)])


def _locate(ascending: list[float], value: float) -> tuple[int, float]:
    index = bisect(ascending, value, 1, len(ascending) - 1)
    return index, (value - ascending[index - 1]) / (ascending[index] - ascending[index - 1] or 1.0)


def course(inlet: Stream, T_other: float) -> Course:
    """From an inlet to the other stream's inlet temperature, or as far as its fluid has properties."""
    fluid, p = inlet.fluid, inlet.p
    step = FINE_STEP if 0.8 * fluid.p_critical < p < 2 * fluid.p_critical else STEP
    low, high = sorted((inlet.T, T_other))
    return _course(fluid, p, inlet.z, step, math.floor(low / step) - 1, math.ceil(high / step) + 1)


@lru_cache(maxsize=32)
def _course(fluid: Fluid, p: float, z: Composition, step: float, first: int, last: int) -> Course:
    saturated: Sequence[State] = fluid.saturation(p) if fluid.boils_at(p) else ()
    nodes = [_node(end) for end in saturated if first <= end.T / step <= last]
    for index in range(first, last + 1):
        T = index * step
        if not (saturated and saturated[0].T - 1e-3 < T < saturated[1].T + 1e-3):
            nodes += _nodes_at(fluid, p, z, T)
    if len(nodes) < 2:
        raise FluidError(f"{fluid.name} has no transport properties from {first * step:g} to {last * step:g} K")
    return Course(sorted(nodes), saturated)


@lru_cache(maxsize=4096)
def _nodes_at(fluid: Fluid, p: float, z: Composition, T: float) -> list[tuple[float, Local]]:
    """One node, or none where the fluid has no properties."""
    with suppress(FluidError):
        return [_node(fluid.at_pT(p, T, z))]
    return []


def _node(state: State) -> tuple[float, Local]:
    return state.h, Local(state.T, state.mu, state.k, state.Pr)
