"""Recomputes the mass and energy balances from a solution, apart from the equations that produced it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from thermoloop.model.stream import Stream
from thermoloop.solver.binding import Binding
from thermoloop.solver.relations import datum_shift

BOUNDARY = "the plant boundary"
# Where a stream's enthalpy hardly changes, its imbalance is judged against this many J/kg.
LEAST_ENTHALPY_CHANGE = 1e3


class Imbalance(NamedTuple):
    relative: float
    where: str


class _Ledger(NamedTuple):
    where: str
    streams: list[tuple[int, Stream]]
    mass_terms: list[float]
    energy_terms: list[float]


def worst_imbalances(binding: Binding) -> tuple[Imbalance, Imbalance]:
    """Of mass, and of energy, over every side of every component and the plant's boundary."""
    ledgers = list(_ledgers(binding))
    mass = [[sign * s.mass_flow for sign, s in ledger.streams] + ledger.mass_terms for ledger in ledgers]
    mass_scales = [_throughput(flows) for flows in mass]
    energy = [[sign * s.m * s.h for sign, s in ledger.streams] + ledger.energy_terms for ledger in ledgers]
    energy_scales = [
        max(_throughput(ledger.energy_terms) * 2, _exchanged(ledger), LEAST_ENTHALPY_CHANGE * flow)
        for ledger, flow in zip(ledgers, mass_scales, strict=True)
    ]
    return _worst(ledgers, mass, mass_scales), _worst(ledgers, energy, energy_scales)


def _throughput(flows: Sequence[float]) -> float:
    return sum(map(abs, flows)) / 2


def _exchanged(ledger: _Ledger) -> float:
    """Enthalpy flows measured from each fluid's own first stream, so that no datum inflates the scale."""
    datum = {stream.fluid.name: stream.h for _, stream in reversed(ledger.streams)}
    return sum(abs(stream.m * (stream.h - datum[stream.fluid.name])) for _, stream in ledger.streams)


def _worst(ledgers: Sequence[_Ledger], flows: Sequence[Sequence[float]], scales: Sequence[float]) -> Imbalance:
    whole_plant = max(scales) or 1.0
    idle = [bool(ledger.streams) and not any(stream.m for _, stream in ledger.streams) for ledger in ledgers]
    return max(
        Imbalance(abs(sum(entries)) / (whole_plant if no_flow or not scale else scale), ledger.where)
        for ledger, entries, scale, no_flow in zip(ledgers, flows, scales, idle, strict=True)
    )


def _ledgers(binding: Binding) -> Iterator[_Ledger]:
    layout = binding.layout
    boundary = _Ledger(BOUNDARY, [], [], [])
    for name, link in layout.flowsheet.streams.items():
        if not (link.source and link.target):
            boundary.streams.append((1 if link.target else -1, binding.streams[name]))
    for name, declared in layout.declarations.items():
        own = _Ledger(name, [], [], [])
        for key, variable in declared.variables.items():
            for terms, direction in (
                (own.mass_terms, variable.mass),
                (own.energy_terms, variable.energy or variable.heat),
            ):
                if direction:
                    terms.append((1 if direction == "in" else -1) * getattr(binding.components[name], key, 0.0))
        boundary.mass_terms.extend(own.mass_terms)
        boundary.energy_terms.extend(own.energy_terms)
        if not declared.ports:
            yield own
    for passage in layout.passages:
        component, side = binding.components[passage.component], passage.side
        ends = ((1, passage.inlets), (-1, passage.outlets))
        streams = [(sign, binding.streams[name]) for sign, names in ends for name in names]
        mass, energy = (
            [sign * getattr(component, key, 0.0) for sign, key in terms] for terms in (side.mass, side.energy)
        )
        if passage.reacts:
            energy.append(sum(sign * stream.m * datum_shift(stream) for sign, stream in streams))
            boundary.energy_terms.append(energy[-1])
        yield _Ledger(passage.component, streams, mass, energy)
    yield boundary
