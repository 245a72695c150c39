"""A flowsheet with its fluids and options settled: every variable has a name, a unit and a slot."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from thermoloop.declarations.declare import COMPRESSION, THROUGHPUT, Variable
from thermoloop.declarations.stream import derived_quantities, primary_variables
from thermoloop.errors import InputError, concerning, located, unknown
from thermoloop.fluids.base import Fluid
from thermoloop.model.circuits import Circuit, Passage, circuits, passages
from thermoloop.model.controls import AT, Hold
from thermoloop.model.expression import Node, parse_equation, parse_expression
from thermoloop.model.flowsheet import EXERGY, PLANT, SETTINGS, SIMULATION, Flowsheet, is_free
from thermoloop.model.names import owner_of, split_name
from thermoloop.model.settings import fluid_specs, options_of
from thermoloop.subsystems.flattening import set_points, subsystems_of
from thermoloop.subsystems.offers import inner_offers
from thermoloop.units import is_bare, require_fitting, si_label, to_si
from thermoloop.variables import computed
from thermoloop.variables.controls import control_variables, overruled, require_sound
from thermoloop.variables.defaults import chosen_laws, settle_defaults
from thermoloop.variables.metrics import Metrics, offered_metrics, outline_of, require_names
from thermoloop.variables.moved_water import Term, datum_terms, open_drains
from thermoloop.variables.scope import naming

LEAST_BARE_PRESSURE = 500.0
MAX_ELEMENTS = 10_000
M, P, H, Z = range(4)  # a stream's slots, from its first


class PressureStep(NamedTuple):
    """A component that must raise or lower the pressure, and the streams on either side. One is its outlet."""

    component: str
    low: str
    high: str
    outlet: str


def is_setting(flowsheet: Flowsheet, name: str) -> bool:
    """Whether `name` is a fluid or an option, rather than a number."""
    owner, key = split_name(name)
    if owner in flowsheet.components:
        return key in flowsheet.components[owner].declaration().options
    if owner in SETTINGS and key not in SETTINGS[owner]:
        raise unknown("setting", key, SETTINGS[owner], owner)
    return owner in SETTINGS or (key == "fluid" and owner in flowsheet.streams)


class Layout:
    """`settings` holds the fluids and options that replace the flowsheet's own."""

    def __init__(self, flowsheet: Flowsheet, settings: Mapping[str, Any]) -> None:
        self.flowsheet = flowsheet
        self.settings = dict(settings)
        self.subsystems = subsystems_of(flowsheet)
        self.declarations = {name: flowsheet.components[name].declaration() for name in sorted(flowsheet.components)}
        if not self.declarations:
            raise InputError("the plant has no components")
        self.passages = passages(flowsheet)
        self.passages_of: dict[str, list[Passage]] = {name: [] for name in self.declarations}
        for passage in self.passages:
            self.passages_of[passage.component].append(passage)
        #: The variables that stop a compressor at 0.
        self.capacities = sorted(
            f"{name}.{key}"
            for name, declared in self.declarations.items()
            if declared.with_roles([COMPRESSION])
            for key in declared.with_roles([THROUGHPUT])
        )
        #: The `fluid` values in force, by stream.
        self.fluid_specs = fluid_specs(flowsheet, settings, self.passages)
        self.circuits = circuits(flowsheet, self.passages, self.fluid_specs)
        self.options = {
            name: options_of(flowsheet, settings, name) for name, d in self.declarations.items() if d.options
        }
        open_drains(self.declarations, self.passages, self.circuits, self.options)
        self.fluids: dict[str, Fluid] = {}
        #: The variables that the solver holds. Those of one owner are in a row, from `first_slot`.
        self.names: list[str] = []
        self.first_slot: dict[str, int] = {}
        #: All variables, held or derived, by owner.
        self.owned: dict[str, Mapping[str, Variable]] = {}
        #: Those that have been asked for, by their full names.
        self.found: dict[str, Variable] = {}
        self.slot: dict[str, int] = {}
        #: The held variables of owners that are neither streams nor components; see `hold`.
        self.held: dict[str, Mapping[str, Variable]] = {}
        self._allocate()
        self._chosen = {name: chosen_laws(self.declarations[name], values) for name, values in self.options.items()}
        #: The names of the elements of each array that users see, by the array's full name.
        self.elements: dict[str, list[str]] = {}
        #: For each of those names, the array and the index.
        self.element_of: dict[str, tuple[str, int]] = {}
        self._name_elements()
        #: By component and side; see `moved_water`.
        self.datum_terms = {
            (p.component, p.name): datum_terms(p, self.declarations[p.component], self.fluids)
            for p in self.passages
            if p.side.mass
        }
        self._hold_controls(of_metrics=False)
        offered = offered_metrics(outline_of(flowsheet, self.circuits, self.passages, self.options))
        self.owned[PLANT] = computed.OF_PLANT
        inner = inner_offers(flowsheet, self.circuits, self.passages, self.options, offered_metrics)
        #: Every metric that can be named. `metrics` holds those that a result lists.
        self.all_metrics = Metrics(flowsheet, self.fluids, offered, inner, self.variable)
        self.metrics, self.owned[PLANT] = self.all_metrics.nodes, self.all_metrics.variables
        for name in self.all_metrics.inner_nodes:
            path, key = split_name(name)
            self.owned[path] = {**self.owned[path], key: self.all_metrics.variable(name)}
        self._hold_controls(of_metrics=True)
        self.scope = self.all_metrics.scope
        #: Every expression of the plant, after the words that name it in messages.
        self.expressions = [
            (f"metric {name}", node) for name, node in (self.metrics | self.all_metrics.inner_nodes).items()
        ]
        self.equations = {name: self._equation(name, text) for name, text in sorted(flowsheet.equations.items())}
        #: The set points that are expressions, by control.
        self.set_points = {
            name: self._set_point(name, control.expression)
            for name, control in flowsheet.controls.items()
            if isinstance(control, Hold) and control.expression
        }
        #: The variables that controllers set, each with its controller.
        self.overruled = overruled(flowsheet.controls)
        # Last, since any expression above may read the time.
        self.hold(
            PLANT, self.all_metrics.outer_parameters | ({"time": computed.CLOCK} if self.scope.reads_time else {})
        )
        #: How each state is marched, by its full name.
        self.states = {f"{c}.{key}": s for c, d in self.declarations.items() for key, s in d.states.items()}
        self.uniform = [circuit for circuit in self.circuits if self._is_uniform(circuit, but_for_drains=False)]
        #: The numbers that are given, defaults included, in SI.
        self.given = dict(self._defaults())
        numbers = {
            name: value
            for name, value in flowsheet.given.items()
            if not is_setting(flowsheet, name) and name not in settings
        }
        self._port_values = set_points(flowsheet, self.fluids)
        self.apply(self.given, numbers)
        if self._port_values:
            self._port_values.give_way(self.given, to=numbers)
        for name in self.overruled:
            self.given.pop(name, None)
        require_sound(flowsheet.controls, self.given, self.states, self.variable)

    def hold(self, owner: str, variables: Mapping[str, Variable]) -> None:
        """Give slots, once, to an owner that is neither a stream nor a component. `Binding.reader` reads them."""
        if variables:
            self.held[owner] = variables
            self._add_owner(owner, variables, {**self.owned.get(owner, {}), **variables})

    def enter(self, where: str, *sides: Node, unit: str | None = None) -> list[Node]:
        """Bind and check parsed expressions that share one dimension, that of `unit` if given, and list them."""
        with naming(where):
            bound = [self.scope.bound(side) for side in sides]
            for side in bound:
                require_names(self.variable, side, where)
            self.scope.check(*bound, unit=unit)
        self.expressions += [(where, side) for side in bound]
        return bound

    def setting(self, name: str) -> Any:
        """A setting as it was typed, or None."""
        return self.settings.get(name, self.flowsheet.given.get(name))

    def energy_terms(self, passage: Passage) -> Sequence[Term]:
        """All that enters one side's energy balance apart from its streams."""
        return (*passage.side.energy, *self.datum_terms.get((passage.component, passage.name), ()))

    def burnt_streams(self) -> set[str]:
        """Those of every circuit that enters or leaves a reaction."""
        reacting = {stream for p in self.passages if p.reacts for stream in p.inlets + p.outlets}
        return {stream for c in self.circuits if reacting.intersection(c.streams) for stream in c.streams}

    def files(self) -> dict[str, Path]:
        """The data files that the plant reads, by the setting that names each."""
        names = [f"{c}.{key}" for c, d in self.declarations.items() for key, option in d.options.items() if option.path]
        included = {f"subsystem {path}": s.box.file for path, s in self.subsystems.items() if s.box and s.box.file}
        typed = {name: self.setting(name) for name in (*names, f"{SIMULATION}.inputs")}
        return (
            {
                name: self.flowsheet.file(value, from_outside=name in self.settings)
                for name, value in typed.items()
                if isinstance(value, str | Path) and not is_free(value)
            }
            | {f"curve {name}": curve.file for name, curve in self.flowsheet.curves.items() if curve.file}
            | included
        )

    @cached_property
    def file_warnings(self) -> list[str]:
        """Doubts about how the plant's file, and those of its subsystems and curves, were read."""
        plants = (self.flowsheet, *(space.plant for space in self.subsystems.values()))
        said = [*(plant.file_warnings for plant in plants), *(c.warnings for c in self.flowsheet.curves.values())]
        return list(dict.fromkeys(warning for warnings in said for warning in warnings))

    def variable(self, name: str) -> Variable:
        if name in self.found:
            return self.found[name]
        owner, key = split_name(name)
        if owner in self.owned and key in self.owned[owner]:
            return self.found.setdefault(name, self.owned[owner][key])
        if extreme := self.extreme_of(name):
            return self.found.setdefault(name, computed.extreme(self.variable(extreme[0]), extreme[1]))
        if owner not in self.owned and owner_of(owner) in self.owned and owner_of(owner) not in self.subsystems:
            owner, key = owner_of(owner), name.removeprefix(f"{owner_of(owner)}.")
        if owner not in self.owned:
            raise unknown("component or stream", owner, self.owned)
        if owner == name:
            raise InputError(
                f"'{name}' is no variable: write owner.variable, such as {name}.{next(iter(self.owned[name]))}"
            )
        if owner == PLANT and (known := self._metric_key(name)):
            return self.all_metrics.variable(known)
        if owner in self.subsystems and self._metric_key(name):
            return self.all_metrics.variable(name)
        settings = ["fluid"] if owner in self.fluids else [*self.options.get(owner, ())]
        if key in settings:
            raise InputError(f"{name} is a setting, not a number")
        if owner in self.declarations and key in self.declarations[owner].drain:
            raise InputError(
                f"{name}: nothing drains there; that takes drains = true and a supply of humid air or moist gas"
            )
        of = f" of {self.fluids[owner].name}" if owner in self.fluids else ""
        raise unknown(f"variable{of}", key, [*self.owned[owner], *settings], owner)

    def extreme_of(self, name: str) -> tuple[str, str] | None:
        """For a name such as discharge.T.max, the variable and the ending."""
        of, _, which = name.rpartition(".")
        return (of, which) if which in computed.EXTREMES and "." in of and of not in self.owned else None

    def metric(self, name: str) -> Node | None:
        """The expression of a metric of the plant or of a subsystem; None for any other variable."""
        return self.all_metrics.node(key) if (key := self._metric_key(name)) else None

    def _metric_key(self, name: str) -> str | None:
        # While the metrics are being gathered, they ask here only for what is none of them.
        key = self.all_metrics.key_of(name) if hasattr(self, "all_metrics") else None
        return key if key and key in self.all_metrics else None

    def all_names(self) -> Iterator[str]:
        """In the order of the flowsheet. Exergy is listed only where the plant has a setting for it."""
        exergy = any(self.setting(f"{EXERGY}.{key}") is not None for key in SETTINGS[EXERGY])
        for owner in (
            *self.flowsheet.streams,
            *self.flowsheet.components,
            *(o for o in self.held if o != PLANT and o not in self.subsystems),
            PLANT,
        ):
            for key, variable in self.owned[owner].items():
                if exergy or variable.afterwards != EXERGY:
                    yield f"{owner}.{key}"

    def extra(self, given: Collection[str]) -> list[str]:
        """The names that need a slot beyond its own: derived ones that are given, and what those need."""
        names = [name for name in given if name not in self.slot]
        needed = {f"{owner_of(name)}.{key}" for name in names for key in self.variable(name).needs}
        for owner, laws in self._chosen.items():
            for law in laws:
                if not any(f"{owner}.{key}" in given for key in law.replaces):
                    needed.update(f"{owner}.{key}" for key in law.needs)
        return sorted((needed - self.slot.keys()).union(names) if needed else names)

    def pressure_steps(self) -> Iterator[PressureStep]:
        for passage in self.passages:
            ports = self.declarations[passage.component].ports
            for port in passage.side.outlets:
                if ports[port].pressure and passage.inlets:
                    for outlet in self.flowsheet.streams_at(passage.component, port):
                        ends = (passage.inlets[0], outlet)
                        low, high = ends if ports[port].pressure == "higher" else ends[::-1]
                        yield PressureStep(passage.component, low, high, outlet)

    def apply(self, given: dict[str, float], values: Mapping[str, Any]) -> None:
        """Convert and check values as typed, and enter them in `given`."""
        with_laws: tuple[str, ...] = ()
        for name, value in values.items():
            variable, typed = self.variable(name), value
            if (variable.replaces or variable.needs) and (name in given) == is_free(value):
                with_laws += (owner_of(name),)
            if type(value) is not float or value - value != 0:
                if is_free(value):
                    given.pop(name, None)
                    continue
                try:
                    value = to_si(value, variable.unit)
                except InputError as error:
                    raise located(error, name) from None
                if isinstance(typed, str):
                    require_fitting(name, typed)
            if must_be := variable.violation(value):
                raise out_of_bounds(name, value, variable, must_be)
            if value < LEAST_BARE_PRESSURE and variable.unit == "Pa" and name.endswith(".p") and is_bare(typed):
                slip = InputError(
                    f'{name} = {value:g} is almost a vacuum. Bare numbers are SI; did you mean "{value:g} bar"? '
                    f'If not, write "{value:g} Pa"'
                )
                raise concerning(slip, name)
            if variable.afterwards:
                raise concerning(InputError(f"{name} is computed from the solution and cannot be given"), name)
            given[name] = value
        if self._port_values:
            self._port_values.give_way(given, to=values, but=values)
        for owner in with_laws:
            chosen = self._chosen.get(owner, [])
            settle_defaults(owner, self.declarations[owner], chosen, given, values, self.flowsheet.given)

    def plain_range(self, name: str, now: float) -> tuple[float, float]:
        """Between these, `apply` takes any bare number that the variable allows. It is on the side of 0 of `now`."""
        if now < 0:
            return -1e300, 0.0
        return LEAST_BARE_PRESSURE if self.variable(name).unit == "Pa" else 0.0, 1e300

    def _hold_controls(self, of_metrics: bool) -> None:
        """Metrics may read a control's variables, unless those take their units from metrics themselves."""
        for name, control in self.flowsheet.controls.items():
            used = (control.actuator, control.target if isinstance(control, Hold) else control.sensor)
            if any(owner_of(other) in (PLANT, *self.subsystems) for other in used) == of_metrics:
                self.hold(name, control_variables(name, control, self.variable))
            if of_metrics and not isinstance(control, Hold) and control.unless is not None:
                with naming(f"control {name}"):
                    self.variable(control.unless)

    def _set_point(self, control: str, text: str) -> Node:
        node = parse_expression(text, self.scope.curve_names)
        return self.enter(f"control {control}", node, unit=self.variable(f"{control}.{AT}").unit)[0]

    def _equation(self, name: str, text: str) -> tuple[Node, Node]:
        left, right = self.enter(f"equation {name}", *parse_equation(text, self.scope.curve_names))
        return left, right

    def _allocate(self) -> None:
        for circuit in self.circuits:
            assert circuit.fluid is not None
            held: Mapping[str, Variable] = primary_variables(circuit.fluid)
            derived = {
                name: Variable(unit=q.unit, description=q.description, bounds=q.bounds, margin=q.margin)
                for name, q in derived_quantities(circuit.fluid).items()
            }
            variables = computed.beside({**held, **derived}, computed.OF_STREAM)
            for stream in circuit.streams:
                self.fluids[stream] = circuit.fluid
                self._add_owner(stream, held, variables)
        for component, declared in self.declarations.items():
            held, variables = declared.variables, computed.beside(declared.quantities, computed.OF_COMPONENT)
            if declared.drain:
                variables = {key: v for key, v in variables.items() if not v.drains or key in held}
            if component in self.subsystems:  # its parameters lie beside its count
                parameters = {key: p.variable() for key, p in self.subsystems[component].plant.parameters.items()}
                held = self.held[component] = {**held, **parameters}
                variables = {**variables, **parameters}
            self._add_owner(component, held, variables)

    def _add_owner(self, owner: str, held: Mapping[str, Variable], variables: Mapping[str, Variable]) -> None:
        self.first_slot[owner] = len(self.names)
        for key in held:
            self.slot[name := f"{owner}.{key}"] = len(self.names)
            self.names.append(name)
        self.owned[owner] = variables

    def _name_elements(self) -> None:
        for owner, declared in self.declarations.items():
            for key, stored in declared.states.items():
                if stored.elements is None:
                    continue
                count = self.options[owner][stored.elements] if isinstance(stored.elements, str) else stored.elements
                if not isinstance(count, int) or not 0 < count <= MAX_ELEMENTS:
                    raise InputError(f"{owner}.{stored.elements}: expected a whole number from 1 to {MAX_ELEMENTS:,}")
                array, keys = f"{owner}.{key}", [f"{key}_{number}" for number in range(1, count + 1)]
                self.owned[owner] = {**self.owned[owner], **dict.fromkeys(keys, stored.variable)}
                self.elements[array] = [f"{owner}.{element}" for element in keys]
                self.element_of |= {name: (array, index) for index, name in enumerate(self.elements[array])}

    def _is_uniform(self, circuit: Circuit, but_for_drains: bool) -> bool:
        """Whether one given composition holds in the whole circuit."""
        given = [fluid.given_composition for fluid in circuit.given.values()]
        if circuit.made or not given[0] or any(composition != given[0] for composition in given):
            return False
        streams = set(circuit.streams)
        return not any(
            ("composition" in p.side.own or len(p.side.mass) > (but_for_drains and p.side.drains))
            and streams.intersection(p.outlets)
            for p in self.passages
        )

    def _defaults(self) -> Iterator[tuple[str, float]]:
        for component, declared in self.declarations.items():
            replaced = [key for law in self._chosen.get(component, ()) for key in law.replaces]
            for key, variable in declared.variables.items():
                if variable.default is not None and key not in replaced:
                    yield f"{component}.{key}", variable.default
        for owner, held in self.held.items():
            yield from ((f"{owner}.{key}", v.default) for key, v in held.items() if v.default is not None)
        for circuit in self.circuits:
            sources = list(circuit.given.items())
            if circuit in self.uniform:
                sources = sources[:1]
            elif sources and self._is_uniform(circuit, but_for_drains=True):
                # Wherever it was named, it is the gas that enters.
                sources = [(s, sources[0][1]) for s in circuit.streams if self.flowsheet.streams[s].source is None]
            for stream, fluid in sources:
                for key in self.fluids[stream].composition if fluid.given_composition else ():
                    yield f"{stream}.{key}", fluid.given_composition.get(key, 0.0)


def out_of_bounds(name: str, value: float, variable: Variable, must_be: str) -> InputError:
    unit = "" if variable.unit == "1" else f" {si_label(variable.unit)}"
    message = f"{name} = {value:g}{unit} is out of range: it must be {must_be}{unit}"
    if variable.unit == "K":
        message += f'. Bare numbers are SI; did you mean "{value:g} degC"?'
    elif variable.unit == "1" and not variable.violation(value / 100):
        message += f'. Did you mean "{value:g} %"?'
    return concerning(InputError(message), name)
