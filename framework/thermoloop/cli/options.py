"""The arguments that several commands share."""

import logging
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from thermoloop.errors import InputError, shorten
from thermoloop.report.display import UnitSystem

PlantArgument = Annotated[str, typer.Argument(metavar="PLANT", help="A plant file, or the name of a bundled system.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help='Replace a value, or release it with "free". May be repeated.'),
]
PluginOption = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", help="Load a plugin from one file. May be repeated."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI units.")]
UnitsOption = Annotated[UnitSystem, typer.Option("--units", case_sensitive=False, help="The units of the tables.")]
VerboseOption = Annotated[bool, typer.Option("--verbose", "-v", help="Show the solver's blocks and iterations.")]
ReportOption = Annotated[
    Path | None, typer.Option("--report", metavar="FILE.html", help="Also write a page with diagrams.")
]


def assignments(typed: Sequence[str] | None) -> dict[str, Any]:
    """The values of `--set`. One in braces is a TOML table, such as a gas mixture."""
    values: dict[str, Any] = {}
    for entry in typed or ():
        name, equals, value = (part.strip() for part in entry.partition("="))
        if not (name and equals and value):
            raise InputError(f"expected NAME=VALUE, not '{shorten(entry)}'")
        if value.startswith("{"):
            try:
                values[name] = tomllib.loads(f"table = {value}")["table"]
            except (ValueError, RecursionError) as error:
                raise InputError(f"{name}: not a valid table: {error}") from None
        else:
            values[name] = value[1:-1] if len(value) > 1 and value[0] == value[-1] in "\"'" else value
    return values


@contextmanager
def solver_log(wanted: bool) -> Iterator[None]:
    """Shows the solver's blocks and iterations on standard error."""
    log, handler = logging.getLogger("thermoloop.solver"), logging.StreamHandler()
    level = log.level
    if wanted:
        log.setLevel(logging.DEBUG)
        log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
