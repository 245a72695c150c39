"""A plant's equations while some of its compressors are stopped.

Those of the streams that stand still are set aside, so they need no value and no limit at a flow of 0.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property, partial
from typing import Any

from thermoloop.errors import InfeasibleError, InputError, PlantError, listed
from thermoloop.model.names import owner_of
from thermoloop.solver.diagnosis.validity import Validity
from thermoloop.solver.equations.balances import Balance
from thermoloop.solver.equations.equation import Equation
from thermoloop.solver.equations.margins import Margin, margins
from thermoloop.solver.rest.selection import Selection, certain_zeros
from thermoloop.solver.rest.standstill import Standstill
from thermoloop.solver.structure.matching import Structure
from thermoloop.solver.system import System
from thermoloop.units import worded
from thermoloop.variables.layout import Layout

#: In kg/s.
TRACED_FLOW = 0.01


class RestingSystem(System):
    def __init__(self, still: Standstill, given: Collection[str], zeros: Collection[str]) -> None:
        layout, self.still = still.layout, still
        super().__init__(layout, given, [*zeros, *(f"{stream}.m" for stream in still.streams)])
        self.stops = frozenset(still.capacities)
        self._states = self._state_slots(still.streams) - self._state_slots(layout.fluids.keys() - still.streams)
        certain = {self.slot[name] for name in certain_zeros(self, still)}
        self._given_flows = [self.given[slot] for slot in sorted(certain) if slot in self.given]
        self.at_rest = frozenset(self._states | certain)
        #: Equations with no unknown left, which must hold all the same.
        self.conditions: list[Equation] = []
        self._set_aside: list[Equation] = []
        for trace in self.traces:
            if trace.relation.owner in still.components:
                trace.distrust_sums()  # a term that is 0 at one point would pass for a sum that reads no stream
        self.validity = _RestingValidity(self, layout)

    def _state_slots(self, streams: Collection[str]) -> set[int]:
        fluids = self.layout.fluids
        return {self.slot[f"{stream}.{key}"] for stream in streams for key in ("p", "h", *fluids[stream].composition)}

    def _balances(self) -> Iterator[Balance]:
        flows = {self.slot[f"{stream}.m"] for stream in self.still.streams}
        for balance in super()._balances():
            carried = [entry for entry in balance.carried if entry[1] not in flows]
            if balance.terms or len({q for _, _, q in carried}) > 1:
                yield balance._replace(carried=carried, closed=balance.closed and bool(carried))

    def retrace(self) -> bool:
        """With a flow, since an equation that fails without one would not show what it reads."""
        x = self.live.x.copy()
        for stream in self.still.streams:
            slot = self.slot[f"{stream}.m"]
            x[slot] = x[slot] or TRACED_FLOW
        return any([trace.run(x) for trace in self.traces])  # noqa: C419 (all must run)

    def _in_force(self, equations: list[Equation]) -> list[Equation]:
        selection = Selection(self, self.still, self._states)
        selection.choose(equations)
        self.conditions, self.at_rest = selection.conditions, frozenset(self._states | selection.zeros)
        self.implied = [equation for equation in self.implied if equation.owner not in self.still.components]
        self._set_aside = equations
        return selection.kept

    def _require_complete(self, structure: Structure) -> None:
        """A compressor whose own equation fixes its flow cannot follow the others to a stop."""
        for name in self.layout.capacities:
            owner, slot = owner_of(name), self.slot.get(name)
            if name in self.stops or owner not in self.still.idle or slot not in self.given:
                continue
            flows = {self.slot[f"{inlet}.m"] for p in self.layout.passages_of[owner] for inlet in p.inlets}
            of_flow = (e.reads for e in self._set_aside if e.owner == owner and slot in e.reads and e.reads & flows)
            if any(reads.isdisjoint(structure.undetermined) for reads in of_flow):
                self.spent = True
                raise self.conflict(f"{owner} has no flow or no load, and cannot run. Set {name} to 0 too")

    def _require_size(self) -> None:
        """What stands still needs none."""

    def give(self, values: Mapping[str, float]) -> dict[int, float]:
        for name in self._given_flows:
            if values[name]:
                value = worded(values[name], self.layout.variable(name).unit)
                raise self.conflict(f'{name} is 0, but it is given as {value}. Set it to 0 or "free"')
        return super().give(values)

    def conflict(self, consequence: str) -> PlantError:
        verb = "is" if len(self.still.stopped) == 1 else "are"
        return InfeasibleError(f"{listed(self.still.stopped)} {verb} stopped, so {consequence}")

    @cached_property
    def margins(self) -> list[Margin]:
        return [margin for margin in margins(self, self.phases.carriers) if margin.reads.isdisjoint(self.at_rest)]


class _RestingValidity(Validity):
    """What stands still is not judged as if it ran."""

    def __init__(self, system: RestingSystem, layout: Layout) -> None:
        super().__init__(layout, system.live, system.names, system.variables, system.given)
        self._system, still = system, system.still
        self._steps = [step for step in self._steps if step[2].outlet not in still.streams]
        self._streams = [stream for stream in self._streams if system.slot[f"{stream.name}.h"] not in system.at_rest]
        self._checks = [
            (owner, method, partial(self._unless_at_rest, owner, method, check) if owner in still.components else check)
            for owner, method, check in self._checks
        ]

    def review(self, unknown: Collection[int]) -> list[str]:
        for equation in self._system.conditions:
            if equation.reads.isdisjoint(unknown) and not self._holds(equation):
                raise self._system.conflict(f"{equation.name} cannot hold: it asks for a flow or a duty")
        return super().review(unknown)

    def _holds(self, equation: Equation) -> bool:
        try:
            left, right = equation.sides()
        except (ArithmeticError, ValueError, AttributeError, PlantError):  # such as a ratio of two flows
            return True
        size = max(abs(left), abs(right), *(abs(self._live.x[slot]) for slot in equation.reads if equation.algebra))
        return not abs(left - right) > 1e-9 * size

    def _unless_at_rest(self, owner: str, method: str, check: Callable[[], Any]) -> list[str]:
        """Bad input counts always; any other finding only if it does not rest on what stands still."""
        try:
            said = _warnings(check)
        except Exception as error:
            if isinstance(error, InputError) or not self._reads_rest(owner, method):
                raise
            return []
        return [] if said and self._reads_rest(owner, method) else said

    def _reads_rest(self, owner: str, method: str) -> bool:
        check = getattr(self._system.probe.components[owner], method)
        return not self._system.reads_of(lambda: len(_warnings(check))).isdisjoint(self._system.at_rest)


def _warnings(check: Callable[[], Any]) -> list[str]:
    said = check() or []
    return [said] if isinstance(said, str) else list(said)
