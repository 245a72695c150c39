"""Predicts the torn unknowns from the last few solutions.

While one given value is swept, that is often good to the tolerance, so that one evaluation only has to confirm it.
"""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Protocol

from thermoloop.solver.start.plane import MOST_INPUTS, Plane
from thermoloop.variables.binding import Live

POINTS = 6
#: A step this much longer than the last is a jump, for which the last solution is the safer start.
MAX_STRETCH = 2.5
#: Extrapolation magnifies the noise in the properties to a few parts in 1e9, which is not worth an iteration.
SWEPT_TOLERANCE = 1e-8
_ALIKE = partial(math.isclose, rel_tol=1e-3)


class Solved(Protocol):
    """A block of equations."""

    tears: list[int]
    #: Their values with the step that the solver left untaken, without which its tolerance would be magnified.
    refined: Sequence[float]
    #: For each tear, the terms of its last extrapolation.
    terms: list[list[float]]

    def point(self) -> list[float]: ...


class Trend:
    """Newton's polynomial through the solutions so far, in the scaled differences of Adams's integrators."""

    def __init__(self, live: Live) -> None:
        self._live = live
        self._swept = -1
        #: Of the swept value, the latest first.
        self._places: list[float] = []
        self._direction: list[float] = []
        self._plane: Plane | None = None
        self._blocks: Sequence[Solved] = ()

    def forget(self) -> None:
        self._places, self._direction, self._plane = [], [], None

    def predict(self, changed: Mapping[int, float], blocks: Sequence[Solved]) -> bool:
        """Move the tears ahead, and say whether enough solutions were known for that.

        They still hold the solution for the `changed` slots' former values.
        """
        if not (changed and blocks):
            self._places = []
            return False
        if len(changed) > 1 and not self._keeps_direction(changed):
            self._places = []
            return len(changed) <= MOST_INPUTS and self._across(changed, blocks)
        (swept, former), put = next(iter(changed.items())), self._live.put
        ahead, places = self._live.x[swept], self._places[: POINTS - 1] if swept == self._swept else []
        if places and not 0.1 < (ahead - former) / (former - places[0] or 1e-300) < MAX_STRETCH:
            places = []
        self._swept, self._places = swept, [former, *places]
        scale, scales, later = 1.0, [], former
        for place in places:
            scale *= (ahead - later) / (former - place)
            scales.append(scale)
            later = place
        for block in blocks:
            # After a jump, the refined values may be those of another solution.
            for index, value in enumerate((block.refined if places else ()) or block.point()):
                terms, rest, predicted, least = [value], value, value, abs(value)
                for scale, old in zip(scales, block.terms[index]):  # noqa: B905 (slow)
                    rest -= old
                    # Where the terms stop shrinking lies a kink, or noise.
                    if not -least < (term := scale * rest) < least:
                        break
                    terms.append(term)
                    predicted, least = predicted + term, abs(term)
                block.terms[index] = terms
                if predicted * value > 0.0:
                    put(block.tears[index], predicted)
        return len(places) > 1

    def _keeps_direction(self, changed: Mapping[int, float]) -> bool:
        """Values that move in step, as a set point does with what it follows, are one sweep."""
        x, last = self._live.x, self._direction
        steps = [x[slot] - former for slot, former in changed.items()]
        self._direction = [step / steps[0] for step in steps]
        return len(last) == len(steps) and all(map(_ALIKE, last, self._direction))

    def _across(self, former: Mapping[int, float], blocks: Sequence[Solved]) -> bool:
        if self._plane is None or self._plane.inputs != [*former] or self._blocks is not blocks:
            self._blocks = blocks
            self._plane = Plane(self._live, [*former], [slot for block in blocks for slot in block.tears])
        return self._plane.predict([*former.values()])
