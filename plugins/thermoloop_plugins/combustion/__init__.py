"""Fuels and burners."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from thermoloop import Component, Fluid, Metric, Outline, hookimpl
from thermoloop_plugins.combustion.burner import Burner
from thermoloop_plugins.combustion.fuels import makers


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return (Burner,)


@hookimpl
def thermoloop_fluids() -> Mapping[str, Callable[[Mapping[str, Any]], Fluid]]:
    return makers()


@hookimpl
def thermoloop_metrics(plant: Outline) -> Mapping[str, Metric]:
    totals = {
        "fuel_power": (plant.total("fuel"), "W", "Fuel burnt, on the lower heating value"),
        "CO2_emitted": (plant.total("CO2"), "kg/s", "Carbon dioxide from all burners' fuel"),
    }
    return {name: Metric(total, unit, description) for name, (total, unit, description) in totals.items() if total}
