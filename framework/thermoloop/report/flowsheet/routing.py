"""Routes pipes between placed parts, at right angles, round the parts and across as few others as can be."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Mapping
from itertools import count, pairwise

from thermoloop.report.flowsheet import grid
from thermoloop.report.flowsheet.grid import BEND, CROSSING, PITCH, STEP, Spot, Terminal
from thermoloop.report.flowsheet.parts import Network, Part, Pipe

_WAYS = (1 + 0j, 1j, -1 + 0j, -1j)
#: For each step along another pipe, or through a part: all but forbidden, so that there is always a route.
OVERLAP = 40.0
#: For each step along a pipe that shares an end, and so forms a header with this one.
SHARED = 0.6
#: For each step off the centre lines of the cells and of the gaps between them.
OFF_CENTRE = 0.06
Visit = tuple[complex, complex]


def route(network: Network, spots: Mapping[Part, Spot]) -> dict[Pipe, list[complex]]:
    """The corners of each pipe, on the grid."""
    router = _Router(spots)
    ends = {
        pipe: [spots[joint.part].terminal(joint.nozzle) for joint in (pipe.source, pipe.target)]
        for pipe in network.pipes
    }
    # The second round lets each pipe give way to those that came after it.
    for pipe in 2 * sorted(ends, key=lambda pipe: grid.least_cost(*ends[pipe])):
        router.lay(pipe, *ends[pipe])
    return {pipe: grid.corners(router.lines[pipe]) for pipe in network.pipes}


class _Router:
    def __init__(self, spots: Mapping[Part, Spot]) -> None:
        self.solid = {point for part, spot in spots.items() for point in grid.footprint(part, spot)}
        self.lines: dict[Pipe, list[complex]] = {}
        #: By point, and by the middle of each step.
        self.users: dict[complex, set[Pipe]] = defaultdict(set)
        xs, ys = [point.real for point in self.solid], [point.imag for point in self.solid]
        self.low, self.high = complex(min(xs) - 4, min(ys) - 4), complex(max(xs) + 4, max(ys) + 4)

    def lay(self, pipe: Pipe, source: Terminal, target: Terminal) -> None:
        if source == target:  # from a junction back to itself
            source, target = Terminal(source.at, 1), Terminal(target.at, 1j)
        for point in self._occupied(pipe):
            self.users[point].discard(pipe)
        self.lines[pipe] = [source.at, *self._search(pipe, source, target), target.at]
        for point in self._occupied(pipe):
            self.users[point].add(pipe)

    def _occupied(self, pipe: Pipe) -> list[complex]:
        line = self.lines.get(pipe, [])
        return [*line, *((a + b) / 2 for a, b in pairwise(line))]

    def _search(self, pipe: Pipe, source: Terminal, target: Terminal) -> list[complex]:
        """A* over points and headings."""
        start, goal, serial = source.at + source.facing, target.at + target.facing, count()
        queue: list[tuple[float, int, float, Visit, Visit | None]] = [(0.0, 0, 0.0, (start, source.facing), None)]
        came: dict[Visit, Visit | None] = {}
        while True:
            _, _, cost, visit, before = heapq.heappop(queue)
            if visit in came:
                continue
            came[visit] = before
            here, heading = visit
            if here == goal:
                break
            for way in _WAYS:
                there = here + way
                if way != -heading and (there, way) not in came and self._within(there):
                    price = cost + self._price(pipe, here, way, there == goal) + BEND * (heading not in (0, way))
                    if there == goal and target.facing and way != -target.facing:
                        price += OVERLAP if way == target.facing else BEND
                    estimate = price + STEP * grid.length(there, goal)
                    heapq.heappush(queue, (estimate, next(serial), price, (there, way), visit))
        line = [here]
        while before is not None:
            line.append(before[0])
            before = came[before]
        return line[::-1]

    def _within(self, point: complex) -> bool:
        return self.low.real <= point.real <= self.high.real and self.low.imag <= point.imag <= self.high.imag

    def _price(self, pipe: Pipe, here: complex, way: complex, arrives: bool) -> float:
        there = here + way
        price = STEP + OFF_CENTRE * bool((here.imag if way.real else here.real) % (PITCH // 2))
        if there in self.solid and not arrives:
            price += 2 * OVERLAP
        if along := self.users.get(here + way / 2):
            return price + (SHARED if all(_share_an_end(pipe, other) for other in along) else OVERLAP)
        if not arrives and (met := self.users.get(there)):
            price += SHARED if all(_share_an_end(pipe, other) for other in met) else CROSSING
        return price


def _share_an_end(one: Pipe, other: Pipe) -> bool:
    return one.source == other.source or one.target == other.target
