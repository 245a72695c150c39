"""The same plant in TESPy, built as its manual advises: one network, re-solved in place for a sweep."""

import logging
from collections.abc import Mapping
from typing import Any

from tespy import components as parts
from tespy.connections import Connection
from tespy.networks import Network

import thermoloop as tl

logging.getLogger("TESPyLogger").setLevel(logging.ERROR)
_STREAM_NAMES = {"superheat": "td_dew", "subcooling": "td_bubble"}
_FLUIDS = {
    "INCOMP::MEG[0.35]": "INCOMP::MEG[0.35]|mass",
    "R454B": "R32[0.829247912869081]&R1234yf[0.170752087130919]|molar",
}
_PORTS = {
    "hot_in": "in1",
    "cold_in": "in2",
    "hot_out": "out1",
    "cold_out": "out2",
    "liquid": "out1",
    "vapour": "out2",
}


class Twin:
    """`plant` has its values in SI."""

    def __init__(self, plant: tl.Plant) -> None:
        self.plant = plant
        self.network = Network(iterinfo=False)
        self.objects: dict[str, Any] = {name: self._component(name) for name in plant.components}
        connections = []
        for name, link in plant.streams.items():
            source = self._end(name, link.source, "out") if link.source else (parts.Source(f"{name} source"), "out1")
            target = self._end(name, link.target, "in") if link.target else (parts.Sink(f"{name} sink"), "in1")
            spec = plant.given.get(f"{name}.fluid")
            if spec and link.source and link.target:
                closer = parts.CycleCloser(f"{name} closer")
                connections.append(Connection(closer, "out1", *target, label=f"{name} closed"))
                target = (closer, "in1")
            self.objects[name] = Connection(*source, *target, label=name)
            connections.append(self.objects[name])
            if spec:
                self.objects[name].set_attr(fluid={_FLUIDS.get(spec, spec): 1})
        self.network.add_conns(*connections)
        self._set({name: value for name, value in plant.given.items() if not name.endswith((".fluid", ".eta_vol"))})

    def solve(self, values: Mapping[str, float] | None = None) -> float:
        """The cooling COP."""
        self._set(values or {})
        self.network.solve("design", print_results=False)
        self.network.assert_convergence()
        cooling = sum(abs(part.Q.val) for name, part in self.objects.items() if name.startswith("evaporator"))
        return cooling / sum(part.P.val for part in self.objects.values() if isinstance(part, parts.Compressor))

    def _component(self, name: str) -> Any:
        kind = self.plant.components[name].declaration().name
        if kind == "mixer":
            return parts.Merge(name, num_in=len(self.plant.streams_at(name, "inlet")))
        if kind == "splitter":
            return parts.Splitter(name, num_out=len(self.plant.streams_at(name, "outlet")))
        if kind == "heat_exchanger":
            return parts.MovingBoundaryHeatExchanger(name, dp1=0, dp2=0)
        if kind in ("heater", "cooler"):
            return parts.SimpleHeatExchanger(name, dp=0)
        return {"compressor": parts.Compressor, "expansion_valve": parts.Valve, "separator": parts.DropletSeparator}[
            kind
        ](name)

    def _end(self, stream: str, end: Any, direction: str) -> tuple[Any, str]:
        port = _PORTS.get(end.port) or f"{direction}{self.plant.streams_at(*end).index(stream) + 1}"
        return self.objects[end.component], port

    def _set(self, values: Mapping[str, float]) -> None:
        for name, value in values.items():
            owner, key = name.split(".")
            target = self.objects[owner]
            if key == "swept_volume_rate":
                (inlet,) = self.plant.streams_at(owner, "inlet")
                self.objects[inlet].set_attr(v=value * self.plant.given[f"{owner}.eta_vol"])
            elif key == "duty":
                target.set_attr(Q=value if isinstance(target, parts.SimpleHeatExchanger) else -value)
            else:
                target.set_attr(**{{**_STREAM_NAMES, "pinch": "td_pinch", "dT_hot_end": "ttd_u"}.get(key, key): value})
