"""Temperature profiles of exchangers, and the conductance that a profile needs.

A position runs from 0 at the cold end to 1 at the hot end, in proportion to the heat passed. In parallel flow the
cold end is where both streams leave.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from thermoloop import Condensed, InfeasibleError, State, Stream, Undetermined, worded

#: A temperature cross smaller than this, in K, is noise in the properties.
CROSS_TOLERANCE = 1e-4
#: Between the cuts, where the model is linear by definition, one smaller than this is let pass.
BEND_TOLERANCE = 0.1
SUPERCRITICAL_SLICES = 24
# The slices of a supercritical stream fade in from this reduced pressure, so that nothing jumps at 1.
NEAR_CRITICAL = 0.97


class StreamPath:
    """One fluid's way through an exchanger, from its stream or state at the cold end to that at the hot end."""

    __slots__ = ("cuts", "end", "fluid", "start")

    def __init__(self, cold_end: Stream | State, hot_end: Stream | State) -> None:
        start = self.start = cold_end if isinstance(cold_end, State) else cold_end.state
        end = self.end = hot_end if isinstance(hot_end, State) else hot_end.state
        fluid = self.fluid = cold_end.fluid
        #: Temperatures by position: at the ends, and wherever the fluid crosses its bubble or dew point.
        self.cuts = {0.0: start.T, 1.0: end.T}
        may_cross = start.phase != end.phase or (end.phase is None and fluid.p_critical)
        if may_cross and fluid.boils_at(start.p) and fluid.boils_at(end.p):
            at_start, at_end = fluid.saturation(start.p), fluid.saturation(end.p)
            for first, last in ((at_start[0], at_end[0]), (at_start[1], at_end[1])):
                before, after = start.h - first.h, end.h - last.h
                if before * after < 0.0:
                    position = before / (before - after)
                    self.cuts[position] = first.T + position * (last.T - first.T)

    def T(self, position: float) -> float:
        """At a position from 0, the cold end, to 1."""
        if position in self.cuts:
            return self.cuts[position]
        start, end = self.start, self.end
        z = start.z if start.z == end.z else tuple(a + position * (b - a) for a, b in zip(start.z, end.z, strict=True))
        return self.fluid.at_ph(start.p + position * (end.p - start.p), start.h + position * (end.h - start.h), z).T

    def bend(self) -> float:
        """A generous bound on how far the slope of T within a zone strays from its mean, as a share of that."""
        return 0.4 + (2 * min(self.start.p / self.fluid.p_critical, 1.0) ** 2 if self.fluid.p_critical else 0.0)

    def supercritical(self) -> float:
        """1 above the critical pressure, 0 well below it."""
        p_critical = self.fluid.p_critical
        if not p_critical or self.start.p < NEAR_CRITICAL * p_critical > self.end.p:
            return 0.0
        return min((max(self.start.p, self.end.p) / p_critical - NEAR_CRITICAL) / (1 - NEAR_CRITICAL), 1.0)


class CondensingPath(StreamPath):
    """A gas that sheds water on its way, `wet`, from the dew point to the outlet. Each step of that is a cut."""

    __slots__ = ("h_cold",)

    def __init__(self, outlet: Stream, inlet: Stream, wet: Sequence[Condensed]) -> None:
        super().__init__(outlet, inlet)
        h = self.h_cold = wet[0].h
        self.cuts.update({(step.h - h) / (inlet.h - h): step.T for step in wet[1:] if h < step.h < inlet.h})

    def T(self, position: float) -> float:
        if position in self.cuts:
            return self.cuts[position]
        start, end, cuts = self.start, self.end, self.cuts
        after = min((cut for cut in cuts if cut > position), default=1.0)
        before = max((cut for cut in cuts if cut < position), default=0.0)
        h, dew = self.h_cold + position * (end.h - self.h_cold), self.fluid.dew(start.p, end.z)
        if dew is None or h > dew.h:
            return self.fluid.at_ph(start.p + (position - before) / (1 - before) * (end.p - start.p), h, end.z).T
        return cuts[before] + (position - before) / (after - before) * (cuts[after] - cuts[before])


class FixedTemperature:
    """Surroundings at one temperature."""

    def __init__(self, T: float) -> None:
        self.cuts = {0.0: T, 1.0: T}

    def T(self, position: float) -> float:
        return self.cuts[0.0]

    def bend(self) -> float:
        return 0.0

    def supercritical(self) -> float:
        return 0.0


_Side = StreamPath | FixedTemperature


class TemperatureProfile(NamedTuple):
    """The hot-minus-cold temperature difference at each position where the exchanger is cut."""

    positions: Sequence[float]
    differences: Sequence[float]

    @property
    def pinch(self) -> float:
        """The smallest difference."""
        return min(self.differences)

    def conductance(self, duty: float) -> float:
        """The sum over the zones of their duty divided by their log-mean temperature difference."""
        if self.pinch <= 0:
            raise Undetermined("the pinch is too close to zero to tell the conductance")
        return duty * self._inverse_mean(self.pinch, self.pinch)[0]

    def pinch_for(self, duty: float, UA: float) -> float:
        """The pinch at which a profile of this shape would pass `duty` through `UA`.

        Setting it equal to the actual pinch rates an exchanger. Unlike a log-mean difference it is smooth,
        in kelvin, and defined when a trial profile crosses or UA is huge.
        """
        mean, lowest = duty / UA, min(self.differences)
        if mean <= 0.0:
            return mean
        pinch = 0.1 * mean if lowest <= 1e-9 else lowest if lowest < mean else mean
        # The mean difference rises and is convex in ln(pinch), so Newton's method converges from any start.
        for _ in range(60):
            inverse, slope = self._inverse_mean(lowest, pinch)
            step = (1.0 - mean * inverse) * inverse / (slope * pinch)
            pinch *= math.exp(30.0 if step > 30.0 else step)
            if pinch > mean:
                pinch = mean
            if abs(step) < 1e-6:
                break
            if pinch < 1e-13 and pinch < 1e-13 * mean:
                return 0.0
        return pinch

    def _inverse_mean(self, lowest: float, pinch: float) -> tuple[float, float]:
        """One over the mean difference with the `lowest` shifted to this pinch, and its slope by the pinch."""
        positions, differences = self
        inverse = slope = 0.0
        b = differences[0] - lowest + pinch
        for index in range(1, len(positions)):
            a, b = b, differences[index] - lowest + pinch
            width = positions[index] - positions[index - 1]
            inverse += width * (math.log(a / b) / (a - b) if abs(a - b) > 1e-5 * a else 2.0 / (a + b))
            slope -= width / (a * b)
        return inverse, slope


def end_profile(hot: _Side, cold: _Side, condensing: bool = False) -> TemperatureProfile:
    """One zone between the end temperatures. If `condensing`, the hot side enters at no more than its dew point."""
    T_hot = hot.cuts[1.0]
    if condensing and isinstance(hot, StreamPath) and hot.fluid.p_critical:
        T_hot = min(T_hot, hot.fluid.saturation(hot.end.p).vapour.T)
    return TemperatureProfile((0.0, 1.0), (hot.cuts[0.0] - cold.cuts[0.0], T_hot - cold.cuts[1.0]))


def _positions(hot: _Side, cold: _Side, slices: int) -> list[float]:
    cuts = {*hot.cuts, *cold.cuts}
    if slices > 1:
        cuts.update(index / slices for index in range(slices))
    return sorted(cuts)


def temperature_profile(hot: _Side, cold: _Side, slices: int = 1) -> TemperatureProfile:
    """Cut at every phase boundary, and also into `slices` of equal duty."""
    positions = _positions(hot, cold, slices)
    zones = TemperatureProfile(positions, [hot.T(position) - cold.T(position) for position in positions])
    weight = max(hot.supercritical(), cold.supercritical())
    return _refined(zones, hot, cold, weight) if weight else zones


def require_no_cross(
    hot: _Side, cold: _Side, slices: int = 1, *, ends: tuple[str, str] = ("at the cold end", "at the hot end")
) -> str | None:
    """Raise if heat would pass from cold to hot. Warn if the profile bends closer than its cuts show."""
    if min(hot.cuts.values()) >= max(cold.cuts.values()):
        return None
    positions = _positions(hot, cold, slices)
    points = [(position, hot.T(position), cold.T(position)) for position in positions]
    pinch = min([T_hot - T_cold for _, T_hot, T_cold in points])
    inside = [(at, hot.T(at), cold.T(at)) for at in _where_it_may_bend(points, max(hot.bend(), cold.bend()))]
    closest = min([T_hot - T_cold for _, T_hot, T_cold in inside]) if inside else pinch
    for candidates, least, tolerance in ((points, pinch, CROSS_TOLERANCE), (inside, closest, BEND_TOLERANCE)):
        if least < -tolerance:
            position, T_hot, T_cold = min(candidates, key=lambda point: point[1] - point[2])
            place = dict(zip((0.0, 1.0), ends, strict=True)).get(position, "inside")
            raise InfeasibleError(
                f"temperature cross {place}: heat would have to pass from {worded(T_hot, 'K')} to "
                f"{worded(T_cold, 'K')}" + ". That is between two cuts, so set slices = 20" * (candidates is inside)
            )
    if closest < min(0.8 * pinch, pinch - BEND_TOLERANCE) and max(hot.supercritical(), cold.supercritical()) < 1:
        return f"between its cuts the streams come within {closest:.2f} K, not {pinch:.2f} K; set slices = 20"
    return None


def _where_it_may_bend(points: Sequence[tuple[float, float, float]], bend: float) -> Iterator[float]:
    """A zone can hide a pinch only if its curvature outweighs the change of the difference along it."""
    for (start, hot_0, cold_0), (end, hot_1, cold_1) in pairwise(points):
        hot_span, cold_span = hot_1 - hot_0, cold_1 - cold_0
        if abs(hot_span - cold_span) < bend * max(abs(hot_span), abs(cold_span)):
            yield from (start + (end - start) * share for share in (0.1, 0.25, 0.4, 0.6, 0.75, 0.9))


def _refined(zones: TemperatureProfile, hot: _Side, cold: _Side, weight: float) -> TemperatureProfile:
    points = dict(zip(*zones, strict=True))

    def add(position: float) -> None:
        for (a, at_a), (b, at_b) in pairwise(zip(*zones, strict=True)):
            if a < position < b:
                straight = at_a + (at_b - at_a) * (position - a) / (b - a)
                points[position] = straight + weight * (hot.T(position) - cold.T(position) - straight)

    grid = [index / SUPERCRITICAL_SLICES for index in range(SUPERCRITICAL_SLICES + 1)]
    for position in grid:
        add(position)
    # An inner pinch lies between slices: add the lowest point of the parabola through each local minimum.
    for before, position, after in zip(grid, grid[1:], grid[2:], strict=False):
        a, b, c = points[before], points[position], points[after]
        if a > b <= c:
            add(position + (after - position) * (a - c) / (2 * (a - 2 * b + c)))
    positions = sorted(points)
    return TemperatureProfile(positions, [points[position] for position in positions])
