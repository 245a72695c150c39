"""The next case of a sweep, in which nothing but plain numbers differs from the last."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from thermoloop.declarations.declare import Variable
from thermoloop.model.flowsheet import normal_name
from thermoloop.variables.given.cases import Case


class Stride:
    """Tells, for less than resolving them would cost, that values lead to the same equations as this case's."""

    def __init__(self, case: Case) -> None:
        self._layout, self._given, self._count = case.layout, case.given.copy(), len(case.typed)
        self._moving: dict[str, tuple[float, float, Variable]] = {}
        #: The other values, which must stay as they are. One that could change in place never counts as the same.
        self._fixed: dict[str, object] = {}
        if len({*map(normal_name, case.typed)}) == self._count:
            for name, value in case.typed.items():
                if isinstance(value, float | int) and case.given.get(name):
                    self._moving[name] = *case.layout.plain_range(name, value), case.layout.variable(name)
                elif isinstance(value, str | float | int):
                    self._fixed[name] = value

    def numbers(self, values: Mapping[str, Any]) -> dict[str, float] | None:
        """Those of the values that may have moved, or None if the values need the whole of `Cases.resolve`."""
        if len(values) != self._count:
            return None
        numbers = {}
        for name, value in values.items():
            if name in self._moving:
                low, high, variable = self._moving[name]
                is_plain = (isinstance(value, float) or type(value) is int) and low < value < high
                if not is_plain or variable.violation(number := float(value)):
                    return None
                numbers[name] = number
            elif type(value) is not type(fixed := self._fixed.get(name, self)) or value != fixed:
                return None
        return numbers

    def case(self, values: Mapping[str, Any], numbers: dict[str, float]) -> Case:
        return Case(self._layout, self._given | numbers, values, {}, ())
