"""What a run of warm solves skips or extrapolates must change no answer and no warning."""

import math
import random
from contextlib import suppress

import attrs
import numpy as np
import pytest

import thermoloop as tl
from thermoloop.registry.catalogue import BUILT_IN
from thermoloop.registry.plugins import Registry
from thermoloop.solver.iteration import block
from thermoloop.variables.given.cases import Cases

OUTSIDE = {"offset": 0}
LONG = [index / 10 for index in range(1, 41)]


@pytest.fixture(params=[False, True], ids=["foreign", "trusted"])
def either_origin(request, monkeypatch):
    """More is skipped of a built-in component."""
    if request.param:
        monkeypatch.setattr(Registry, "plugin_of", lambda self, cls: BUILT_IN)


@attrs.frozen(kw_only=True)
class Dials(tl.Component):
    a: float = tl.variable("1", "Swept", default=1)
    b: float = tl.variable("1", "Left alone", default=1)
    limit: float = tl.variable("1", "Of a; with none it goes unchecked", optional=True)
    spare: float = tl.variable("1", "Nothing fixes it")
    of_a: float = tl.variable("1", "Twice a", bounds=(None, 20))
    of_b: float = tl.variable("1", "Thrice b; above 5, a is added")
    late: float = tl.variable("1", "0 until a passes 3, and then last")
    last: float = tl.variable("1", "of_a + 1")

    @tl.equation
    def doubled(self):
        return self.of_a, 2 * self.a

    @tl.equation
    def tripled(self):
        return self.of_b, 3 * self.b + OUTSIDE["offset"] + (self.a if self.b > 5 else 0.0)

    @tl.equation
    def delayed(self):
        return self.late, self.last if self.a > 3 else 0.0

    @tl.equation
    def raised(self):
        return self.last, self.of_a + 1

    @tl.check
    def b_is_small(self):
        if self.b > 2:
            yield "b is large"

    @tl.check
    def a_is_small(self):
        if not hasattr(self, "spare") and self.a > getattr(self, "limit", 99):
            return "a is large"
        return None


def sweep(cases, **values):
    plant, result = tl.Plant().add("d", Dials, **values), None
    for case in cases:
        yield (result := plant.solve(case, start=result))


def test_what_reads_nothing_that_moves_is_not_run_again(monkeypatch):
    plant, result, asked = tl.load("simple-cycle"), None, []
    for step in LONG:
        result = plant.solve({"liquid.T_bubble": 310 + step}, start=result)
    fluid = tl.fluid("R134a")
    find = fluid.saturation_pressure
    monkeypatch.setattr(fluid, "saturation_pressure", lambda T, x: asked.append(T) or find(T, x))
    plant.solve({"liquid.T_bubble": 315.0}, start=result)
    assert asked == [315]


def test_a_plugin_that_reads_a_global_is_followed(monkeypatch):
    for step, result in enumerate(sweep({"d.a": a / 2} for a in LONG)):
        assert result["d.of_b"] == 3 + OUTSIDE["offset"]
        monkeypatch.setitem(OUTSIDE, "offset", step // 30)


def test_a_warning_stays_and_another_arises(either_origin):
    warnings = [result.warnings for result in sweep(({"d.a": a} for a in LONG), b=3, limit=2.5)]
    assert warnings == [["d: b is large", *["d: a is large"] * (a > 2.5)] for a in LONG]


def test_a_branch_that_the_first_solve_never_took_is_followed(either_origin):
    cases = [{"d.a": 1, "d.b": 1}, *({"d.a": a / 2, "d.b": 6} for a in LONG)]
    assert [result["d.of_b"] for result in sweep(cases)][1:] == pytest.approx([18 + a / 2 for a in LONG])


def test_a_branch_that_reads_ahead_is_found_late_in_a_sweep(either_origin):
    found = [result["d.late"] for result in sweep({"d.a": a} for a in LONG)]
    assert found == pytest.approx([2 * a + 1 if a > 3 else 0 for a in LONG])


def test_a_value_that_stood_still_may_move_and_a_bound_still_holds(either_origin):
    results = sweep([*({"d.a": a / 2} for a in LONG), {"d.a": 2.0, "d.b": 4.0}, {"d.a": 11.0, "d.b": 4.0}])
    *_, moved = (next(results) for _ in range(len(LONG) + 1))
    assert (moved["d.of_b"], moved.warnings) == (12, ["d: b is large"])
    with pytest.raises(tl.InfeasibleError, match="of_a would be 22"):
        next(results)


def test_a_start_from_before_a_cold_solve_brings_its_own_values(either_origin):
    plant, result = tl.Plant().add("d", Dials), None
    for a in LONG:
        result = plant.solve({"d.a": a / 2}, start=result)
    other = plant.solve({"d.a": 1.0, "d.b": 4.0})
    assert plant.solve({"d.a": 1.1, "d.b": 4.0}, start=other)["d.of_b"] == 12
    assert plant.solve({"d.a": 1.2}, start=result)["d.of_b"] == 3


@pytest.mark.parametrize(
    ("system", "names"),
    [
        ("ammonia-chiller", ["water_out.T", "compressor.eta_s", "brine_in.T"]),
        ("two-stage", ["hp_suction.T_dew", "liquid.T_bubble", "lp_compressor.eta_s"]),
        ("transcritical-co2", ["discharge.p", "compressor.eta_s", "evaporator.duty"]),
    ],
)
def test_sweeps_and_scattered_points_in_any_order_agree_with_cold_solves(system, names):
    plant, fresh, draw = tl.load(system), tl.load(system), random.Random(0)
    result = plant.solve()
    values = {name: result[name] for name in names}
    for moving in (names[:1], names[1:2], names, names[2:], names[:2]):
        for _ in range(18):
            values |= {name: values[name] * (1 + 3e-4 * (draw.uniform(-5, 5) if moving[1:] else 1)) for name in moving}
            result = plant.solve(values, start=result)
        cold = fresh.solve(values)
        assert dict(result) == pytest.approx(dict(cold), rel=1e-6, abs=1e-6)
        assert result.warnings == cold.warnings


def test_earlier_results_keep_their_own_values_however_often_and_in_whatever_order_they_are_read():
    plant, results = tl.load("simple-cycle"), []
    for T in (305.0, 310.0, 315.0):
        results.append(plant.solve({"liquid.T_bubble": T}, start=results[-1] if results else None))
    for _ in range(12):
        assert [result["discharge.T_dew"] for result in results] == pytest.approx([305, 310, 315])
        assert not any("compressor.eta_vol" in result or "condenser.UA" in result for result in results)


@pytest.fixture
def swept():
    """The simple cycle, its last values and its last result, in mid-sweep."""
    plant, result = tl.load("simple-cycle"), None
    for step in LONG:
        values = {
            "liquid.T_bubble": 310 + step,
            "condenser.dp": 1e4,
            "compressor.eta_s": 0.7,
            "suction.superheat": "5 K",
        }
        result = plant.solve(values, start=result)
    return plant, values, result


def answer(solve):
    try:
        result = solve()
    except tl.PlantError as error:
        return {}, type(error), str(error)[-50:]
    return dict(result), result.given, result.changes, result.warnings


@pytest.mark.parametrize(
    "change",
    [
        *({"liquid.T_bubble": T} for T in (315.0, 315, np.float64(315), np.float32(315), "42 degC", 40.0, 500.0)),
        *({"liquid.T_bubble": T} for T in (math.nan, math.inf, -1.0, True, None, "free", [315.0], 10**400)),
        *({"condenser.dp": dp} for dp in (2e4, 0.0, 0, -1e4)),
        *({"compressor.eta_s": eta} for eta in (1.0, 1.01, 0.0)),
        *({"suction.superheat": dT} for dT in ("6 K", 6.0, "5 kg")),
        {"suction.fluid": "R290"},
        {"evaporator.duty": 1e4},
    ],
    ids=lambda change: repr(change)[:40],
)
def test_the_next_point_of_a_sweep_is_read_as_a_first_one_is(swept, change):
    plant, values, result = swept
    values |= change  # in place, as a loop may do
    numbers, *rest = answer(lambda: tl.load("simple-cycle").solve(values))
    assert answer(lambda: plant.solve(values, start=result)) == (pytest.approx(numbers, rel=1e-7, abs=1e-7), *rest)


def test_a_value_that_leaves_a_sweep_returns_to_the_plants_own(swept):
    plant, values, result = swept
    del values["compressor.eta_s"]
    assert plant.solve(values, start=result)["compressor.power"] == pytest.approx(
        result["compressor.power"] * 0.7 / 0.72
    )


@pytest.mark.parametrize("starts_from_it", [False, True])
def test_another_solve_in_mid_sweep_leaves_nothing_behind(swept, starts_from_it):
    plant, values, result = swept
    other = plant.solve(values | {"evaporator.duty": 1e4})
    following = plant.solve(values, start=other if starts_from_it else result)
    assert following["suction.m"] == pytest.approx(result["suction.m"])


def test_a_bare_pressure_in_bar_is_still_caught_in_mid_sweep():
    plant, result = tl.Plant().add("h", "heater", duty=1e3), None
    plant.connect("in", None, "h", fluid="Nitrogen", m=1, T=300).connect("out", "h", None)
    for p in (90e5, 91e5, 92e5):
        result = plant.solve({"in.p": p}, start=result)
    with pytest.raises(tl.InputError, match='did you mean "93 bar"'):
        plant.solve({"in.p": 93.0}, start=result)


def test_values_that_only_move_are_not_resolved_again(monkeypatch):
    plant = tl.load("simple-cycle")
    result = plant.solve({"liquid.T_bubble": 310}, start=plant.solve())
    monkeypatch.delattr(Cases, "resolve")
    for T in np.linspace(311, 315, 5):
        result.given["evaporator.duty"] = 1.0  # which must not reach the next result
        result = plant.solve({"liquid.T_bubble": T}, start=result)
        assert (result["discharge.T_dew"], result["evaporator.duty"]) == pytest.approx((T, 50e3))


@attrs.frozen(kw_only=True)
class Chamber(tl.Component):
    """Its `level` is iterated on, and late in a sweep comes to read `last`, which is found after it."""

    inlet: tl.Stream = tl.port_in()
    outlet: tl.Stream = tl.port_out()
    use: str = tl.option("How it reads that", default="plainly")
    a: float = tl.variable("1", "Swept", default=1)
    level: float = tl.variable("1", "The cube root of a, and above 3 of a + last", positive=True)
    last: float = tl.variable("1", "Twice the level", positive=True)

    @tl.equation
    def no_drop(self):
        return self.inlet.p, self.outlet.p

    @tl.equation
    def cubed(self):
        extra = 0.0
        if self.a > 3 and self.use == "plainly":
            extra = self.last
        elif self.a > 3 and self.use == "by its type":
            extra = self.last if type(self.last) is float else 0.0
        elif self.a > 3:
            with suppress(Exception):
                extra = getattr(self, "last", 0.0) if self.use == "if it can" else math.fabs(self.last)
                extra *= 1
        return self.level**3, self.a + extra

    @tl.equation
    def doubled(self):
        return self.last**3, 8 * self.level**3


@pytest.mark.parametrize("use", ["plainly", "if it can", "through C"])
def test_an_iterated_equation_that_comes_to_read_ahead_is_found_out(either_origin, use):
    sweep_chamber(use)


def test_so_is_a_third_partys_that_first_asks_a_values_type():
    sweep_chamber("by its type")


def sweep_chamber(use):
    plant, result = tl.Plant().add("c", Chamber, use=use), None
    plant.connect("in", None, "c", fluid="Water", m=1, p=1e5, T=300).connect("out", "c", None)
    for a in LONG:
        result = plant.solve({"c.a": a}, start=result)
        level = result["c.level"]
        assert level**3 == pytest.approx(a + 2 * level * (a > 3), rel=1e-6)
        assert result.components["c"].last == pytest.approx(2 * level)


def test_a_block_that_is_written_out_gives_the_same_digits(monkeypatch):
    found = []
    for after in (1, math.inf):
        monkeypatch.setattr(block, "UNROLL_AFTER", after)
        plant, result = tl.load("ammonia-chiller"), None
        for step in LONG:
            result = plant.solve({"compressor.eta_s": 0.7 + step / 100}, start=result)
        found.append(dict(result))
    assert found[0] == found[1]


@pytest.mark.parametrize(("fault", "said"), [(math.nan, "nan"), (None, "TypeError")])
def test_a_fault_late_in_a_long_sweep_names_its_equation(monkeypatch, fault, said):
    results = sweep({"d.b": 1 + index / 1000} for index in range(2 * block.UNROLL_AFTER + 1))
    for _ in range(2 * block.UNROLL_AFTER):
        next(results)
    monkeypatch.setitem(OUTSIDE, "offset", fault)
    with pytest.raises(tl.PlantError, match=f"tripled.*{said}"):
        next(results)


def test_nested_loops_with_uneven_outer_steps():
    plant, result = tl.load("simple-cycle").with_values({"compressor.eta_vol": 0.8}), None
    ideal_work = plant.solve()["compressor.power"] * 0.72 / 50e3
    for duty in (4e3, 5e3, 7e3, 10e3, 15e3, 22e3, 30e3, 41e3, 55e3):
        for eta in (0.6, 0.65, 0.7):
            result = plant.solve({"evaporator.duty": duty, "compressor.eta_s": eta}, start=result)
            assert result["compressor.power"] == pytest.approx(duty * ideal_work / eta)


def test_a_count_must_be_whole_in_mid_sweep_too():
    plant, result = tl.Plant().add("unit", "simple-cycle"), None
    for count in (2, 3, 4):
        result = plant.solve({"unit.count": count}, start=result)
    with pytest.raises(tl.InputError, match="whole number"):
        plant.solve({"unit.count": 4.5}, start=result)
