"""A plant's equations for one set of given names: analysed once, then solved for any values."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property, partial

from thermoloop.errors import InputError, listed
from thermoloop.solver import counting, sums
from thermoloop.solver.balances import H, M, P, port_balances, port_sums
from thermoloop.solver.binding import Live, Probe
from thermoloop.solver.blame import blame
from thermoloop.solver.block import Block
from thermoloop.solver.equation import Equation, of_balance, of_sum, sum_sides
from thermoloop.solver.guessing import Guesser, Rank
from thermoloop.solver.layout import Layout
from thermoloop.solver.relations import relations
from thermoloop.solver.size import EXTENSIVE, GEOMETRY, has_no_size, suggested_flow
from thermoloop.solver.starting import StartingRules
from thermoloop.solver.structure import Structure, dependent_values, partition
from thermoloop.solver.tearing import Tearing, tear
from thermoloop.solver.tracing import Malformed, Trace
from thermoloop.solver.trend import Trend
from thermoloop.solver.validity import Validity

# How many scattered points are traced before a fault in the structure is believed.
SECOND_LOOKS = 4


class System:
    """`zeros` names the given component variables that are 0; a pressure drop of 0 merges two pressures."""

    def __init__(self, layout: Layout, given: Collection[str], zeros: Collection[str]) -> None:
        self.layout = layout
        extra = sorted(name for name in given if name not in layout.slot)
        self.names = layout.names + extra
        self.variables = [layout.variable(name) for name in self.names]
        self.probe = Probe(layout, extra)
        own_slot = layout.slot | self.probe.extra_slot
        all_sums, stated = list(port_sums(layout)), []
        for relation in relations(layout, extra, given):
            found = None if relation.owner in layout.fluids else sums.as_sums(relation, self.probe)
            all_sums += found or []
            stated += [relation] if found is None else []
        self.root, all_sums = sums.merge_equal(all_sums, len(self.names), {own_slot[name] for name in zeros})
        self.slot = {name: self.root[slot] for name, slot in own_slot.items()}
        #: The name of each given slot.
        self.given: dict[int, str] = {}
        for name in sorted(given):
            if self.given.setdefault(self.slot[name], name) != name:
                raise sums.too_many(other for other in given if self.slot[other] == self.slot[name])
        self.unknowns = [slot for slot in sorted(set(self.root)) if slot not in self.given]
        all_sums, self._conditions = sums.independent(all_sums, self.given, self._is_of_component)
        self.live = Live(layout, extra, self.root)
        x = self.live.x
        self._algebraic = [of_sum(entry, x) for entry in all_sums]
        self._algebraic += [of_balance(balance, x) for balance in port_balances(layout, self.root)]
        self._traces = [Trace(relation, self.live, self.probe) for relation in stated]
        self._stream_slots = sum(3 + len(fluid.composition) for fluid in layout.fluids.values())
        self.validity = Validity(layout, self.live, self.names, self.variables, self.given)
        #: Set by `analyse`.
        self.blocks: list[Block] = []
        self.undetermined: frozenset[int] = frozenset()
        self.analysed = False
        #: Set when a branch has read something undetermined. That must not hold for other values.
        self.spent = False
        self.trend = Trend(self.live, ())
        self._branching: list[Equation] = []
        #: The result whose values the live objects hold, if any.
        self.holder: object = None

    def _is_of_component(self, name: str) -> bool:
        return name.partition(".")[0] in self.layout.declarations

    def is_of_stream(self, slot: int) -> bool:
        return slot < self._stream_slots

    def is_needed(self, slot: int) -> bool:
        """Whether a result would be no result without it: it belongs to a stream, or is in a balance."""
        variable = self.variables[slot]
        return self.is_of_stream(slot) or bool(variable.heat or variable.energy or variable.mass)

    def give(self, values: Mapping[str, float]) -> list[tuple[int, float]]:
        """Set the given values, and return the slots that changed with their former values."""
        x, put, slot_of, fresh = self.live.x, self.live.put, self.slot, not self.analysed
        changed = []
        for name, value in values.items():
            slot = slot_of[name]
            if x[slot] != value or fresh:
                changed.append((slot, x[slot]))
                put(slot, value)
        for row in self._conditions:
            left, right = sum_sides(row, x)
            if abs(left - right) > 1e-9 * (abs(left) + abs(right)):
                raise InputError(
                    f"these values do not add up around a loop or across parallel branches; set one to "
                    f'"free", here or on another branch: {listed(sorted(self.given[slot] for slot in row))}'
                )
        return changed

    def load(self, values: Mapping[int, float] | list[float], slots: Iterable[int] | None = None) -> None:
        """Set unknowns, by default all, from values by slot."""
        put, undetermined = self.live.put, self.undetermined
        for slot in self.unknowns if slots is None else slots:
            if slot in undetermined:
                self.live.x[slot] = values[slot]
            else:
                put(slot, values[slot])

    @cached_property
    def guesser(self) -> Guesser:
        guesser = Guesser(self.probe, self.root, self.variables, self.live.x)
        for trace in self._traces:
            if trace.relation.finds and trace.relation.formula:
                guesser.add_formula(self.slot[trace.relation.finds], trace, partial(trace.relation.formula, self.probe))
        # Short equations first: a header's balance reads every branch.
        self._offer_formulas(guesser, sorted(self._algebraic, key=lambda equation: len(equation.reads)))
        StartingRules(guesser, self.layout, self.root, set(self.given.values())).add_all()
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

    def guess_all(self, seed: int = 0) -> None:
        self.load(self.guesser.estimate(self.unknowns, self.given, seed))

    def retrace(self) -> bool:
        """Trace every equation at the present values, and say whether that showed anything new."""
        return any([trace.run(self.live.x) for trace in self._traces])  # noqa: C419 (all must run)

    def analyse(self) -> None:
        """Order the equations as traced so far. Raises InputError if the given values do not fit them."""
        self.retrace()
        for trace in self._traces:
            if isinstance(trace.error, Malformed):
                raise blame(self.layout, trace.relation.owner, trace.relation.label, trace.error)
        for seed in range(1, SECOND_LOOKS + 2):
            traced = [equation for trace in self._traces for equation in trace.equations()]
            structure = partition(self._algebraic + traced, self.unknowns)
            sound = not structure.surplus and not any(map(self.is_needed, structure.undetermined))
            broken = [trace for trace in self._traces if trace.error and not trace.relation.finds]
            if (sound and not broken) or seed > SECOND_LOOKS:
                break
            self.guess_all(seed)
            self.retrace()
        self.spent |= not sound or (bool(self.blocks) and structure.undetermined != self.undetermined)
        if not sound:
            raise counting.misfit(self, structure, broken)
        self._require_metrics(structure)
        self._plan(structure)
        self._require_size()
        self._offer_formulas(self.guesser, (e for e in traced if e.owner not in self.layout.fluids))
        self.analysed = True

    def _require_metrics(self, structure: Structure) -> None:
        for name in self.layout.flowsheet.metrics if structure.undetermined else ():
            held = (used for used in self.layout.metrics[name].names() if used in self.slot)
            if lacking := [used for used in held if self.slot[used] in structure.undetermined]:
                raise InputError(f"too few values are given: the metric {name} needs {listed(lacking)}")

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
        self.trend = Trend(self.live, [slot for block in self.blocks for slot in block.tears])
        self._branching = [equation for block in self.blocks for equation in block.equations if equation.branches]
        self.undetermined = frozenset(structure.undetermined)
        self.live.forget(self.undetermined)
        self.load(self.live.x)

    def _tear_preference(self, slot: int) -> int:
        if not self.is_of_stream(slot):
            return 3
        offset = slot - self.layout.first_slot[self.names[slot].partition(".")[0]]
        return {P: 0, H: 1, M: 2}.get(offset, 3)

    def untorn(self, block: Block) -> Block:
        """The same block with every unknown iterated on, which needs none of its formulas."""
        return Block(Tearing(block.slots, [], block.equations), self.live, self.variables)

    def unsatisfied(self) -> Equation | None:
        """An equation that no longer holds, because a branch of it read something solved later."""
        for equation in self._branching:
            try:
                left, right = equation.sides()
            except Exception:
                return equation
            if left != right and not abs(left - right) <= equation.slack + 1e-9 * (abs(left) + abs(right)):
                return equation
        return None
