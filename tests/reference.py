"""The reference cycles and their answers; see data/reference_cycles/README.md."""

import csv
import json
from functools import cache
from pathlib import Path

import pytest

import thermoloop as tl

FOLDER = Path(__file__).parent / "data" / "reference_cycles"
CASES = sorted(path.stem for path in FOLDER.glob("*.toml"))


def plant(case):
    return tl.load(FOLDER / f"{case}.toml")


def renamed(name):
    owner, key = name.split(".")
    return f"{'plant' if owner == 'performance' else owner}.{ {'Q': 'duty', 'P': 'power'}.get(key, key) }"


def expected(case):
    """Each reference value by its Thermoloop name, with its tolerance."""
    reference = json.loads((FOLDER / f"{case}.json").read_text())
    answers, tolerance = reference["expected"], reference["tolerance"]
    owners = answers["streams"] | answers["components"] | {"performance": answers["performance"]}

    def within(key, value):
        if key in ("T", "pinch"):
            return pytest.approx(value, abs=tolerance["T_abs"])
        if key == "x" or key.startswith("w_"):
            return pytest.approx(value, abs=tolerance["x_abs"])
        return pytest.approx(value, rel=tolerance["rel"])

    return {renamed(f"{o}.{key}"): within(key, value) for o, values in owners.items() for key, value in values.items()}


@cache
def envelope():
    """The rows of envelope.csv, each with its `values` to set and the values `expected`."""
    with (FOLDER / "envelope.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        cells = [(*column.split(":"), cell) for column, cell in row.items() if ":" in column and cell]
        row["values"] = {renamed(n): c if n.endswith("fluid") else float(c) for kind, n, c in cells if kind == "set"}
        row["expected"] = {
            renamed(name): pytest.approx(
                float(cell), **({"abs": 0.05} if name.endswith((".T", "pinch")) else {"rel": 1e-3})
            )
            for kind, name, cell in cells
            if kind == "expect"
        }
    return rows
