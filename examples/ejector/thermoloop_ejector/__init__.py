"""A two-phase ejector for Thermoloop, and a CO2 cycle that uses it."""

from collections.abc import Iterable
from pathlib import Path

from thermoloop import Component, hookimpl
from thermoloop_ejector.component import Ejector


@hookimpl
def thermoloop_components() -> Iterable[type[Component]]:
    return [Ejector]


@hookimpl
def thermoloop_systems() -> Iterable[Path]:
    return [Path(__file__).with_name("co2-ejector.toml")]
