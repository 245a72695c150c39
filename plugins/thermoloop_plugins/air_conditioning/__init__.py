"""Air conditioners from their hardware: humid air, fans, fin-tube coils, capillary tubes and compressor maps."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from thermoloop import Component, Correlation, Fluid, InputError, Metric, Outline, hookimpl
from thermoloop_plugins.air_conditioning import humid_air
from thermoloop_plugins.air_conditioning.air_side import AIR_SIDE
from thermoloop_plugins.air_conditioning.capillary_tube import CapillaryTube
from thermoloop_plugins.air_conditioning.charge import charge_metrics
from thermoloop_plugins.air_conditioning.fan import Fan
from thermoloop_plugins.air_conditioning.fin_tube_condenser import FinTubeCondenser
from thermoloop_plugins.air_conditioning.fin_tube_evaporator import FinTubeEvaporator
from thermoloop_plugins.air_conditioning.map_compressor import MapCompressor
from thermoloop_plugins.air_conditioning.tube_side import TUBE_SIDE


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return Fan, FinTubeCondenser, FinTubeEvaporator, CapillaryTube, MapCompressor


@hookimpl
def thermoloop_fluids() -> Mapping[str, Callable[[Mapping[str, Any]], Fluid]]:
    return dict.fromkeys(("humid air", "moist air", "wet air"), _humid_air)


def _humid_air(table: Mapping[str, Any]) -> Fluid:
    if table:
        raise InputError("humid air takes no further keys; give T_wb, RH, W or T_dew on the stream")
    return humid_air.HumidAir()


@hookimpl
def thermoloop_correlations() -> Iterable[Correlation]:
    return *AIR_SIDE, *TUBE_SIDE


@hookimpl
def thermoloop_metrics(plant: Outline) -> Mapping[str, Metric]:
    return charge_metrics(plant)
