"""A block of equations as a function from its torn unknowns to its residuals."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

from thermoloop.declarations.declare import Variable
from thermoloop.model.expression import Formula
from thermoloop.solver.equations.equation import Equation, StructureChanged
from thermoloop.solver.iteration.unrolled import Evaluation, unrolled
from thermoloop.solver.structure.tearing import Tearing, reach
from thermoloop.variables.binding import Live, is_undetermined
from thermoloop.variables.typical import typical

_Step = tuple[int, Formula, list[tuple[Any, str]], Equation]
FINITE_STEP = 1e-6
#: By this many evaluations the loop has cost about as much as it does to write it out.
UNROLL_AFTER = 100


class TrialError(Exception):
    """An equation could not be evaluated. The reason is `error`."""

    def __init__(self, equation: Equation, error: Exception) -> None:
        self.equation, self.error = equation, error


class Block:
    def __init__(self, tearing: Tearing, live: Live, variables: Sequence[Variable]) -> None:
        self.tears, self.residuals = tearing.tears, tearing.residuals
        self.live, self._tearing, self._value = live, tearing, live.x.__getitem__
        self._steps = [
            (slot, equation.formula(slot, live, live.x), live.targets[slot], equation)
            for slot, equation in tearing.assignments
        ]
        #: Sets any tears, computes the other unknowns, and returns the residuals.
        self.evaluate: Evaluation = self._evaluate
        self._evaluations = 0
        self.slots = [*self.tears, *(slot for slot, _ in tearing.assignments)]
        self.equations = [*(equation for _, equation in tearing.assignments), *self.residuals]
        torn = [variables[slot] for slot in self.tears]
        #: Unknowns that must stay above 0, pressures among them, move by factors.
        self.by_factor = [variable.positive or (variable.bounds[0] or 0) > 0 for variable in torn]
        self._floors = [1e5 if v.unit == "J/kg" else 0.01 * abs(typical(v)) or 1e-3 for v in torn]
        #: What the last solve left for the next: the scales, and the inverse of the scaled Jacobian.
        self.memory: tuple[list[float], list[list[float]]] | None = None
        #: The tears after the step that was too small to take when it last converged with that memory.
        self.refined: Sequence[float] = ()
        #: The evaluations that this memory has cost beyond those of a fresh one.
        self.wasted = 0
        #: For each tear, the terms by which the trend of a sweep last extrapolated it.
        self.terms: list[list[float]] = [[] for _ in torn]

    def only(self, slots: Collection[int]) -> Block:
        """For a block of formulas: those that give these slots."""
        kept = [assignment for assignment in self._tearing.assignments if assignment[0] in slots]
        return Block(Tearing([], kept, []), self.live, ())

    def point(self) -> list[float]:
        return [*map(self._value, self.tears)]

    def scales(self, point: Sequence[float]) -> list[float]:
        return [floor if floor == 1e5 else max(abs(v), floor) for v, floor in zip(point, self._floors, strict=True)]

    def moved(self, point: Sequence[float], step: Sequence[float], scales: Sequence[float]) -> list[float]:
        return [
            point[index] * math.exp(step[index]) if by_factor else point[index] + step[index] * scales[index]
            for index, by_factor in enumerate(self.by_factor)
        ]

    def _evaluate(self, point: Sequence[float] = ()) -> list[float]:
        self._evaluations += 1
        if self._evaluations == UNROLL_AFTER:
            steps, sides = [step[:2] for step in self._steps], [equation.sides for equation in self.residuals]
            self.evaluate = unrolled(self._evaluate, self.live, self.tears, steps, sides)
        if point:
            put = self.live.put
            for index, slot in enumerate(self.tears):
                put(slot, point[index])
        return self._run(self._steps, self.residuals)

    def _run(self, steps: Sequence[_Step], residuals: Sequence[Equation]) -> list[float]:
        x, found = self.live.x, []
        try:
            for slot, formula, targets, equation in steps:  # noqa: B007 (the handler names the equation)
                value = float(formula())
                if value - value:
                    raise ArithmeticError(f"the result is {value}")
                x[slot] = value
                for instance, key in targets:
                    setattr(instance, key, value)
            for equation in residuals:
                left, right = equation.sides()
                value = float(left - right)
                if value - value:
                    raise ArithmeticError(f"its sides are {left} and {right}")
                found.append(value)
        except StructureChanged:
            raise
        except Exception as error:
            if is_undetermined(error) and type(error) is AttributeError:
                raise StructureChanged from error
            raise TrialError(equation, error) from None
        return found

    def sizes(self) -> list[float]:
        """The larger side of each residual. Noise in the properties can fail an equation that has just had a value."""
        found = []
        for equation in self.residuals:
            try:
                found.append(max(map(abs, equation.sides())))
            except StructureChanged:
                raise
            except Exception as error:
                raise TrialError(equation, error) from None
        return found

    def slopes(
        self, point: Sequence[float], residuals: Sequence[float], scales: Sequence[float], direction: float
    ) -> tuple[list[float], tuple[list[int], list[int]]]:
        """The Jacobian at the point last evaluated, by scaled tear: its entries, and their rows and columns."""
        entries: list[float] = []
        rows: list[int] = []
        columns: list[int] = []
        x, put = self.live.x, self.live.put
        for column, (steps, touched) in enumerate(self._reach):
            tear = self.tears[column]
            saved = [(tear, x[tear]), *((step[0], x[step[0]]) for step in steps)]
            equations = [self.residuals[row] for row in touched]
            for change in (direction * FINITE_STEP, -direction * FINITE_STEP):
                value = point[column]
                put(
                    tear,
                    value * math.exp(change) if self.by_factor[column] else value + change * scales[column],
                )
                try:
                    moved = self._run(steps, equations)
                    break
                except TrialError:
                    if change * direction < 0:
                        raise
            for slot, value in saved:
                put(slot, value)
            entries += [(new - residuals[row]) / change for row, new in zip(touched, moved, strict=True)]
            rows += touched
            columns += [column] * len(touched)
        return entries, (rows, columns)

    @cached_property
    def _reach(self) -> list[tuple[list[_Step], list[int]]]:
        """For each tear, the assignments and the residuals that it touches."""
        if len(self.tears) == 1:
            return [(self._steps, [0])]
        touched = reach(self._tearing, [equation.reads for equation in self.residuals])
        return [([self._steps[index] for index in steps], rows) for steps, rows in touched]
