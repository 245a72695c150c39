"""Hides the values that later blocks will find, which proves that a block's equations did not read stale ones.

That costs less than evaluating those equations again at the end.
"""

from collections.abc import Collection
from typing import Any, NoReturn

from thermoloop.solver.equations.equation import StructureChanged
from thermoloop.variables.binding import Live

_ARITHMETIC = ("add", "sub", "mul", "truediv", "floordiv", "mod", "divmod", "pow")
_OTHER_USES = "neg pos abs float int round bool hash format eq ne lt le gt ge getattr".split()  # noqa: SIM905


class _Hidden:
    """Stands for a value, and notices any use of it, even if the equation catches the error."""

    was_used = False

    def _use(self, *_: Any) -> NoReturn:
        self.was_used = True
        raise StructureChanged


for _name in (*_OTHER_USES, *_ARITHMETIC, *(f"r{name}" for name in _ARITHMETIC)):
    setattr(_Hidden, f"__{_name}__", _Hidden._use)


class Withheld:
    """Within it the live objects lack these slots. On leaving, it raises StructureChanged if one was used."""

    def __init__(self, live: Live, slots: Collection[int]) -> None:
        self._x, self._hidden = live.x, _Hidden()
        self._targets = [(instance, key, slot) for slot in slots for instance, key in live.targets[slot]]

    def __enter__(self) -> None:
        hidden = self._hidden
        for instance, key, _ in self._targets:
            setattr(instance, key, hidden)

    def __exit__(self, *_: object) -> None:
        x = self._x
        for instance, key, slot in self._targets:
            setattr(instance, key, x[slot])
        if self._hidden.was_used:
            self._hidden.was_used = False
            raise StructureChanged
