"""A solved plant."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, Protocol

from thermoloop.declarations.stream import Stream
from thermoloop.display import Showable
from thermoloop.errors import FluidError, InfeasibleError, InputError
from thermoloop.model.flowsheet import EXERGY, Flowsheet, normal_name
from thermoloop.model.names import split_name
from thermoloop.results.closure import Imbalance, worst_imbalances
from thermoloop.results.exergy import exergy_analysis
from thermoloop.units import si_label
from thermoloop.variables.attribution import blame
from thermoloop.variables.binding import Live, is_undetermined
from thermoloop.variables.computed import EXTREME
from thermoloop.variables.given.bare_numbers import set_point_slips
from thermoloop.variables.given.cases import Case, Cases
from thermoloop.variables.layout import Layout

#: A relative imbalance above this gets a warning.
LEAK = 1e-6
BORROWED_READINGS = 8
RESIDUAL_NAMES = ("plant.mass_residual", "plant.energy_residual")


class Absent(InputError, KeyError):
    """A result has no such variable."""

    __str__ = InputError.__str__


class Workspace(Protocol):
    """What a result needs of the solver that found it."""

    layout: Layout
    live: Live
    slot: dict[str, int]
    undetermined: frozenset[int]
    #: The values of the result that the live objects still hold, if any.
    holder: object

    @property
    def spare(self) -> Live:
        """Objects like the live ones, for anyone's use."""


class Result(Mapping[str, float], Showable):
    """Every variable that has a value, by name, in SI. Derived ones are computed when first read."""

    #: For a plant that changes in time, the History of the run or the batch that this sums up.
    history: Any = None
    #: The capacities of the compressors that are stopped, and the last result in which fewer were: a restart's start.
    stops: frozenset[str] = frozenset()
    before_stop: Result | None = None
    #: For each controller, the limit at which it rests and what is known of its gain: a later solve starts so.
    regime: Mapping[str, tuple[int, Any]] = {}
    #: Does the work of `as_built`. It needs the solver, which lies above, so the package sets it.
    builder: ClassVar[Callable[[Result, Iterable[str], Iterable[str]], Any]]
    _readings = 0

    def __init__(self, cases: Cases, system: Workspace, case: Case, warnings: list[str]) -> None:
        self._cases = cases
        self._settings = system.layout.settings
        #: The numbers that were given, defaults included.
        self.given = case.given
        #: The values that were passed to `solve`, as typed.
        self.changes = dict(case.typed)
        self._arrays = case.arrays
        self._warnings = warnings
        self._system: Workspace | None = system
        self._thread = threading.get_ident()
        self._x = system.live.x.copy()
        self._undetermined = system.undetermined
        self._views: dict[int, Live] = {}

    @property
    def plant(self) -> Flowsheet:
        """The plant as it was when solved. Do not change it."""
        return self._cases.declared

    @property
    def streams(self) -> Mapping[str, Stream]:
        """The solved streams, as equations see them."""
        return self._view().streams

    @property
    def components(self) -> Mapping[str, Any]:
        """The solved components, as their own equations see them."""
        return self._view().components

    @property
    def check_warnings(self) -> list[str]:
        """The warnings of fluids and components alone, which cost nothing to read."""
        return self._warnings

    @cached_property
    def warnings(self) -> list[str]:
        leaks = [
            f"{imbalance.where}: the {what} balance is off by {imbalance.relative:.2g} of its flow"
            for what, imbalance in zip(("mass", "energy"), self._imbalances, strict=True)
            if not imbalance.relative <= LEAK
        ]
        slips = self._cases.slips(self.layout, self.changes, self.given)
        return self._warnings + slips + set_point_slips(self.layout, self.get) + leaks + self.layout.file_warnings

    def as_built(self, keep: Iterable[str] = (), free: Iterable[str] = ()) -> Any:
        """The Plant that has this design's sizes and their part-load laws, and lacks the values that they replace.

        Its `swaps` say which those are. `keep` and `free` name variables or equations that must, or must not, be given.
        """
        return Result.builder(self, keep, free)

    def unit(self, name: str) -> str:
        """The SI unit of a variable."""
        return si_label(self.layout.variable(name).unit)

    @property
    def layout(self) -> Layout:
        return self._cases.layout(self._settings)

    def __getitem__(self, name: str) -> float:
        if name in self.given:
            return self.given[name]
        system = self._system
        if system is not None and name in system.slot and system.slot[name] not in self._undetermined:
            return self._x[system.slot[name]]
        if name in RESIDUAL_NAMES:
            return self._imbalances[RESIDUAL_NAMES.index(name)].relative
        binding = self._for_one_reading()
        try:
            variable = binding.layout.found.get(name) or binding.layout.variable(name := normal_name(str(name)))
        except InputError as error:
            raise Absent(str(error)) from None
        if variable.afterwards == EXTREME:
            return self[name.rpartition(".")[0]]
        if variable.afterwards == EXERGY:
            if name not in self._exergy:
                raise Absent(f"{name} has no value: no exergy enters the plant")
            return self._exergy[name]
        try:
            value = float(binding.reader(name)())
        except (FluidError, ArithmeticError, ValueError) as error:
            raise Absent(f"{name} has no value here: {error}") from None
        except Exception as error:
            if is_undetermined(error):
                raise Absent(f"{name} is not determined by the values given") from None
            if self.stops and isinstance(error, InfeasibleError):
                raise Absent(f"{name} has no value at rest: {error}") from None
            owner, key = split_name(name)
            raise blame(binding.layout, owner, f"output '{key}'", error) from error
        if not math.isfinite(value):
            raise Absent(f"{name} has no finite value here")
        return variable.shown(value) if variable.margin else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._present)

    def __len__(self) -> int:
        return len(self._present)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Result of {self.plant.title or self.plant.source or 'a plant'!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_held": self._held, "_system": None, "_x": [], "_views": {}, "before_stop": None}

    def slots_of(self, workspace: Workspace) -> list[float] | None:
        """Its values by slot, if it was solved in this workspace."""
        return self._x if workspace is self._system else None

    @cached_property
    def _present(self) -> list[str]:
        return [name for name in self.layout.all_names() if name in self]

    @cached_property
    def _imbalances(self) -> tuple[Imbalance, Imbalance]:
        return worst_imbalances(self.binding())

    @cached_property
    def _exergy(self) -> dict[str, float]:
        return exergy_analysis(self.binding())

    @cached_property
    def _held(self) -> dict[str, float]:
        assert self._system is not None
        return {name: self._x[slot] for name, slot in self._system.slot.items() if slot not in self._undetermined}

    def binding(self) -> Live:
        """The solver's own objects while they still hold this result, which saves building others."""
        system = self._system
        if system is not None and system.holder is self._x and self._thread == threading.get_ident():
            return system.live
        return self._view()

    def _for_one_reading(self) -> Live:
        """Objects of its own cost as much as dozens of readings, so the first few borrow the solver's spare ones."""
        system = self._system
        if system is None or self._thread != threading.get_ident():
            return self._view()
        if system.holder is self._x:
            return system.live
        if self._readings >= BORROWED_READINGS:
            return self._view()
        self._readings += 1
        spare = system.spare
        for slot, value in enumerate(self._x):
            spare.put(slot, value)
        spare.forget(self._undetermined)
        spare.hold_arrays(self._arrays)
        return spare

    def _view(self) -> Live:
        layout = self.layout
        view = self._views.get(threading.get_ident())
        if view is None or view.layout is not layout:
            extra = [name for name in self._held if name not in layout.slot]
            view = Live(layout, extra, range(len(layout.names) + len(extra)))
            for slot, name in enumerate(layout.names + extra):
                if name in self._held:
                    view.put(slot, self._held[name])
            view.hold_arrays(self._arrays)
            self._views[threading.get_ident()] = view
        return view
