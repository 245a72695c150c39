"""CoolProp, imported on first use because that takes seconds."""

from functools import cache
from typing import Any

from thermoloop.errors import FluidError


@cache
def coolprop() -> Any:
    import CoolProp.CoolProp

    return CoolProp.CoolProp


def humid_air_property(output: str, **inputs: float) -> float:
    """CoolProp's `HAPropsSI`, as in `humid_air_property("W", P=101325, T=300, R=0.5)`."""
    try:
        return float(coolprop().HAPropsSI(output, *(item for pair in inputs.items() for item in pair)))
    except ValueError as error:
        state = ", ".join(f"{name} = {value:.6g}" for name, value in inputs.items())
        raise FluidError(f"humid air has no state at {state}") from error
