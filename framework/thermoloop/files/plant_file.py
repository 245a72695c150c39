"""Plant files: TOML to a flowsheet and back."""

import numbers
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from thermoloop.collector import collector_paused
from thermoloop.errors import InputError, shorten, unknown
from thermoloop.files.text import decode, read_bytes
from thermoloop.model.flowsheet import PLANT, SETTINGS, End, Flowsheet, names_file
from thermoloop.registry import registry

FORMAT = 1
MAX_BYTES = 16 * 2**20
_SECTIONS = ("components", "streams", "metrics", "equations", PLANT, *SETTINGS)


def locate(name: str | os.PathLike[str]) -> Path:
    """The file of that name, or else the bundled system."""
    path = Path(name).expanduser() if str(name).startswith("~/") else Path(name)
    if os.path.isfile(path) or not isinstance(name, str) or path.suffix or len(path.parts) > 1:
        return path
    try:
        return registry().systems[name]
    except InputError as error:
        if os.path.exists(path) and not path.is_dir():
            return path
        raise InputError(f"no such file, and {error}") from None


def read_plant(path: Path, flowsheet: Flowsheet) -> None:
    """Fill an empty flowsheet from a file."""
    flowsheet.folder = path.absolute().parent
    parse_plant(_read_text(path), flowsheet)


def read_title(path: Path) -> str:
    return str(_toml(_read_text(path)).get("title", ""))


def _read_text(path: Path) -> str:
    data = read_bytes(path, MAX_BYTES)
    try:
        return decode(data)
    except InputError:
        # An unknown code page does not matter if only comments use it.
        bare = _TOKENS.sub(lambda token: "" if token[0].startswith("#") else token[0], decode(data, "latin-1"))
        if not bare.isascii():
            raise
        return bare


@collector_paused()
def parse_plant(text: str, flowsheet: Flowsheet) -> None:
    document = _toml(text)
    for key in document:
        if key not in ("format", "title", *_SECTIONS):
            raise unknown("section or key", key, ("format", "title", *_SECTIONS))
    version = document.get("format", FORMAT)
    if version not in (FORMAT, str(FORMAT)):
        raise InputError(f"format {shorten(repr(version))} is not known; this version reads format {FORMAT}")
    flowsheet.title = _text(document.get("title", ""), "title")
    components, streams, metrics, equations, *given = (_table(document.get(key, {}), key) for key in _SECTIONS)
    for name, entry in components.items():
        values = dict(_table(entry, name))
        if "type" not in values:
            raise InputError(f'{name}: a component needs a type, such as type = "compressor"')
        flowsheet.add(name, _text(values.pop("type"), f"{name}.type").strip(), **values)
    for name, entry in streams.items():
        values = dict(_table(entry, name))
        for key in values.keys() - {"from", "to"}:
            if key.casefold() in ("form", "frm", "from", "to", "too"):
                raise unknown("key", key, ("from", "to"), name)
        flowsheet.connect(name, values.pop("from", None), values.pop("to", None), **values)
    for name, entry in metrics.items():
        fields = entry if isinstance(entry, dict) else {"expression": entry}
        for key, value in fields.items():
            if key not in ("expression", "unit", "description"):
                raise unknown("key", key, ("expression", "unit", "description"), f"metric {name}")
            _text(value, f"metric {name}")
        flowsheet.add_metric(name, **{"expression": "", **fields})
    for name, equation in equations.items():
        flowsheet.add_equation(name, equation)
    for owner, table in zip((PLANT, *SETTINGS), given, strict=True):
        flowsheet.set({f"{owner}.{key}": value for key, value in table.items()})


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        slip = error
    except (RecursionError, ValueError):
        raise InputError("the file is not valid TOML: it is nested too deeply, or a number is too long") from None
    mended = _quote_foreign_keys(text)
    if mended != text:
        return _toml(mended)
    place = re.search(r"line (\d+)", str(slip))
    line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
    hint = ""
    if re.search(r"=\s*[-+−]?[\d.,]+ *[A-Za-z°%]", re.sub(r'"[^"]*"', '""', line)):
        hint = ' A value with a unit goes in quotes: "50 kW".'
    elif re.search("[“”‘’]", line):
        hint = " Use straight quotes."
    raise InputError(f"not valid TOML: {slip}" + f": {shorten(line, 120)}" * bool(line) + "." * bool(hint) + hint)


_TOKENS = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*'''
    r"""|(?P<word>[^\s"'#=.,\[\]{}]+)(?P<key>(?=[ \t]*[=.\]]))?|(?P<space>[\u00a0\u202f])""",
    re.S,
)


def _quote_foreign_keys(text: str) -> str:
    """TOML wants quotes around names in Thai or with accents, and no no-break spaces; people type neither."""

    def mend(token: re.Match[str]) -> str:
        if token["key"] is not None and token["word"][0].isalpha() and not token["word"].isascii():
            return f'"{token["word"]}"'
        return " " if token["space"] else token[0]

    return _TOKENS.sub(mend, text)


def _table(value: object, where: str) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{where}: expected a table, not {shorten(repr(value))}")
    return value


def _text(value: object, where: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{where}: expected text in quotes, not {shorten(repr(value))}")
    return value


def plant_text(flowsheet: Flowsheet, folder: Path) -> str:
    """The TOML of a flowsheet, to be stored in `folder`."""
    import tomli_w

    given: dict[str, dict[str, Any]] = {}
    for name, value in flowsheet.given.items():
        owner, _, key = name.partition(".")
        if names_file(flowsheet, name):
            value = _relative(flowsheet.folder / value, folder)
        given.setdefault(owner, {})[key] = _plain(value)
    components = {
        name: {"type": cls.declaration().name, **given.get(name, {})} for name, cls in flowsheet.components.items()
    }
    streams = {
        name: dict(_ends(flowsheet, link.source, link.target), **given.get(name, {}))
        for name, link in flowsheet.streams.items()
    }
    metrics = {
        name: attrs.asdict(m, filter=lambda _, value: bool(value)) if m.unit or m.description else m.expression
        for name, m in flowsheet.metrics.items()
    }
    sections = zip(
        _SECTIONS,
        (components, streams, metrics, flowsheet.equations, *map(given.get, (PLANT, *SETTINGS))),
        strict=True,
    )
    return tomli_w.dumps({"format": FORMAT, "title": flowsheet.title, **{k: v for k, v in sections if v}})


def _ends(flowsheet: Flowsheet, source: End | None, target: End | None) -> Iterator[tuple[str, str]]:
    for key, end in (("from", source), ("to", target)):
        if end:
            ports = flowsheet.components[end.component].declaration().ports
            alike = [port for port in ports.values() if port.direction == ports[end.port].direction]
            yield key, end.component if len(alike) == 1 else ".".join(end)


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.absolute().as_posix()


def _plain(value: Any) -> Any:
    """numpy's numbers and any mapping, as the types that TOML has."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return value
