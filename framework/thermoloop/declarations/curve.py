"""A function of one or two arguments through tabulated points."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from thermoloop.errors import InputError, shorten, unknown
from thermoloop.units import worded

KINDS = ("smooth", "linear")
#: An argument this far beyond an end, as a share of the span, is the solver's rounding.
_ROUNDING = 1e-7
Cubic = tuple[float, float, float, float]


class Curve:
    """Call it for y at x; or, if it has `z` with a row for each x and a column for each y, for z at x and y.

    It passes through its points with no overshoot, and outside them it holds its end value. All is in SI.
    """

    __slots__ = ("_pieces", "_rows", "kind", "name", "units", "x", "y", "z")

    def __init__(
        self,
        x: Sequence[float],
        y: Sequence[float],
        z: Sequence[Sequence[float]] | None = None,
        *,
        kind: str = "smooth",
        name: str = "",
        units: Sequence[str] = ("1", "1", "1"),
    ) -> None:
        if kind not in KINDS:
            raise unknown("kind", kind, KINDS)
        self.kind, self.name, self.units = kind, name, tuple(units)
        self.x, self.y = _finite("x", x), _finite("y", y)
        self.z = None if z is None else tuple(_finite("z", row) for row in z)
        for axis, values, unit in zip("xy", self._arguments(), self.units, strict=False):
            _require_rising(axis, values, unit)
        if self.z is None:
            if len(self.x) != len(self.y):
                raise InputError(f"x has {len(self.x)} values and y has {len(self.y)}; they must have as many")
            self._pieces = [_cubic(self.x, self.y, index, kind) for index in range(len(self.x) - 1)]
            if not all(math.isfinite(number) for piece in self._pieces for number in piece):
                raise InputError("it is too steep to compute")
        elif len(self.z) != len(self.x) or any(len(row) != len(self.y) for row in self.z):
            raise InputError(f"z must have {len(self.x)} rows, one for each x, of {len(self.y)} values, one for each y")
        else:
            self._rows = [Curve(self.y, row, kind=kind) for row in self.z]

    def __call__(self, x: float, y: float | None = None) -> float:
        if y is not None or self.z is not None:
            if y is None or self.z is None:
                raise TypeError(f"the curve takes {'one argument' if self.z is None else 'two arguments'}")
            return self._on_grid(x, y)
        knots = self.x
        if knots[0] < x < knots[-1]:
            index = bisect_right(knots, x) - 1
            a, b, c, d = self._pieces[index]
            x -= knots[index]
            return a + x * (b + x * (c + x * d))
        return self.y[0] if x <= knots[0] else self.y[-1] if x >= knots[-1] else math.nan

    def outside(self, x: float, y: float | None = None) -> str | None:
        """A warning if these arguments lie outside the points, else None. A component's `check` may return it."""
        if y is None and self.x[0] <= x <= self.x[-1]:
            return None
        for value, knots, unit in zip((x, y), self._arguments(), self.units, strict=False):
            slack = _ROUNDING * (knots[-1] - knots[0])
            if value is not None and not knots[0] - slack <= value <= knots[-1] + slack:
                return (
                    f"the curve {self.name + ' ' if self.name else ''}is read at {worded(value, unit)}, outside its "
                    f"points ({worded(knots[0], unit)} to {worded(knots[-1], unit)}), so it holds its end value"
                )
        return None

    def __repr__(self) -> str:
        grid = "" if self.z is None else f", {self.z}"
        return f"Curve({self.x}, {self.y}{grid}, kind={self.kind!r})"

    def _arguments(self) -> tuple[tuple[float, ...], ...]:
        return (self.x,) if self.z is None else (self.x, self.y)

    def _on_grid(self, x: float, y: float) -> float:
        """Along y in the rows around x, and then across those rows."""
        knots = self.x
        if not knots[0] < x < knots[-1]:
            return self._rows[0](y) if x <= knots[0] else self._rows[-1](y) if x >= knots[-1] else math.nan
        index = bisect_right(knots, x) - 1
        first, end = max(index - 1, 0), index + 3
        a, b, c, d = _cubic(knots[first:end], [row(y) for row in self._rows[first:end]], index - first, self.kind)
        x -= knots[index]
        return a + x * (b + x * (c + x * d))


def _finite(axis: str, values: Sequence[Any]) -> tuple[float, ...]:
    numbers = tuple(map(float, values))
    for number in numbers:
        if not math.isfinite(number):
            raise InputError(f"{axis} holds {shorten(str(number))}, which is not a finite number")
    return numbers


def _require_rising(axis: str, values: Sequence[float], unit: str) -> None:
    if len(values) < 2:
        raise InputError(f"{axis} needs at least two points, and has {len(values)}")
    for before, after in pairwise(values):
        if after <= before:
            raise InputError(
                f"{axis} must rise from point to point, but {worded(after, unit)} follows {worded(before, unit)}"
            )


def _cubic(x: Sequence[float], y: Sequence[float], index: int, kind: str) -> Cubic:
    """The piece from one point to the next, in powers of the distance from the first."""
    width = x[index + 1] - x[index]
    chord = (y[index + 1] - y[index]) / width
    if kind == "linear" or len(x) == 2:
        return y[index], chord, 0.0, 0.0
    left, right = _slope(x, y, index), _slope(x, y, index + 1)
    return y[index], left, (3 * chord - 2 * left - right) / width, (left + right - 2 * chord) / width / width


def _slope(x: Sequence[float], y: Sequence[float], index: int) -> float:
    """PCHIP's slope at a point: one that keeps the pieces on both sides monotone."""
    middle = min(max(index, 1), len(x) - 2)
    near_width, far_width = x[middle] - x[middle - 1], x[middle + 1] - x[middle]
    near, far = (y[middle] - y[middle - 1]) / near_width, (y[middle + 1] - y[middle]) / far_width
    if index == middle:
        if near * far <= 0:
            return 0.0
        return 3 * (near_width + far_width) / ((near_width + 2 * far_width) / near + (2 * near_width + far_width) / far)
    if index > middle:
        near, far, near_width, far_width = far, near, far_width, near_width
    slope = near + (near - far) * near_width / (near_width + far_width)
    return 0.0 if slope * near <= 0 else 3 * near if abs(slope) > 3 * abs(near) else slope
