"""The part of a solve that must be done again while only some given values move.

Whatever reads nothing that moves would come out as it did, down to the branches that it takes. So one trace at a
solution shows what a sweep can skip. A stranger's component might also read something that no trace shows, such as a
global, so its equations are still confirmed and its checks run.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import itemgetter

from thermoloop.registry.catalogue import BUILT_IN
from thermoloop.registry.plugins import registry
from thermoloop.solver.diagnosis.validity import Validity
from thermoloop.solver.equations.equation import Equation
from thermoloop.solver.equations.equation_set import EquationSet
from thermoloop.solver.iteration.block import Block
from thermoloop.solver.iteration.withheld import Withheld

#: Two solutions for the same given values differ by less than this share, unless they are different roots.
ROUNDING = 1e-8


class Focus:
    """The system must hold a solution. `moving` are given slots."""

    def __init__(
        self,
        system: EquationSet,
        blocks: Sequence[Block],
        branching: Sequence[Equation],
        validity: Validity,
        moving: set[int],
    ) -> None:
        reads = _reads(system, [*(e for block in blocks for e in block.equations), *branching])
        moved = _downstream(moving, blocks, reads)
        self.moving = frozenset(moving)
        self.blocks = list(_moved_blocks(blocks, moved))
        self.iterated = [block for block in self.blocks if block.tears]
        plugin_of = registry().plugin_of
        foreign = {name for name, cls in system.layout.flowsheet.components.items() if plugin_of(cls) != BUILT_IN}
        still = (e for block in blocks if moved.isdisjoint(block.tears) for e in block.residuals)
        self.branching = [e for e in branching if e.owner in foreign or not moved.isdisjoint(reads[e])]
        self.branching += [e for e in still if e.owner in foreign]
        #: Each block, with what is hidden from it so that its residuals need no second look.
        self.turns = list(self._withholding(system, reads, foreign))
        self.validity = validity.narrowed(moved, foreign, system.probe, system.reads_now)
        self._system = system
        self._still = [slot for slot in chain(system.given, *(b.slots for b in blocks)) if slot not in moved]
        # The first slot is read twice, since `itemgetter` gives a tuple only for several.
        self._present = itemgetter(*self._still, *self._still[:1]) if self._still else lambda _: ()
        self._values = self._present(system.live.x)

    def _withholding(
        self, system: EquationSet, reads: dict[Equation, set[int]], foreign: set[str]
    ) -> Iterator[tuple[Block, Withheld | None]]:
        """Takes the residuals that it vouches for out of `branching`. A stranger's might ask only a value's type."""
        turn_of = {slot: turn for turn, block in enumerate(self.blocks) for slot in block.slots}
        doubtful, vouched = {equation for equation in self.branching if equation.owner not in foreign}, set()
        for turn, block in enumerate(self.blocks):
            hidden: set[int] = set()
            needed = set[int]().union(*(reads[equation] for equation in block.equations))
            for equation in doubtful.intersection(block.residuals):
                if (reach := system.reach_of(equation)) is not None:
                    ahead = {slot for slot in reach if turn_of.get(slot, 0) > turn}
                    if ahead.isdisjoint(needed):
                        hidden |= ahead
                        vouched.add(equation)
            yield block, Withheld(system.live, hidden) if hidden else None
        self.branching = [equation for equation in self.branching if equation not in vouched]

    def holds(self) -> bool:
        """Whether what stands still is as it was traced. What another solve has rounded otherwise is put back."""
        if (present := self._present(self._system.live.x)) == self._values:
            return True
        differing = [row for row in zip(self._still, self._values, present, strict=False) if row[1] != row[2]]
        if any(slot in self._system.given or not math.isclose(a, b, rel_tol=ROUNDING) for slot, a, b in differing):
            return False
        for slot, value, _ in differing:
            self._system.live.put(slot, value)
        return True


def _reads(system: EquationSet, equations: Sequence[Equation]) -> dict[Equation, set[int]]:
    """With what the branches that they take just now read, which the analysis may never have seen."""
    now: dict[tuple[str, str], set[int]] = defaultdict(set)
    for trace in system.traces:
        now[trace.relation.owner, trace.relation.label] |= system.reads_now(trace.relation.bind(system.probe))
    return {equation: equation.reads | now[equation.owner, equation.label] for equation in equations}


def _downstream(moving: set[int], blocks: Sequence[Block], reads: dict[Equation, set[int]]) -> set[int]:
    finds: dict[int, list[Sequence[int]]] = defaultdict(list)
    for block in blocks:
        for index, equation in enumerate(block.equations):
            for slot in reads[equation]:
                finds[slot].append(block.slots if block.tears else block.slots[index : index + 1])
    moved, waiting = set(moving), list(moving)
    while waiting:
        for slots in finds[waiting.pop()]:
            if slots[0] not in moved:
                moved.update(slots)
                waiting += slots
    return moved


def _moved_blocks(blocks: Sequence[Block], moved: set[int]) -> Iterator[Block]:
    for block in blocks:
        if moved.issuperset(block.slots):
            yield block
        elif not moved.isdisjoint(block.slots):
            yield block.only(moved)
