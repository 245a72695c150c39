"""How friction, films and efficiencies follow the flow, and the variables that those laws share."""

import math
from operator import attrgetter
from typing import Any

from thermoloop import Curve, Equal, InputError, Size, Stream, curve, output, variable

__all__ = [
    "EXPONENT",
    "SHARE",
    "beyond_capacity",
    "capacity",
    "efficiency",
    "film",
    "film_exponent",
    "film_share",
    "friction",
    "friction_size",
    "load_curve",
    "pressure_ratio",
    "rated_density",
    "rated_efficiency",
    "rated_flow",
    "review_load_curve",
]

#: The exponent of a turbulent film, and one side's share of the resistance where nothing is known of it.
EXPONENT, SHARE = 0.8, 0.5
# A stream that has stopped keeps the film of this share of its rated flow, so that nothing is divided by zero.
_LEAST_LOAD = 1e-12
# A curve may start from an efficiency of 0, by which the work would be divided.
_LEAST_EFFICIENCY = 1e-3


def friction(inlet: Stream, outlet: Stream, m_rated: float, rho_rated: float | None) -> float:
    """The pressure drop over its rated value: m²/rho on the mean specific volume, or m² with no rated density."""
    load = inlet.m / m_rated
    if rho_rated is None:
        return load * abs(load)
    return load * abs(load) * rho_rated * (0.5 / inlet.rho + 0.5 / outlet.rho)


def friction_size(inlet: Stream, outlet: Stream, side: str = "") -> Size:
    """The size `dp_rated` of a design with these ends; on a named side, `dp_SIDE_rated`."""
    end = f"_{side}" if side else ""
    rated = {f"m{end}_rated": inlet.m, f"rho{end}_rated": 2 / (1 / inlet.rho + 1 / outlet.rho)}
    return Size(f"dp{end}_rated", "drop", replaces=[f"dp{end}", f"pressure_ratio{end}"], rated=rated, side=side)


def film(load: float, exponent: float, line: Curve | None = None) -> float:
    """A film coefficient over its rated value, at this share of the rated flow: by a curve, or else by a power."""
    if line is None:
        return math.pow(max(abs(load), _LEAST_LOAD), exponent)
    return _LEAST_LOAD if (share := line(abs(load))) < _LEAST_LOAD else share


def efficiency(machine: Any, line: Curve, at: float) -> float:
    """The curve's value, times the machine's `eta_s_rated` if that is given."""
    eta: float = getattr(machine, "eta_s_rated", 1.0) * line(at)
    return _LEAST_EFFICIENCY if eta < _LEAST_EFFICIENCY else eta


def review_load_curve(machine: Any) -> str | None:
    """The check of a machine with a `load_curve`, a `load` and an `eta_s_rated`."""
    if machine.load_curve is not None:
        warning: str | None = machine.load_curve.outside(machine.load) if machine.inlet.m else None
        return warning
    if hasattr(machine, "eta_s_rated"):
        raise InputError("eta_s_rated scales a load_curve, and there is none; give eta_s instead")
    return None


def pressure_ratio(
    low: float, high: float | None, replaces: tuple[str, ...] = (), ports: tuple[str, str] = ("inlet", "outlet")
) -> Any:
    """Declares the output `pressure_ratio` of a component, between the inlet and the outlet that `ports` names."""
    inlet, outlet = map(attrgetter, ports)
    description = "Outlet over inlet pressure" if ports[0] == "inlet" else f"{ports[1]}.p over {ports[0]}.p"
    declare = output("1", description, bounds=(low, high), positive=True, replaces=replaces)
    ratio = declare(lambda part: float(outlet(part).p / inlet(part).p))

    @ratio.when_given
    def outlet_for_ratio(part: Any, value: float) -> Equal:
        return outlet(part).p, value * inlet(part).p

    return ratio


def capacity() -> Any:
    """Declares a compressor's `capacity`."""
    description = "Share of its full displacement; 0 is stopped"
    return variable("1", description, default=1, bounds=(0, None), guess=0.8, role="throughput")


def beyond_capacity(share: float) -> str | None:
    """A warning if a compressor does more than it can."""
    return f"it runs at {share:.1%} of its full displacement" if share > 1 + 1e-6 else None


def load_curve() -> Any:
    """Declares the curve by which `eta_s` follows `load`."""
    return curve("eta_s against load; with eta_s_rated, a factor on that", x="1", y="1")


def rated_efficiency() -> Any:
    """Declares the efficiency that a load curve multiplies."""
    description = "Isentropic efficiency where load_curve is 1"
    return variable("1", description, bounds=(0, 1), positive=True, typical=(None, 0.15), optional=True)


def rated_flow(of: str) -> Any:
    """Declares the flow at which rated values hold."""
    return variable("kg/s", f"Rated flow of the {of}", positive=True, optional=True)


def rated_density(drop: str) -> Any:
    """Declares the density at which a rated drop holds."""
    description = f"Density for {drop}, from the mean specific volume; without it the drop follows m² alone"
    return variable("kg/m3", description, positive=True, optional=True)


def film_share(side: str) -> Any:
    """Declares one film's share of the resistance."""
    description = f"With UA_rated: the share of the rated resistance on the {side}"
    return variable("1", description, default=SHARE, bounds=(0, 1), typical=(SHARE, 0.2), optional=True)


def film_exponent(side: str) -> Any:
    """Declares the power of the flow that a film follows."""
    description = f"With UA_rated: the exponent of the flow on the {side}"
    return variable("1", description, default=EXPONENT, bounds=(0, 2), typical=(0.7, 0.15), optional=True)
