"""A block's Jacobian with its rows scaled to 1, factored: dense if small, else sparse."""

from collections.abc import Callable, Sequence
from math import hypot
from operator import mul, truediv
from typing import Any

import numpy as np

#: An equation that moves less than this, relative to its sides, does not depend on the unknowns.
FLAT = 2e-9
MAX_DENSE_SIZE = 40
Matrix = list[list[float]]


def step_by(inverse: Matrix, residuals: Sequence[float]) -> list[float]:
    if len(residuals) == 2:  # as a cycle's two pressures are
        ((a, b), (c, d)), (first, second) = inverse, residuals
        return [-(a * first + b * second), -(c * first + d * second)]
    return [-sum(map(mul, row, residuals)) for row in inverse]


class Jacobian:
    """From its entries, their rows and columns, and the larger side of each equation.

    Most blocks have a few unknowns, for which plain lists beat numpy.
    """

    def __init__(self, entries: list[float], places: tuple[list[int], list[int]], sizes: list[float]) -> None:
        (rows, _), count = places, len(sizes)
        sums = [0.0] * count
        for row, entry in zip(rows, entries, strict=True):
            sums[row] += abs(entry)
        flat = [total <= FLAT * size for total, size in zip(sums, sizes, strict=True)]
        self._weights = [max(sizes[row], 1e-6) if flat[row] else sums[row] for row in range(count)]
        scaled = [0.0 if flat[row] else entry / sums[row] for row, entry in zip(rows, entries, strict=True)]
        #: Whether some rows depend on others.
        self.dependent = False
        #: If it is dense, the inverse for the unscaled residuals.
        self.inverse: Matrix = []
        if count > MAX_DENSE_SIZE:
            self._solve = self._sparse_factors(scaled, places)
        elif count == 1:
            (self.dependent,), self.inverse = flat, [[0.0 if flat[0] else 1 / entries[0]]]
        else:
            dense = np.zeros((count, count))
            dense[places] = scaled
            left, strengths, right = np.linalg.svd(dense)
            rank = sum([strength > 1e-11 for strength in strengths.tolist()])
            self.dependent = rank < count
            self.inverse = ((right[:rank].T / strengths[:rank]) @ left[:, :rank].T / self._weights).tolist()

    def _sparse_factors(self, scaled: list[float], places: tuple[list[int], list[int]]) -> Callable[[Any], Any]:
        from scipy.sparse import csc_array, eye_array
        from scipy.sparse.linalg import splu

        count = len(self._weights)
        matrix = csc_array((scaled, places), shape=(count, count))
        try:
            solve: Callable[[Any], Any] = splu(matrix).solve
        except RuntimeError:  # exactly singular: take the damped least-squares step
            normal, self.dependent = splu(csc_array(matrix.T @ matrix + 1e-12 * eye_array(count))), True
            return lambda misses: normal.solve(matrix.T @ misses)
        return solve

    def step(self, residuals: Sequence[float]) -> list[float]:
        if self.inverse:
            return step_by(self.inverse, residuals)
        step: list[float] = (-self._solve(np.divide(residuals, self._weights))).tolist()
        return step

    def norm(self, residuals: Sequence[float]) -> float:
        return hypot(*map(truediv, residuals, self._weights))
