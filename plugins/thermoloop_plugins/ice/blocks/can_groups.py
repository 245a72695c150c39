from typing import Any, ClassVar

import attrs
import numpy as np

from thermoloop import InputError, State, check, fluid, initial, option, variable, worded
from thermoloop_plugins.ice.blocks import can_model
from thermoloop_plugins.ice.blocks.can import CansInBrine
from thermoloop_plugins.ice.blocks.section import Array

TANK_PRESSURE = 101325.0


def _brine(typed: Any) -> Any:
    if not fluid(typed).is_liquid:
        raise ValueError("expected a brine, such as 'INCOMP::MNA[0.22]' or 'MEG 35%'")
    return typed


@attrs.frozen(kw_only=True)
class CanGroups(CansInBrine):
    """Groups of cans of staggered age, and the brine in which they stand."""

    _least_lag: ClassVar[float] = can_model.LEAST_LAG_IN_A_TANK

    brine: Any = option("The liquid in the tank", default="INCOMP::MNA[0.22]", parse=_brine)
    groups: int = option("Number of groups that are harvested in turn", default=18, most=100)
    start: str = option(
        "Whether a run begins in mid-rotation, or with all cans just filled",
        default="staggered",
        choices=("staggered", "filled"),
    )
    cans: float = variable("1", "Number of cans", positive=True, whole=True)
    cycle_time: float = variable("s", "Time that a can stands in the brine", default=54 * 3600, positive=True)
    melt_loss: float = variable("1", "Share of the ice lost in thawing it out of the can", default=0, bounds=(0, 1))
    melt_thickness: float = variable(
        "m", "Ice that the thawing dip melts off the sides and the bottom of a block", default=0, bounds=(0, None)
    )

    @check
    def block_survives(self) -> None:
        if self.melt_thickness >= min(self.width / 2, self.length / 2, self.height):
            raise InputError(f"a melt_thickness of {worded(self.melt_thickness, 'm')} leaves nothing of the block")

    @initial("progress")
    def first_cans(self) -> Array:
        interval = self.cycle_time / self.groups if self.start == "staggered" else 0.0
        return can_model.aged(self._can, self.T_brine, self.T_water, np.arange(self.groups, dtype=float) * interval)

    @property
    def _kept(self) -> float:
        """The share of the ice that is left after the dip."""
        melted = self.melt_thickness
        left = (1 - 2 * melted / self.width) * (1 - 2 * melted / self.length) * (1 - melted / self.height)
        return left * (1 - self.melt_loss)

    @property
    def _cans_per_group(self) -> float:
        return self.cans / self.groups

    @property
    def _brine_state(self) -> State:
        return fluid(self.brine).at_pT(TANK_PRESSURE, self.T_brine)
