"""What all the ice makers take water to be."""

from thermoloop import worded

T_FREEZE = 273.15
WATER_CP = 4190.0
#: The role of a component's rate of ice production, in kg/s.
ICE = "ice"
#: The margin of an event that cannot happen in the present phase.
NOT_DUE = -1.0


def too_warm(coolant: str, T: float) -> str | None:
    """A warning if the coolant cannot freeze water."""
    if T < T_FREEZE:
        return None
    return f"the {coolant} is at {worded(T, 'K')}, not below 0 degC, so no ice forms; melting is not modelled"
