"""Fuels and burners."""

from collections.abc import Iterable

from thermoloop import Component, hookimpl
from thermoloop_plugins.combustion.burner import Burner


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return (Burner,)
