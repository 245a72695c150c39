"""The root search that all loops of the resistance chain share."""

import math
from collections.abc import Callable

from thermoloop import ConvergenceError

TOLERANCE = 1e-12
MAX_LOG_STEP = 5.0


def where_one(ratio: Callable[[float], float], start: float) -> float:
    """The positive x at which `ratio`, which rises roughly as a power of x, is 1.

    On logarithms that is nearly a straight line, so the secant method needs about half the calls of a
    bracketing one. Bisection takes over where it falters.
    """
    low, high, slope = -math.inf, math.inf, 1.0
    x = math.log(start)
    miss = math.log(ratio(start))
    for count in range(100):
        low, high = (x, high) if miss < 0 else (low, x)
        step = min(max(-miss / slope, -MAX_LOG_STEP), MAX_LOG_STEP)
        if abs(miss) < TOLERANCE or high - low < TOLERANCE or abs(step * miss) < TOLERANCE**1.5:
            return math.exp(x + step if low <= x + step <= high else x)
        if math.isfinite(high - low) and (not low < x + step < high or (count > 8 and count % 2)):
            step = (low + high) / 2 - x
        x, before = x + step, miss
        miss = math.log(ratio(math.exp(x)))
        slope = max((miss - before) / step, slope / 10)
    raise ConvergenceError("the heat pipe's chain of resistances has no solution here")
