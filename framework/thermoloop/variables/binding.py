"""The component and stream objects that equations run on.

Live objects hold plain floats, which makes reading them fast. A probe's objects instead pass every read
to one function, so the same equations can be traced, read symbolically or run on estimates.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import attrs

from thermoloop.declarations.declare import Undetermined
from thermoloop.declarations.stream import Stream, Streams, stream_class
from thermoloop.model.expression import Formula
from thermoloop.model.flowsheet import PLANT
from thermoloop.model.names import split_name
from thermoloop.variables.layout import Layout


class Binding:
    """`extra` names the given derived variables and the optional ones in use; their slots follow the layout's."""

    def __init__(self, layout: Layout, extra: Sequence[str]) -> None:
        self.layout = layout
        self.extra_slot = {name: slot for slot, name in enumerate(extra, len(layout.names))}
        self.streams: dict[str, Stream] = {}
        self.components: dict[str, Any] = {}
        self._readers: dict[str, Formula] = {}
        self._held: dict[str, Formula] = {}
        #: The slots of the optional variables in use, by component and name.
        self._optional: dict[str, dict[str, int]] = {}
        for name, slot in self.extra_slot.items():
            owner, key = split_name(name)
            if owner in layout.declarations and key in layout.declarations[owner].optional:
                self._optional.setdefault(owner, {})[key] = slot
        for name, fluid in layout.fluids.items():
            stream = self._new(name, stream_class(fluid), ("m", "p", "h", *fluid.composition))
            stream.__init__(name, fluid)
            self.streams[name] = stream
        for name, declared in layout.declarations.items():
            cls: type = layout.flowsheet.components[name]
            has_drain = any(key in declared.variables for key in declared.drain)
            component = self._new(name, _draining_class(cls) if has_drain else cls, tuple(declared.variables))
            for key, port in declared.ports.items():
                streams = tuple(self.streams[s] for s in layout.flowsheet.streams_at(name, key))
                setattr(component, key, (Streams(streams) if port.many else streams[0]) if streams else None)
            for key, value in layout.options.get(name, {}).items():
                setattr(component, key, value)
            self.components[name] = component
        for name, held in layout.held.items():
            # By position, since a parameter may have any name, even that of one of Python's attributes.
            fields = tuple(f"held_{index}" for index in range(len(held)))
            holder = self._new(name, _holder_class(fields), fields)
            self._held |= {
                f"{name}.{k}": partial(getattr, holder, field) for k, field in zip(held, fields, strict=True)
            }
        self.objects: dict[str, Any] = self.streams | self.components

    def hold_arrays(self, arrays: Mapping[str, Any]) -> None:
        """Set the states that are arrays, by their full names."""
        for name, array in arrays.items():
            owner, key = split_name(name)
            setattr(self.components[owner], key, array)

    def reader(self, name: str) -> Formula:
        """A function that reads a variable: its given value if it has one."""
        if name not in self._readers:
            given = name in self.extra_slot and not (self._optional and self.layout.variable(name).optional)
            self._readers[name] = self._slot_reader(self.extra_slot[name]) if given else self.formula(name)
        return self._readers[name]

    def formula(self, name: str) -> Formula:
        """A function that computes a variable from those that the solver holds."""
        if name in self._held:
            return self._held[name]
        owner, key = split_name(name)
        if owner == PLANT or owner in self.layout.subsystems:
            if metric := self.layout.metric(name):
                return metric.formula(self.reader)
            if owner == PLANT:
                raise Undetermined
        if name in self.layout.element_of:
            array, index = self.layout.element_of[name]
            whole = partial(getattr, self.objects[owner], split_name(array)[1])
            return lambda: float(whole()[index])
        return partial(getattr, self.objects[owner], key)

    def _new(self, owner: str, cls: type, held: tuple[str, ...]) -> Any:
        raise NotImplementedError

    def _slot_reader(self, slot: int) -> Formula:
        raise NotImplementedError


class Live(Binding):
    """Holds the values. Slots that are equal by an identity are stored once, at `root[slot]`."""

    def __init__(self, layout: Layout, extra: Sequence[str], root: Sequence[int]) -> None:
        self.root = root
        self.x = [0.0] * len(root)
        self.targets: list[list[tuple[Any, str]]] = [[] for _ in root]
        super().__init__(layout, extra)

    def _new(self, owner: str, cls: type, held: tuple[str, ...]) -> Any:
        instance: Any = object.__new__(_live_class(cls))
        for slot, key in enumerate(held, self.layout.first_slot[owner]):
            self.targets[self.root[slot]].append((instance, key))
        if owner in self._optional:
            for key, slot in self._optional[owner].items():
                self.targets[self.root[slot]].append((instance, key))
        return instance

    def _slot_reader(self, slot: int) -> Formula:
        x, root = self.x, self.root[slot]
        return lambda: x[root]

    def put(self, slot: int, value: float) -> None:
        self.x[slot] = value
        for instance, key in self.targets[slot]:
            setattr(instance, key, value)

    def forget(self, slots: Iterable[int]) -> None:
        """Make reading these slots raise AttributeError, until they are `put` again."""
        for slot in slots:
            for instance, key in self.targets[slot]:
                with suppress(AttributeError):
                    delattr(instance, key)


class Probe(Binding):
    read: Callable[[int], Any]

    def _new(self, owner: str, cls: type, held: tuple[str, ...]) -> Any:
        optional = self._optional.get(owner, ())
        instance: Any = object.__new__(_probe_class(cls, held, *optional))
        instance._probe, instance._first_slot, instance._optional = self, self.layout.first_slot[owner], optional
        return instance

    def _slot_reader(self, slot: int) -> Formula:
        return lambda: self.read(slot)


def is_undetermined(error: BaseException) -> bool:
    """Whether an error means that a variable has no value, rather than that a plugin misspelt a name."""
    if not isinstance(error, AttributeError):
        return False
    cls, name = type(error.obj), error.name or ""
    return isinstance(error, Undetermined) or hasattr(cls, name) or (attrs.has(cls) and name in attrs.fields_dict(cls))


_WRITABLE = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}


@cache
def _holder_class(fields: tuple[str, ...]) -> type:
    return type("Holder", (), {"__slots__": fields})


@cache
def _draining_class(cls: type) -> type:
    return type(cls.__name__, (cls,), {"__slots__": (), "has_drain": True})


@cache
def _live_class(cls: type) -> type:
    return type(cls.__name__, (cls,), {"__slots__": (), **_WRITABLE})


@cache
def _probe_class(cls: type, held: tuple[str, ...], *optional: str) -> type:
    def reading(offset: int) -> property:
        return property(lambda self: self._probe.read(self._first_slot + offset))

    def reading_optional(key: str) -> property:
        return property(lambda self: self._probe.read(self._optional[key]))

    members = {key: reading(offset) for offset, key in enumerate(held)}
    members |= {key: reading_optional(key) for key in optional}
    return type(cls.__name__, (cls,), {"__slots__": ("_probe", "_first_slot", "_optional"), **_WRITABLE, **members})
