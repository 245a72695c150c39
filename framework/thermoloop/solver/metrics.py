"""Gathers a plant's metrics, its own and those that plugins offer, and works out their units."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from thermoloop.errors import InputError, listed, located
from thermoloop.model.declare import Variable
from thermoloop.model.dimensions import unit_of
from thermoloop.model.expression import Node, parse_expression
from thermoloop.model.flowsheet import PLANT
from thermoloop.model.metric import Metric, Outline
from thermoloop.registry import registry
from thermoloop.solver import afterwards

if TYPE_CHECKING:
    from thermoloop.solver.layout import Layout

MAX_DEPTH = 200
MAX_TERMS = 1_000_000


def enter_metrics(layout: Layout) -> dict[str, Node]:
    """Enter the plant's variables in `layout.owned`, and return each metric's expression."""
    metrics = _gathered(layout)
    if reserved := afterwards.OF_PLANT.keys() & metrics.keys():
        raise InputError(f"metric {listed(reserved)}: this name is reserved")
    nodes = {name: parse_expression(metric.expression) for name, metric in metrics.items()}
    variables = dict.fromkeys(metrics, Variable(unit="1", description="")) | afterwards.OF_PLANT
    layout.owned[PLANT] = variables
    sizes: dict[str, tuple[int, int]] = {}

    def enter(name: str, chain: tuple[str, ...]) -> tuple[int, int]:
        """Find a metric's unit, after those of the metrics that it uses; return its depth and its terms."""
        if name in chain:
            raise InputError(f"the metrics {' -> '.join((*chain, name))} are defined in a circle")
        if name not in sizes:
            too_nested = InputError(f"metric {name}: too many metrics are nested in one another")
            if len(chain) > MAX_DEPTH / 2:
                raise too_nested
            require_names(layout, nodes[name], f"metric {name}")
            used = list(nodes[name].names())
            inner = [enter(n.partition(".")[2], (*chain, name)) for n in used if n.startswith(f"{PLANT}.")]
            depth = nodes[name].depth() + max((d for d, _ in inner), default=0)
            terms = len(used) + sum(count for _, count in inner)
            if depth > MAX_DEPTH or terms > MAX_TERMS:
                raise too_nested
            sizes[name], metric = (depth, terms), metrics[name]
            unit = metric.unit or unit_of(nodes[name], lambda n: layout.variable(n).unit)
            variables[name] = Variable(unit=unit, description=metric.description, shown_in=metric.shown_in)
        return sizes[name]

    for name in nodes:
        enter(name, ())
    return nodes


def require_names(layout: Layout, node: Node, where: str) -> None:
    for name in node.names():
        try:
            if layout.variable(name).afterwards:
                raise InputError(f"{name} cannot be used in an expression")
        except InputError as error:
            raise located(error, where) from None


def _gathered(layout: Layout) -> dict[str, Metric]:
    metrics, outline = dict(layout.flowsheet.metrics), _outline(layout)
    # Plugin by plugin, so that a fault names its plugin. Those loaded last take precedence.
    for offer in reversed(registry().hook.thermoloop_metrics.get_hookimpls()):
        try:
            offered: Any = offer.function(*[outline] * len(offer.argnames))
            metrics |= {name: metric for name, metric in (offered or {}).items() if name not in metrics}
        except Exception as error:
            raise InputError(f"the metrics of the plugin '{offer.plugin_name}' raised {error!r}") from error
    return metrics


def _outline(layout: Layout) -> Outline:
    circuit_of = {stream: circuit.name for circuit in layout.circuits for stream in circuit.streams}
    members: dict[str, dict[str, None]] = {circuit.name: {} for circuit in layout.circuits}
    for passage in layout.passages:
        for stream in passage.inlets[:1] + passage.outlets[:1]:
            members[circuit_of[stream]][passage.component] = None
    links = layout.flowsheet.streams
    closed = [c.name for c in layout.circuits if all(links[s].source and links[s].target for s in c.streams)]
    return Outline(layout.declarations, {name: list(among) for name, among in members.items()}, closed)
