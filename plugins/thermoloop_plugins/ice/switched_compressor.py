from collections.abc import Iterable

import attrs

from thermoloop import Equal, Hint, equation, output, variable
from thermoloop_plugins.basic.compressor import Compressor
from thermoloop_plugins.ice.water import T_FREEZE


@attrs.frozen(kw_only=True)
class SwitchedCompressor(Compressor):
    """A compressor of fixed swept volume that is unloaded while its evaporator has no use for it.

    While `loaded` is 1 it draws its whole displacement. While it is 0, it draws only what holds the suction at
    `T_standby`, and takes `standby_power` besides.
    """

    loaded: float = variable("1", "1 at full displacement, 0 on standby", default=1, bounds=(0, 1))
    T_standby: float = variable("K", "Suction dew temperature on standby", default=T_FREEZE, positive=True)
    standby_power: float = variable("W", "Electricity for turning unloaded", default=0, bounds=(0, None))

    @equation
    def displacement(self) -> Equal:
        drawn = self.inlet.mass_flow / (self.eta_vol * self.swept_volume_rate * self.inlet.rho)
        held = self.inlet.T_dew / self.T_standby
        return drawn if self._is_loaded else held, 1.0

    @output("W", "Motor input; its loss goes to the surroundings", bounds=(0, None), role="electricity")
    def electric_power(self) -> float:
        return self.power / self.eta_motor + (0.0 if self._is_loaded else self.standby_power)

    def hints(self) -> Iterable[Hint]:
        yield from super().hints()
        yield Hint(self.inlet, "T_dew", lambda: self.T_standby, rough=True)

    @property
    def _is_loaded(self) -> bool:
        return self.loaded > 0.5
