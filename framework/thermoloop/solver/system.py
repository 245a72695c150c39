"""A plant's equations for one set of given names: analysed once, then solved for any values."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property, partial
from operator import attrgetter

from thermoloop.declarations.stream import Stream
from thermoloop.errors import InputError, Misfit, listed, misfitting
from thermoloop.model.names import owner_of
from thermoloop.solver.diagnosis import counting
from thermoloop.solver.diagnosis.near_boiling import given_temperatures
from thermoloop.solver.diagnosis.validity import Validity
from thermoloop.solver.equations.equation import Equation
from thermoloop.solver.equations.equation_set import EquationSet
from thermoloop.solver.equations.margins import Margin, margins
from thermoloop.solver.equations.phases import Phases, expected_phases
from thermoloop.solver.focus import Focus
from thermoloop.solver.iteration.block import Block
from thermoloop.solver.iteration.whole_plant import WholePlant
from thermoloop.solver.start.guesser import Guesser, Rank
from thermoloop.solver.start.rules import StartingRules
from thermoloop.solver.start.trend import Trend
from thermoloop.solver.structure.matching import Structure, dependent_values, partition
from thermoloop.solver.structure.size import EXTENSIVE, GEOMETRY, has_no_size, suggested_flow
from thermoloop.solver.structure.tearing import Tearing, tear
from thermoloop.variables.attribution import Malformed, blame
from thermoloop.variables.layout import H, Layout, M, P

# How many scattered points are traced before a fault in the structure is believed.
SECOND_LOOKS = 4
#: Warm solves before it pays to trace what they may skip.
FIRST_WAIT = 8


class System(EquationSet):
    #: The capacities of the compressors that are stopped, and the slots of all that stands still with them.
    stops: frozenset[str] = frozenset()
    at_rest: frozenset[int] = frozenset()
    _focus: Focus | None

    def __init__(self, layout: Layout, given: Collection[str], zeros: Collection[str]) -> None:
        super().__init__(layout, given, zeros)
        self.validity = Validity(layout, self.live, self.names, self.variables, self.given)
        #: Set by `analyse`.
        self.blocks: list[Block] = []
        self.iterated: list[Block] = []
        #: Set when a branch has read something undetermined. That must not hold for other values.
        self.spent = False
        self.trend = Trend(self.live)
        #: The equations that may come to read something new, and are checked again at the end of a solve.
        self.branching: list[Equation] = []
        self.forget_focus()

    @cached_property
    def guesser(self) -> Guesser:
        # Short equations first: a header's balance reads every branch.
        return self._guesser(sorted(self.algebraic, key=lambda equation: len(equation.reads)))

    @cached_property
    def natural(self) -> Guesser:
        """It follows no balance, and so gives states that are sensible even where they do not fit together."""
        return self._guesser(e for e in self.algebraic if all(self.variables[s].unit.endswith("Pa") for s in e.reads))

    def _guesser(self, equations: Iterable[Equation]) -> Guesser:
        guesser = Guesser(self.probe, self.root, self.variables, self.live.x)
        for trace in self.traces:
            if trace.relation.finds and trace.relation.formula:
                guesser.add_formula(self.slot[trace.relation.finds], trace, partial(trace.relation.formula, self.probe))
        self._offer_formulas(guesser, equations)
        StartingRules(
            guesser, self.layout, self.root, set(self.given.values()), self.phases.carriers, self.mentioned()
        ).add_all()
        size = partial(suggested_flow, self.given, self.variables, self.live.x)
        for stream in self.layout.fluids:
            guesser.add(self.slot[f"{stream}.m"], Rank.LAST, lambda: size() or math.nan)
        return guesser

    def _offer_formulas(self, guesser: Guesser, equations: Iterable[Equation]) -> None:
        for equation in equations:
            for slot in equation.solvable:
                if slot not in self.given:
                    make = partial(equation.formula, slot, self.probe, guesser)
                    guesser.add_formula(slot, equation, make, reads_itself=not equation.algebra)

    def forget_solves(self) -> None:
        """Drop what earlier solves left, which sways the next one's rounding."""
        self.trend.forget()
        for block in self.blocks:
            block.memory = None
        for circuit in self.layout.circuits:
            self.layout.fluids[circuit.name].reset()
        for stream in (*self.live.streams.values(), *self.probe.streams.values()):
            Stream.__init__(stream, stream.name, stream.fluid)

    def guess_all(self, seed: int = 0) -> None:
        self.load(self.guesser.estimate(self.unknowns, self.given, seed))

    def analyse(self) -> None:
        """Order the equations as traced so far. Raises InputError if the given values do not fit them."""
        self.retrace()
        for trace in self.traces:
            if isinstance(trace.error, Malformed):
                raise blame(self.layout, trace.relation.owner, trace.relation.label, trace.error)
        for seed in range(1, SECOND_LOOKS + 2):
            traced = self.traced_equations()
            structure = partition(self._in_force(self.algebraic + traced), self.unknowns)
            sound = not structure.surplus and not any(map(self.is_needed, structure.undetermined))
            broken = [trace for trace in self.traces if trace.error and not trace.relation.finds]
            if (sound and not broken) or seed > SECOND_LOOKS:
                break
            self.guess_all(seed)
            self.retrace()
        self.spent |= not sound or (bool(self.blocks) and structure.undetermined != self.undetermined)
        if not sound:
            raise counting.misfit(self, structure, broken)
        self._require_complete(structure)
        self._plan(structure)
        self._require_size()
        self._offer_formulas(self.guesser, (e for e in traced if e.owner not in self.layout.fluids))
        self.analysed = True

    def _in_force(self, equations: list[Equation]) -> list[Equation]:
        return equations

    def _require_complete(self, structure: Structure) -> None:
        for name in self.layout.flowsheet.metrics if structure.undetermined else ():
            held = (used for used in self.layout.all_metrics.node(name).names() if used in self.slot)
            if lacking := [used for used in held if self.slot[used] in structure.undetermined]:
                error = InputError(f"too few values are given: the metric {name} needs {listed(lacking)}")
                raise misfitting(error, Misfit(missing=1, to_give=tuple((used,) for used in lacking)))

    def _require_size(self) -> None:
        sized = (self.variables[slot] for slot in self.given)
        if any(variable.unit in (*EXTENSIVE, *GEOMETRY) and variable.default != 0 for variable in sized):
            return
        determined = [slot for block in self.blocks for slot in block.slots]
        flows = any(self.is_of_stream(slot) for slot in determined)
        if flows and has_no_size(self.live, self.variables, determined, [e for b in self.blocks for e in b.equations]):
            self.spent = True
            raise counting.sizeless(self)

    def _plan(self, structure: Structure) -> None:
        tearings: list[Tearing] = []
        for equations, slots in structure.blocks:
            if len(slots) > 1 and (tied := dependent_values(equations, slots)):
                raise counting.dependent(counting.given_behind(self, tied, structure.blocks))
            tearing = tear(equations, slots, self._tear_preference)
            if tearings and not tearing.tears and not tearings[-1].tears:
                tearings[-1].assignments.extend(tearing.assignments)
            else:
                tearings.append(tearing)
        self.blocks = [Block(tearing, self.live, self.variables) for tearing in tearings]
        self.iterated = [block for block in self.blocks if block.tears]
        for stale in ("margins", "whole_plants"):
            vars(self).pop(stale, None)
        self.trend.forget()
        self._focus = None
        self.branching = [*self._may_read_ahead(), *self.implied]
        self.undetermined = frozenset(structure.undetermined)
        self.live.forget(self.undetermined)
        self.validity.temperatures = given_temperatures(self.live, structure.blocks)
        self.load(self.live.x)

    def _may_read_ahead(self) -> Iterator[Equation]:
        """All that branch, but for a component's residuals if everything within its reach is known by their block."""
        block_of = {slot: index for index, block in enumerate(self.blocks) for slot in block.slots}
        for index, block in enumerate(self.blocks):
            residuals = set(block.residuals)
            for equation in filter(attrgetter("branches"), block.equations):
                reach = self.reach_of(equation) if equation in residuals else None
                if reach is None or any(block_of.get(slot, 0) > index for slot in reach):
                    yield equation

    def _tear_preference(self, slot: int) -> int:
        if not self.is_of_stream(slot):
            return 3
        offset = slot - self.layout.first_slot[owner_of(self.names[slot])]
        return {P: 0, H: 1, M: 2}.get(offset, 3)

    @cached_property
    def phases(self) -> Phases:
        return expected_phases(self)

    @cached_property
    def margins(self) -> list[Margin]:
        return list(margins(self, self.phases.carriers))

    def whole(self, freed: Iterable[int] = ()) -> WholePlant:
        """The plant in one piece, with these given slots as unknowns too."""
        key = frozenset(freed)
        if key not in self.whole_plants:
            self.whole_plants[key] = WholePlant(self, self.blocks, key, self.margins)
        return self.whole_plants[key]

    @cached_property
    def whole_plants(self) -> dict[frozenset[int], WholePlant]:
        """Those made since the last analysis, by the given slots that each has as unknowns."""
        return {}

    def untorn(self, block: Block) -> Block:
        """The same block with every unknown iterated on, which needs none of its formulas."""
        return Block(Tearing(block.slots, [], block.equations), self.live, self.variables)

    def forget_focus(self) -> None:
        self._focus = None
        self._moving: set[int] = set()
        self._unfocused, self._wait = 0, FIRST_WAIT

    def focus_for(self, changed: Collection[int]) -> Focus | None:
        """The focus, if it serves for a solution in which these given slots are about to move."""
        focus = self._focus
        if focus and focus.moving.issuperset(changed) and focus.holds():
            return focus
        self._moving.update(changed)
        return None

    def refocus(self) -> None:
        """After a warm solve that had no focus. The wait doubles, so that tracing never costs much of the time."""
        self._unfocused += 1
        # A state that is an array has no slot, so no trace shows what reads it.
        if self._unfocused >= self._wait and self.layout.states.keys() <= self.slot.keys():
            self._unfocused, self._wait = 0, 2 * self._wait
            self._focus = Focus(self, self.blocks, self.branching, self.validity, self._moving)
