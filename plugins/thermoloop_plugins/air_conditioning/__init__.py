"""Air conditioners from their hardware: humid air, fans, fin-tube coils, capillary tubes and compressor maps."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from thermoloop import Component, Fluid, hookimpl
from thermoloop_plugins.air_conditioning import humid_air
from thermoloop_plugins.air_conditioning.fan import Fan


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return (Fan,)


@hookimpl
def thermoloop_fluid(spec: str | Mapping[str, Any]) -> Fluid | None:
    if isinstance(spec, str) and re.sub(r"[\s_-]", "", spec).casefold() in humid_air.NAMES:
        return humid_air.HumidAir()
    return None
