from collections.abc import Iterable
from operator import attrgetter

import attrs

from thermoloop import Component, Equal, Hint, Stream, check, equation, port_in, port_out

# In kg/s. With no flow at all, the inlets count alike.
LEAST_WEIGHT = 1e-30
_FLOW = attrgetter("m")


@attrs.frozen(kw_only=True)
class Separator(Component):
    """Parts liquid from vapour, at one pressure. Its inlets mix, and a single phase leaves whole by its own port.

    The other port then has zero flow, and is saturated. A blend keeps its overall composition at both.
    """

    inlet: tuple[Stream, ...] = port_in(many=True)
    liquid: Stream = port_out(own=["energy"])
    vapour: Stream = port_out()

    @equation
    def one_pressure(self) -> list[Equal]:
        first, *others = self.inlet
        return [(stream.p, first.p) for stream in (self.liquid, self.vapour, *others)]

    @equation
    def one_composition(self) -> list[Equal]:
        return list(zip(self.liquid.z, self.vapour.z, strict=True)) if len(self.inlet) > 1 else []

    @equation
    def liquid_state(self) -> Equal:
        h, first = self._mixed_h(), self.inlet[0]
        edge = first.saturation.liquid.h if first.fluid.p_critical else h
        return self.liquid.h, edge if edge < h else h

    @equation
    def vapour_state(self) -> Equal:
        h, first = self._mixed_h(), self.inlet[0]
        edge = first.saturation.vapour.h if first.fluid.p_critical else h
        return self.vapour.h, edge if edge > h else h

    @equation
    def split(self) -> Equal:
        quality = self._quality() if self._can_boil else float(not self.inlet[0].fluid.is_liquid)
        share = 0.0 if quality < 0.0 else 1.0 if quality > 1.0 else quality
        return self.vapour.m, share * sum(map(_FLOW, self.inlet))

    @check
    def blend_stays_whole(self) -> str | None:
        first = self.inlet[0]
        if self._can_boil and 0 < self._quality() < 1 and first.T_dew - first.T_bubble > 0.5:
            return "the phases of a blend differ in composition, which is not modelled"
        return None

    def _mixed_h(self) -> float:
        inlets = self.inlet
        if len(inlets) == 1:
            return inlets[0].h
        weights = [abs(stream.m) + LEAST_WEIGHT for stream in inlets]
        return sum([weight * stream.h for weight, stream in zip(weights, inlets, strict=True)]) / sum(weights)

    def _quality(self) -> float:
        h, (liquid, vapour) = self._mixed_h(), self.inlet[0].saturation
        return (h - liquid.h) / (vapour.h - liquid.h)

    @property
    def _can_boil(self) -> bool:
        return self.inlet[0].fluid.p_critical > 0

    def hints(self) -> Iterable[Hint]:
        yield Hint(self.liquid, "x", lambda: 0.0)
        yield Hint(self.vapour, "x", lambda: 1.0)
        for stream in self.inlet:
            yield Hint(stream, "x", lambda: 0.5, rough=len(self.inlet) > 1)
