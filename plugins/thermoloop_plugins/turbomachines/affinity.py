"""The affinity laws: at similar points the flow follows the speed, the head its square, and the efficiency stays."""

from collections.abc import Iterable
from typing import Any

from thermoloop import Curve, variable

# At rest the head is 0 whatever point of the curve is read.
_LEAST_SPEED = 1e-9


def speed() -> Any:
    return variable("1", "Share of the speed at which its curves hold", default=1, bounds=(0, None), role="throughput")


def rated_volume_flow() -> Any:
    return variable("m3/s", "Volume flow at the rated point", positive=True, optional=True)


def at_full_speed(flow: float, share: float) -> float:
    """The flow of the similar point at the speed of the curves."""
    return flow / (_LEAST_SPEED if share < _LEAST_SPEED else share)


def parabola(load: float, share: float) -> float:
    """Head over rated head where only one point is known: 4/3 at no flow, and 0 at twice the rated flow."""
    return (4 * share * share - load * abs(load)) / 3


def beyond_curves(curves: Iterable[Curve | None], flow: float, share: float) -> list[str]:
    found = (line.outside(at_full_speed(flow, share)) for line in curves if line is not None and flow and share)
    return list(filter(None, found))
