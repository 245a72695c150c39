"""All equations of a plant for one set of given names, and the values that they run on."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from thermoloop.declarations.declare import Undetermined
from thermoloop.errors import InputError, listed
from thermoloop.model.names import owner_of
from thermoloop.solver.equations import sums
from thermoloop.solver.equations.balances import Balance, port_balances, port_sums
from thermoloop.solver.equations.copies import merge_with_copies
from thermoloop.solver.equations.equation import Equation, of_balance, of_sum, sum_sides
from thermoloop.solver.equations.relations import relations
from thermoloop.solver.equations.tracing import Trace
from thermoloop.variables.binding import Live, Probe
from thermoloop.variables.layout import Layout


class EquationSet:
    """`zeros` names the given component variables that are 0; a pressure drop of 0 merges two pressures."""

    def __init__(self, layout: Layout, given: Collection[str], zeros: Collection[str]) -> None:
        self.layout = layout
        extra = layout.extra(given)
        self.names = layout.names + extra
        self.variables = [layout.variable(name) for name in self.names]
        self.probe = Probe(layout, extra)
        own_slot = layout.slot | self.probe.extra_slot
        all_sums, stated = list(port_sums(layout)), []
        for relation in relations(layout, extra, given):
            found = None if relation.owner in layout.fluids else sums.as_sums(relation, self.probe)
            all_sums += found or []
            stated += [relation] if found is None else []
        zero_slots = {own_slot[name] for name in zeros}
        self.root, all_sums, scalings = merge_with_copies(layout, all_sums, len(self.names), zero_slots)
        self.slot = {name: self.root[slot] for name, slot in own_slot.items()}
        #: The name of each given slot.
        self.given: dict[int, str] = {}
        for name in sorted(given):
            if self.given.setdefault(self.slot[name], name) != name:
                raise sums.too_many(other for other in given if self.slot[other] == self.slot[name])
        self.unknowns = [slot for slot in sorted(set(self.root)) if slot not in self.given]
        all_sums, self._conditions = sums.independent(all_sums, self.given, self._is_of_component)
        self._sums, self._own_conditions = all_sums, self._conditions
        #: Equations that others imply, but only as far as tracing has seen.
        self.implied: list[Equation] = []
        self.live = Live(layout, extra, self.root)
        x = self.live.x
        self.algebraic = [of_sum(entry, x) for entry in all_sums]
        self.algebraic += [scaling.equation(x) for scaling in scalings]
        self.algebraic += [of_balance(balance, x) for balance in self._balances()]
        self.traces = [Trace(relation, self.live, self.probe) for relation in stated]
        self._stream_slots = sum(3 + len(fluid.composition) for fluid in layout.fluids.values())
        #: Set once the equations are ordered: the unknowns that nothing fixes and nothing needs.
        self.undetermined: frozenset[int] = frozenset()
        self.analysed = False
        #: How many formulas the whole plant has evaluated: a measure of time that is the same on every run.
        self.work = 0
        #: The result whose values the live objects hold, if any.
        self.holder: object = None

    @cached_property
    def spare(self) -> Live:
        return Live(self.layout, self.names[len(self.layout.names) :], self.root)

    def _balances(self) -> Iterator[Balance]:
        return port_balances(self.layout, self.root)

    def _is_of_component(self, name: str) -> bool:
        return owner_of(name) in self.layout.declarations

    def mentioned(self) -> set[str]:
        """The variables that are given, or named in an equation of the plant's author."""
        return {*self.given.values(), *(name for trace in self.traces for name in trace.relation.names)}

    def reach_of(self, equation: Equation) -> set[int] | None:
        """All that it could read on any branch, if it is the equation of a component with streams."""
        if not (passages := self.layout.passages_of.get(equation.owner)):
            return None
        owners = {name for passage in passages for name in (passage.component, *passage.inlets, *passage.outlets)}
        return {slot for owner in owners for slot in self._slots_of.get(owner, ())}

    @cached_property
    def _slots_of(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for name, slot in self.slot.items():
            found.setdefault(owner_of(name), []).append(slot)
        return found

    def is_tied(self, slot: int) -> bool:
        """Whether a given slot must add up with others, as the drops of parallel branches must."""
        return any(slot in row for row in self._conditions)

    def is_of_stream(self, slot: int) -> bool:
        return slot < self._stream_slots

    def is_needed(self, slot: int) -> bool:
        """Whether a result would be no result without it: it belongs to a stream, or is in a balance."""
        variable = self.variables[slot]
        return self.is_of_stream(slot) or bool(
            variable.heat or variable.energy or variable.mass or variable.mass_transfer
        )

    def give(self, values: Mapping[str, float]) -> dict[int, float]:
        """Set the given values, and return the slots that changed with their former values."""
        x, put, slot_of, fresh = self.live.x, self.live.put, self.slot, not self.analysed
        changed = {}
        for name, value in values.items():
            slot = slot_of[name]
            if x[slot] != value or fresh:
                changed[slot] = x[slot]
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

    def traced_equations(self) -> list[Equation]:
        """Without the sums among them that other sums imply, as a loop's last pressure drop is."""
        units, found, listed_sums = [variable.unit for variable in self.variables], [], []
        for trace in self.traces:
            equations = trace.equations()
            for index, row in trace.sums(self.live.x, units).items():
                equation = equations[index]
                equation.reads = set(row)
                equation.solvable = {slot: rank for slot, rank in equation.solvable.items() if slot in row}
                listed_sums.append((sums.Sum(equation.owner, equation.label, row), equation))
            found += equations
        self.implied, self._conditions = [], self._own_conditions
        if listed_sums:
            kept, conditions = sums.independent(
                [*self._sums, *(entry for entry, _ in listed_sums)], self.given, self._is_of_component
            )
            self.implied = [equation for entry, equation in listed_sums if not any(entry is other for other in kept)]
            self._conditions = [*self._own_conditions, *conditions]
        return [equation for equation in found if equation not in self.implied]

    def distrust_sums(self, equation: Equation) -> bool:
        """For an equation that does not hold after all: say whether it was taken for a sum, or beside one."""
        traces = (trace for trace in self.traces if trace.relation.owner == equation.owner)
        return any([trace.distrust_sums() for trace in traces])  # noqa: C419 (all must run)

    def reads_of(self, formula: Callable[[], object], lacking: Collection[int] = ()) -> set[int]:
        """The slots that a formula on the probe's objects reads at the present values, as far as it runs."""
        slots: set[int] = set()

        def read(slot: int) -> float:
            if self.root[slot] in lacking:
                raise Undetermined
            slots.add(self.root[slot])
            return self.live.x[self.root[slot]]

        self.probe.read = read
        with suppress(Exception):
            formula()
        return slots

    def reads_now(self, formula: Callable[[], object]) -> set[int]:
        """As on the live objects, which lack what is undetermined and so may take other branches."""
        return self.reads_of(formula, self.undetermined)

    def retrace(self) -> bool:
        """Trace every equation at the present values, and say whether that showed anything new."""
        return any([trace.run(self.live.x) for trace in self.traces])  # noqa: C419 (all must run)
