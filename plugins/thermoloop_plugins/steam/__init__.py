"""A tube bank that raises steam, with ring turbulators in its tubes."""

from collections.abc import Iterable

from thermoloop import Component, Correlation, hookimpl
from thermoloop_plugins.steam import crossflow, in_tube
from thermoloop_plugins.steam.ring_turbulator_exchanger import RingTurbulatorExchanger


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return (RingTurbulatorExchanger,)


@hookimpl
def thermoloop_correlations() -> Iterable[Correlation]:
    return (*crossflow.CORRELATIONS, *in_tube.CORRELATIONS)
