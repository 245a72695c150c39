"""A pure fluid's saturated states by cubics in log p, which cost a fraction of the equation of state."""

from collections.abc import Callable
from math import floor, log2
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from thermoloop.errors import FluidError

#: Each octave of pressure is cut into cells. One series of this many terms is fitted to a cell, and then cut into
#: pieces, because Python evaluates a cubic in less time than numpy takes to be called.
CELLS, TERMS, PIECES = 4, 12, 64
#: A cell serves only if the error of each of those steps is below this share of the values. Near the critical point
#: none does.
ACCURACY = 2e-12
_NODES = -np.cos((np.arange(TERMS) + 0.5) * np.pi / TERMS)
_TO_SERIES = np.linalg.inv(chebvander(_NODES, TERMS - 1))
#: The knots of a piece include its ends, so that it joins its neighbours.
_KNOTS = np.array([0.0, 0.25, 0.75, 1.0])


def _series_at(shares: Any) -> Any:
    """The terms of a series at these shares of every piece."""
    return chebvander(2 * (np.arange(PIECES)[:, None] + shares) / PIECES - 1, TERMS - 1)


_TO_CUBICS = np.linalg.inv(np.vander(_KNOTS)) @ _series_at(_KNOTS)
_TO_MIDDLE_ERRORS = (np.vander([0.5], 4) @ _TO_CUBICS - _series_at(0.5))[:, 0]
_PER_OCTAVE = float(CELLS * PIECES)


class DomeFit:
    """`exact` gives h, T, s and rho of the liquid and then of the vapour. A cell is fitted when it is first used."""

    def __init__(self, exact: Callable[[float], list[float]], p_low: float, p_high: float) -> None:
        self._exact, self._low, self._high = exact, p_low, p_high
        self._cells: dict[int, Any] = {}
        self._pieces: dict[int, list[list[float]]] = {}

    def ends(self, p: float) -> list[float]:
        piece = floor(place := _PER_OCTAVE * log2(p))
        if (cubics := self._pieces.get(piece)) is None:
            cubics = self._pieces[piece] = self._cubics(*divmod(piece, PIECES))
        if not cubics:
            return self._exact(p)
        t, ends = place - piece, []
        for a, b, c, d in cubics:
            ends.append(((a * t + b) * t + c) * t + d)
        return ends

    def _cubics(self, cell: int, piece: int) -> list[list[float]]:
        if cell not in self._cells:
            self._cells[cell] = self._fitted(cell)
        return [] if self._cells[cell] is None else self._cells[cell][piece].tolist()

    def _fitted(self, cell: int) -> Any:
        pressures = np.exp2((cell + (_NODES + 1) / 2) / CELLS)
        if not self._low < pressures[0] < pressures[-1] < self._high:
            return None
        try:
            values = np.array([self._exact(p) for p in pressures.tolist()])
        except FluidError:
            return None
        terms, sizes = _TO_SERIES @ values, np.abs(values).max(axis=0)
        # An enthalpy or an entropy may pass through 0, so each is judged against that of both phases.
        sizes[[0, 4]], sizes[[2, 6]] = sizes[[0, 4]].sum(), sizes[[2, 6]].sum()
        errors = np.vstack([terms[-2:], _TO_MIDDLE_ERRORS @ terms])
        return (_TO_CUBICS @ terms).transpose(0, 2, 1) if (np.abs(errors) < ACCURACY * sizes).all() else None
