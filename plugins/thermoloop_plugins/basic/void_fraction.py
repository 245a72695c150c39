"""Void fractions, and the density of what a tube holds while a fluid boils or condenses in it.

A correlation of the kind "void_fraction" takes (x, saturation, mass_flux, diameter) and returns the share of
the section that the vapour fills.
"""

import math
from functools import cache
from itertools import pairwise
from typing import Any

from thermoloop import Correlation, Saturation, Stream

#: Six-point Gauss-Legendre rule on 0 to 1, as (position, weight).
GAUSS = (
    (0.033765242898423975, 0.08566224618958517),
    (0.16939530676686776, 0.1803807865240693),
    (0.38069040695840156, 0.23395696728634552),
    (0.6193095930415985, 0.23395696728634552),
    (0.8306046932331322, 0.1803807865240693),
    (0.966234757101576, 0.08566224618958517),
)


@cache
def _library() -> Any:
    from fluids import two_phase_voidage

    return two_phase_voidage


def homogeneous(x: float, saturation: Saturation, mass_flux: float, diameter: float) -> float:
    return float(_library().homogeneous(x, saturation.liquid.rho, saturation.vapour.rho))


def zivi(x: float, saturation: Saturation, mass_flux: float, diameter: float) -> float:
    return float(_library().Zivi(x, saturation.liquid.rho, saturation.vapour.rho))


def smith(x: float, saturation: Saturation, mass_flux: float, diameter: float) -> float:
    return float(_library().Smith(x, saturation.liquid.rho, saturation.vapour.rho))


def baroczy(x: float, saturation: Saturation, mass_flux: float, diameter: float) -> float:
    liquid, vapour = saturation
    return float(_library().Baroczy(x, liquid.rho, vapour.rho, liquid.mu, vapour.mu))


def steiner(x: float, saturation: Saturation, mass_flux: float, diameter: float) -> float:
    flow = max(abs(mass_flux), 1e-9) * math.pi / 4 * diameter**2
    return float(_library().Steiner(x, saturation.liquid.rho, saturation.vapour.rho, saturation.sigma, flow, diameter))


def two_phase_density(
    void_fraction: Correlation, saturation: Saturation, ends: tuple[float, float], mass_flux: float, diameter: float
) -> float:
    """Mass per volume of a tube along which the quality changes evenly between its two `ends`."""
    liquid, vapour = saturation.liquid.rho, saturation.vapour.rho
    # The void rises steeply from x = 0, but evenly in the logarithm of x + offset.
    offset = (vapour / liquid) ** (2 / 3)
    first, last = (math.log(x + offset) for x in ends)
    void = length = 0.0
    for position, weight in GAUSS:
        shifted = math.exp(first + position * (last - first))
        x = min(max(shifted - offset, 1e-12), 1 - 1e-12)
        void += weight * shifted * void_fraction.function(x, saturation, mass_flux, diameter)
        length += weight * shifted
    return liquid + (vapour - liquid) * void / length


def tube_density(void_fraction: Correlation, inlet: Stream, outlet: Stream, mass_flux: float, diameter: float) -> float:
    """Mass per volume of a tube along which the enthalpy changes evenly, in any phases, at its mean pressure."""
    p, (low, high) = (inlet.p + outlet.p) / 2, sorted((inlet.h, outlet.h))
    if not inlet.fluid.boils_at(p):
        return inlet.at(p=p, h=(low + high) / 2).rho
    liquid, vapour = saturation = inlet.fluid.saturation(p)
    rho = 0.0
    for start, end in pairwise([low, *(h for h in (liquid.h, vapour.h) if low < h < high), high]):
        share, middle = (end - start) / (high - low) if high > low else 1.0, (start + end) / 2
        if liquid.h < middle < vapour.h:
            ends = (start - liquid.h) / saturation.h_fg, (end - liquid.h) / saturation.h_fg
            rho += share * two_phase_density(void_fraction, saturation, ends, mass_flux, diameter)
        else:
            rho += share * inlet.at(p=p, h=middle).rho
    return rho


VOID_FRACTIONS = tuple(
    Correlation(kind="void_fraction", name=function.__name__, function=function, source=source)
    for function, source in (
        (homogeneous, "Both phases at one speed: the least charge that a tube can hold"),
        (zivi, "Zivi, J. Heat Transfer 86 (1964) 247, through fluids. From theory, for annular flow; no range"),
        (smith, "Smith, Proc. IMechE 184 (1969) 647, through fluids. Equal velocity heads; no range is given there"),
        (baroczy, "Baroczy, Chem. Eng. Prog. Symp. Ser. 61 (1965) 179, through fluids. No range is given there"),
        (
            steiner,
            "Steiner's drift flux for level tubes, VDI Heat Atlas (2010), through fluids. No range is given there",
        ),
    )
)
