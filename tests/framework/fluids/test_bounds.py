"""What a fluid tells without a flash, and flashes along a sweep, against CoolProp's own."""

import math
import random

import numpy as np
import pytest
from CoolProp.CoolProp import PhaseSI, PropsSI

import thermoloop as tl

FLUIDS = ["R134a", "Ammonia", "CO2", "Water", "Hydrogen"]


@pytest.mark.parametrize("name", FLUIDS)
def test_a_bound_never_hides_a_hot_or_a_frozen_state(name):
    fluid, draw, told = tl.fluid(name), random.Random(0), 0
    T_max = PropsSI("Tmax", name)
    for _ in range(300):
        p = fluid.p_critical * math.exp(draw.uniform(-5, 1.5))
        T = draw.choice([draw.uniform(0.97, 1.05) * edge for edge in (fluid.T_triple, fluid.T_critical, T_max)])
        try:
            h = fluid.at_pT(p, T).h
        except tl.FluidError:
            continue
        assert not fluid.is_surely_below(T * draw.uniform(0.97, 1), p, h)
        if fluid.surely_passes(p, h):
            told += 1
            assert fluid.T_triple < T < T_max
    assert told > 30


@pytest.mark.parametrize("name", FLUIDS[:4])
@pytest.mark.parametrize(("reduced_p", "reduced_T"), [(0.05, 0.95), (0.3, 0.72), (1.1, 1.02)])
def test_flashes_along_a_sweep(name, reduced_p, reduced_T):
    fluid = tl.fluid(name)
    for step in range(12):
        p, T = fluid.p_critical * reduced_p * 1.03**step, fluid.T_critical * reduced_T + 1.3 * step
        h, s, rho = (PropsSI(key, "P", p, "T", T, name) for key in "HSD")
        for state in (fluid.at_ph(p, h), fluid.at_ps(p, s), fluid.at_pT(p, T)):
            assert (state.T, state.rho) == pytest.approx((T, rho), rel=2e-8)


@pytest.mark.parametrize("name", ["R134a", "Ammonia", "CO2", "Water", "R410A", "n-Pentane"])
def test_the_fitted_dome_is_coolprops_from_end_to_end(name):
    fluid = tl.fluid(name)
    for p in np.geomspace(1.001 * fluid.p_triple, 0.98 * fluid.p_critical, 40).tolist():
        for x, end in enumerate(fluid.saturation(p)):
            h, s, T, rho = PropsSI(["H", "S", "T", "D"], "P", p, "Q", x, name)
            assert (end.h + 1e6, end.s + 1e4, end.T, end.rho) == pytest.approx((h + 1e6, s + 1e4, T, rho), rel=1e-10)


@pytest.mark.parametrize("name", ["Water", "R134a", "Ammonia"])
def test_a_liquid_is_surely_subcooled_only_kelvins_below_boiling(name):
    fluid, sure = tl.fluid(name), 0
    for p in np.geomspace(20 * fluid.p_triple, 0.9 * fluid.p_critical, 40).tolist():
        T_boil = PropsSI("T", "P", p, "Q", 0, name)
        assert not fluid.is_surely_subcooled(p, T_boil - 1)
        for T in (T for T in (T_boil - 6, T_boil - 15, T_boil - 45) if fluid.T_triple + 1 < T):
            sure += fluid.is_surely_subcooled(p, T)
            h, s = PropsSI(["H", "S"], "P", p, "T", T, name)
            fluid.reset()
            assert pytest.approx((T, T), abs=1e-6) == (fluid.at_ph(p, h).T, fluid.at_ps(p, s).T)
    assert sure > 20


@pytest.mark.parametrize(("name", "T", "p"), [("R134a", 300, 3e5), ("CO2", 300, 3e6), ("Water", 300, 2e5)])
@pytest.mark.parametrize("step", [1e-6, 5e-5, 1e-3, 0.03])
def test_the_enthalpy_along_an_isentrope_in_steps_of_any_size(name, T, p, step):
    fluid, s = tl.fluid(name), PropsSI("S", "P", p, "T", T, name)
    for count in range(30):
        pressure = 2 * p * (1 + step) ** count
        h = fluid.isentropic_h(pressure, s)
        # CoolProp's own flash is less exact than this, so its equation of state is the judge.
        state = fluid.at_ph(pressure, h)
        assert PropsSI("S", "T", state.T, "D", state.rho, name) == pytest.approx(s, abs=2e-7)


@pytest.mark.parametrize("name", [*FLUIDS, "R1233zd(E)"])
def test_a_stream_that_moves_in_steps_of_any_size_and_across_the_dome(name):
    fluid, draw, phases = tl.fluid(name), random.Random(0), set()
    stream, p, T = tl.Stream("s", fluid), fluid.p_critical / 3, fluid.T_critical
    for _ in range(400):
        size = 10 ** draw.uniform(-7, 0.3)
        p = min(max(p * math.exp(draw.gauss(0, size)), 2 * fluid.p_triple, 1e4), 2 * fluid.p_critical)
        T = min(max(T * math.exp(draw.gauss(0, 0.3 * size)), 1.15 * fluid.T_triple), 1.2 * fluid.T_critical)
        stream.p, (stream.h, rho) = p, PropsSI(["H", "D"], "P", p, "T", T, name).tolist()
        assert pytest.approx((T, rho), rel=2e-8) == (stream.T, stream.rho)
        below_critical = "liquid" if PhaseSI("P", p, "T", T, name) == "liquid" else "vapour"
        assert stream.state.phase == ("supercritical" if p >= fluid.p_critical else below_critical)
        phases.add(stream.state.phase)
        rise = 1 + 0.1 * size
        assert stream.isentropic_h(rise * p) == pytest.approx(
            PropsSI("H", "P", rise * p, "S", stream.s, name), abs=0.05
        )
    assert len(phases) == 3


@pytest.mark.parametrize("name", ["R134a", "R454B"])
def test_states_on_and_inside_the_dome_are_saturated(name):
    fluid = tl.fluid(name)
    states = [fluid.at_px(1e6, np.float64(x)) for x in (0, 0.4, 1)]
    assert [(state.phase, state.x) for state in states] == [("saturated", pytest.approx(x)) for x in (0, 0.4, 1)]


@pytest.mark.parametrize(("name", "T_low", "T_high"), [("INCOMP::MEG[0.35]", 256, 372), ("INCOMP::T66", 274, 600)])
def test_a_brine_is_found_from_wherever_the_last_search_ended(name, T_low, T_high):
    fluid, draw, T = tl.fluid(name), random.Random(0), T_low
    for _ in range(200):
        T = min(max(T + draw.choice([-1, 1]) * 10 ** draw.uniform(-6, 2.5), T_low), T_high)
        p = draw.choice([1e5, 2e6])
        h, s, rho = (PropsSI(key, "P", p, "T", T, name) for key in "HSD")
        state = fluid.at_ph(p, h) if draw.random() < 0.5 else fluid.at_ps(p, s)
        assert (state.T, state.h + 1e6, state.s + 1e4, state.rho) == pytest.approx(
            (T, h + 1e6, s + 1e4, rho), rel=1e-10
        )


@pytest.mark.parametrize("before", [None, 280.0, 630.0])
def test_an_oil_is_liquid_right_up_to_boiling(before):
    name = "INCOMP::T66"  # which boils at 631.4 K under 1 bar
    oil = tl.fluid(name)
    for T in (613.0, 631.3):
        oil.reset()
        if before:
            oil.at_ph(1e5, PropsSI("H", "P", 1e5, "T", before, name))
        h = PropsSI("H", "P", 1e5, "T", T, name)
        assert pytest.approx(T, abs=1e-6) == oil.at_ph(1e5, h).T
    with pytest.raises(tl.FluidError, match="not liquid"):
        oil.at_ph(1e5, h + 1e3)
