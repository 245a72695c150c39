"""The plant as users hold it: a flowsheet that can be solved, checked and saved."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import attrs

from thermoloop.dynamics.limits.workload import require_few_events
from thermoloop.dynamics.programme import Programme, changes_in_time
from thermoloop.dynamics.runs import first_case, simulate, solve_in_time
from thermoloop.errors import InputError, PlantError, located
from thermoloop.files.inputs import note_inputs, sparing_inputs
from thermoloop.files.plants.curve_files import read_curve
from thermoloop.files.plants.reading import Kind, add_part, locate, parse_plant, read_plant
from thermoloop.files.plants.writing import plant_text
from thermoloop.files.text import write_text
from thermoloop.model.encoding import assuming
from thermoloop.model.flowsheet import Flowsheet, is_free
from thermoloop.model.graph import as_graph, read_graph
from thermoloop.model.names import owner_of
from thermoloop.results.exergy import Conventions
from thermoloop.results.history import History
from thermoloop.results.result import Result
from thermoloop.results.swap import Swap
from thermoloop.solver.engine import Engine
from thermoloop.variables.controls import described
from thermoloop.variables.layout import Layout

Values = Mapping[str, Any]


@attrs.frozen
class Analysis:
    """What `Plant.check` found out about a plant whose values fit its equations."""

    #: The fluid of each circuit, by the stream on which it is given.
    circuits: dict[str, str]
    unknowns: int
    #: For each block that needs iteration, the variables that are iterated on.
    iterated: list[list[str]]
    #: Variables that nothing fixes and nothing needs.
    undetermined: list[str]
    warnings: list[str]
    #: Those of the warnings that are about given values, and not about how a file was read.
    slips: list[str]
    #: What each control does, in words.
    controls: dict[str, str] = attrs.field(factory=dict)


class Plant(Flowsheet):
    """Components joined by streams. Solving never changes it, and threads may solve it at once."""

    _engine: Engine | None = None
    #: For a plant from `Result.as_built`, what became of each size.
    swaps: tuple[Swap, ...] = ()

    def add_curve(self, name: str, /, **table: Any) -> Self:
        """Add a curve, with the keys that it has under `[curves]`, before any expression that calls it."""
        return self.keep_curve(read_curve(name, table, self.folder))

    def add(self, name: str, kind: Kind, /, **values: Any) -> Self:
        """Add a component, by type name or class, with the values that are given.

        A Plant, the Path of a plant file or the name of a system makes it a subsystem, which also takes `count`.
        """
        add_part(self, name, kind, values)
        return self

    def solve(self, values: Values | None = None, *, start: Result | None = None) -> Result:
        """Solve with `values` in place of the plant's own, from cold or from an earlier result."""
        try:
            if start is not None and not isinstance(start, Result):
                raise InputError("start must be the result of an earlier solve")
            engine = self._engine or self.engine
            if start is not None and (result := engine.solve_next(values or {}, start)) is not None:
                return result
            case = engine.unstarted(values or {})
            if case.layout.settings:
                Conventions.read(case.layout)  # so that a slip shows now, not when exergy is first read
            if changes_in_time(case.layout):
                return solve_in_time(engine, case, start)
            return engine.solve_steady(case, start)
        except PlantError as error:
            raise located(error, self.source) from error.__cause__

    def solutions(self, values: Values | None = None) -> list[Result]:
        """Each distinct valid solution that a wide search finds, the one that is most likely meant first."""
        try:
            case = self.engine.case(values or {})
            if changes_in_time(case.layout):
                raise InputError('only a steady plant has a list of solutions; set simulation.until to "free"')
            Conventions.read(case.layout)
            return self.engine.solutions(case)
        except PlantError as error:
            raise located(error, self.source) from error.__cause__

    def simulate(
        self,
        values: Values | None = None,
        *,
        times: Iterable[float | str] | None = None,
        every: float | str | None = None,
        until: float | str | None = None,
        progress: Callable[[float, float | None], None] | None = None,
    ) -> History:
        """March through time, with a row at each of `times`, or `every` so often, or else about 100 rows.

        It stops at `until`, a time or a condition; failing that at the last of `times`, or where the file says.
        `progress` is told the time reached, and the time of the end if that is known.
        """
        try:
            return simulate(self.engine, self.engine.unstarted(values or {}), times, every, until, progress)
        except PlantError as error:
            raise located(error, self.source) from error.__cause__

    def check(self, values: Values | None = None) -> Analysis:
        """Raise any fault that shows without solving, or else describe the plant's structure."""
        try:
            case = first_case(self.engine, self.engine.unstarted(values or {}))
            system = self.engine.analyse(case)
            programme = _read_settings(case.layout)
            programme.require_not_overruled(case.typed)
            require_few_events(programme, case.layout, programme.until)
        except PlantError as error:
            raise located(error, self.source) from error.__cause__
        layout = case.layout
        slips = self.engine.slips(layout, case.typed, case.given)
        return Analysis(
            circuits={circuit.name: layout.fluids[circuit.name].name for circuit in layout.circuits},
            unknowns=len(system.unknowns) - len(system.undetermined),
            iterated=[[system.names[slot] for slot in block.tears] for block in system.blocks if block.tears],
            undetermined=[system.names[slot] for slot in sorted(system.undetermined)],
            warnings=slips + programme.file_warnings(layout),
            slips=slips,
            controls={
                name: described(name, control, case.given, layout.variable)
                for name, control in layout.flowsheet.controls.items()
            },
        )

    def with_values(self, values: Values) -> Self:
        """A copy in which these values replace the plant's own."""
        try:
            layout = self.engine.resolve(values)[0]
        except PlantError as error:
            raise located(error, self.source) from None
        changed = self.copy().set(values)
        changed.set({name: str(path) for name, path in layout.files().items() if name in layout.settings})
        for stream in layout.fluids.keys() - layout.fluid_specs.keys():
            changed.given.pop(f"{stream}.fluid", None)
        for name in filter(lambda name: owner_of(name) in self.streams, layout.settings):
            if is_free(layout.settings[name]):
                changed.given.pop(name, None)
        return changed._validated()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a plant file. Values keep their units, and a plant that was loaded keeps its comments and order."""
        with sparing_inputs():
            note_inputs(self._validated().engine.layout({}).files().values())
            write_text(Path(path), plant_text(self, Path(path).absolute().parent))

    @property
    def graph(self) -> Any:
        """A networkx.MultiDiGraph: components as nodes, and streams as edges keyed by name, with their given values.

        A stream that enters or leaves the plant has a node of its own name outside, with `boundary` True.
        It is a copy: change it, and pass it to `from_graph`.
        """
        return as_graph(self)

    @classmethod
    def from_graph(cls, graph: Any) -> Self:
        """The plant of a directed networkx graph, whose nodes have a `type` or are a `boundary`.

        Any other attribute of a node or an edge is a given value, except an edge's `source_port` and `target_port`.
        """
        plant = cls()
        read_graph(graph, plant, read_curve)
        return plant

    @property
    def engine(self) -> Engine:
        if self._engine is None:
            self._engine = Engine(self.copy())
        return self._engine

    def __repr__(self) -> str:
        return f"<Plant {self.title!r}: {len(self.components)} components, {len(self.streams)} streams>"

    def _changed(self) -> Self:
        self._engine = None
        return self

    def _validated(self) -> Self:
        try:
            _read_settings(self.engine.layout({}))
        except PlantError as error:
            raise located(error, self.source) from None
        return self


def _read_settings(layout: Layout) -> Programme:
    """Raises any fault in them, those of `[exergy]` too."""
    programme = Programme.read(layout)
    Conventions.read(layout)
    return programme


def load(name: str | os.PathLike[str], *, encoding: str | None = None) -> Plant:
    """Read a plant file, or a bundled system by its name. `encoding` is that of its files that are not UTF-8."""
    plant = Plant()
    plant.source = os.fspath(name)
    try:
        with assuming(encoding):
            read_plant(locate(name), plant)
    except PlantError as error:
        raise located(error, plant.source) from None
    return plant._validated()


def loads(text: str) -> Plant:
    """Read a plant from the text of a plant file."""
    plant = Plant()
    parse_plant(text, plant)
    return plant._validated()
