"""Air conditioners from their hardware: humid air, fans, fin-tube coils, capillary tubes and compressor maps."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from thermoloop import Component, Correlation, Fluid, Metric, Outline, hookimpl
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
def thermoloop_fluid(spec: str | Mapping[str, Any]) -> Fluid | None:
    if isinstance(spec, str) and re.sub(r"[\s_-]", "", spec).casefold() in humid_air.NAMES:
        return humid_air.HumidAir()
    return None


@hookimpl
def thermoloop_correlations() -> Iterable[Correlation]:
    return *AIR_SIDE, *TUBE_SIDE


@hookimpl
def thermoloop_metrics(plant: Outline) -> Mapping[str, Metric]:
    return charge_metrics(plant)
