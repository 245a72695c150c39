"""Writes the loop of `Block.evaluate` out as one function, for a block that is evaluated often:

    def evaluate(point=()):
        try:
            if point:
                x[4] = object0.p = object1.p = point[0]
            value = float(formula0())
            if value - value: raise ArithmeticError
            x[5] = object1.h = value
            left, right = sides0()
            miss0 = float(left - right)
            if miss0 - miss0: raise ArithmeticError
            return [miss0]
        except Exception:
            pass
        return in_a_loop(point)

The answers are the same to the last digit. On any error the loop runs after all, and names the equation.
"""

from collections.abc import Callable, Sequence
from keyword import iskeyword
from typing import Any, Protocol

from thermoloop.model.expression import Formula
from thermoloop.variables.binding import Live


class Evaluation(Protocol):
    def __call__(self, point: Sequence[float] = ()) -> list[float]: ...


def unrolled(
    in_a_loop: Evaluation,
    live: Live,
    tears: Sequence[int],
    steps: Sequence[tuple[int, Formula]],
    residuals: Sequence[Callable[[], object]],
) -> Evaluation:
    slots = [*tears, *(slot for slot, _ in steps)]
    keys = {key for slot in slots for _, key in live.targets[slot]}
    if not all(key.isascii() and key.isidentifier() and not iskeyword(key) for key in keys):
        return in_a_loop
    scope: dict[str, Any] = {"x": live.x, "in_a_loop": in_a_loop}

    def named(kind: str, item: object) -> str:
        scope[name := f"{kind}{len(scope)}"] = item
        return name

    def places(slot: int) -> str:
        return " = ".join([f"x[{slot}]", *(f"{named('object', owner)}.{key}" for owner, key in live.targets[slot])])

    lines = ["if point:", *(f"    {places(slot)} = point[{index}]" for index, slot in enumerate(tears))] * bool(tears)
    for slot, formula in steps:
        lines += f"value = float({named('formula', formula)}())", _finite("value"), f"{places(slot)} = value"
    misses = [f"miss{index}" for index in range(len(residuals))]
    for miss, sides in zip(misses, residuals, strict=True):
        lines += f"left, right = {named('sides', sides)}()", f"{miss} = float(left - right)", _finite(miss)
    exec(_FUNCTION.format("\n        ".join(lines), ", ".join(misses)), scope)
    evaluate: Evaluation = scope["evaluate"]
    return evaluate


def _finite(name: str) -> str:
    return f"if {name} - {name}: raise ArithmeticError"


_FUNCTION = """
def evaluate(point=()):
    try:
        {}
        return [{}]
    except Exception:
        pass
    return in_a_loop(point)
"""
