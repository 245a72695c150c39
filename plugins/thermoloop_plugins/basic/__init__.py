"""The parts of any cycle: machines, valves, exchangers, junctions and pipes."""

from collections.abc import Iterable, Mapping

from thermoloop import Component, Correlation, Metric, Outline, hookimpl
from thermoloop_plugins.basic.compressor import Compressor
from thermoloop_plugins.basic.expansion_valve import ExpansionValve
from thermoloop_plugins.basic.heat_exchanger import HeatExchanger
from thermoloop_plugins.basic.heater import Condenser, Cooler, Evaporator, Heater
from thermoloop_plugins.basic.metrics import performance
from thermoloop_plugins.basic.mixer import Mixer
from thermoloop_plugins.basic.pipe import Pipe
from thermoloop_plugins.basic.pump import Pump
from thermoloop_plugins.basic.separator import Separator
from thermoloop_plugins.basic.splitter import Splitter
from thermoloop_plugins.basic.turbine import Turbine
from thermoloop_plugins.basic.void_fraction import VOID_FRACTIONS


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return (
        *(Compressor, Pump, Turbine, ExpansionValve),
        *(Evaporator, Condenser, Heater, Cooler, HeatExchanger),
        *(Separator, Mixer, Splitter, Pipe),
    )


@hookimpl
def thermoloop_correlations() -> Iterable[Correlation]:
    return VOID_FRACTIONS


@hookimpl
def thermoloop_metrics(plant: Outline) -> Mapping[str, Metric]:
    return performance(plant)
