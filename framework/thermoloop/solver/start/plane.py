"""While several given values move at once, as among samples or hours, predicts the torn unknowns by a plane."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from thermoloop.variables.binding import Live

MOST_INPUTS = 8
#: The plane is laid through this many of the latest solutions for each input.
SOLUTIONS_PER_INPUT = 3
#: Keeps the plane level in a direction that those solutions have hardly tried.
DAMPING = 1e-6
#: A step that is this many times those solutions' spread is a jump, for which the last one is the safer start.
MAX_REACH = 5.0


class Plane:
    """For one set of given slots and tears."""

    def __init__(self, live: Live, inputs: Sequence[int], tears: Sequence[int]) -> None:
        self._live, self.inputs, self._tears = live, inputs, tears
        self._rows: deque[list[float]] = deque(maxlen=SOLUTIONS_PER_INPUT * len(inputs))
        self._damping = DAMPING * np.eye(len(inputs))

    def predict(self, former: Sequence[float]) -> bool:
        """Move the tears, which hold the solution for the inputs' `former` values, if enough solutions are known."""
        x, count = self._live.x, len(self.inputs)
        tears = [x[slot] for slot in self._tears]
        self._rows.append([*former, *tears])
        if len(self._rows) < count + 2:
            return False
        rows = np.array(self._rows)
        rows -= rows[-1]
        moves = rows[:, :count]
        normal = moves.T @ moves
        if not normal.diagonal().all():  # an input has always had one value here, as at the end of an inner loop
            return False
        ahead = np.subtract([x[slot] for slot in self.inputs], former)
        weights = moves @ np.linalg.solve(normal + self._damping * normal, ahead)
        if not weights @ weights < MAX_REACH**2:
            return False
        for slot, value, change in zip(self._tears, tears, (weights @ rows[:, count:]).tolist(), strict=True):
            if (value + change) * value > 0:
                self._live.put(slot, value + change)
        return True
