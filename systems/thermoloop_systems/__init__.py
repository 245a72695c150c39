"""The bundled plant files."""

from collections.abc import Iterable
from pathlib import Path

from thermoloop import hookimpl


@hookimpl
def thermoloop_systems() -> Iterable[Path]:
    return sorted(Path(__file__).parent.glob("*.toml"))
