"""Plants that the solver was not written for, from cold."""

import json
from functools import cache
from pathlib import Path

import attrs
import pytest
from CoolProp.CoolProp import PropsSI

import thermoloop as tl
from random_plants import draw, outcome

DATA = Path(__file__).parents[2] / "data"
PEERS = DATA / "peer_plants"
SWAPS = [json.loads(line) for line in (PEERS / "inverse.jsonl").read_text().splitlines()]


@cache
def forward(name):
    return tl.load(PEERS / name).solve()


def as_tespy_has_it(name):
    reference = json.loads((PEERS / name).with_suffix(".json").read_text())
    return {key: pytest.approx(value, rel=reference["rel_tol"]) for key, value in reference["expected"].items()}


@pytest.mark.parametrize("name", sorted(path.name for path in PEERS.glob("*.toml")))
def test_a_peers_plant_matches_tespy(name):
    result, expected = forward(name), as_tespy_has_it(name)
    assert {key: result[key] for key in expected} == expected


@pytest.mark.parametrize("swap", SWAPS, ids=lambda swap: f"{swap['plant']}:{','.join(swap['given'])}")
def test_an_inverse_problem_gives_back_what_was_freed(swap):
    # From the plant itself, since a swap can magnify the 1e-4 by which CoolProp's versions differ on thermal oil.
    given = {name: forward(swap["plant"])[name] for name in swap["given"]}
    assert given == pytest.approx(swap["given"], rel=1e-3)
    result = tl.load(PEERS / swap["plant"]).with_values(dict.fromkeys(swap["freed"], "free") | given).solve()
    assert {name: result[name] for name in swap["freed"]} == pytest.approx(swap["freed"], rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "freed", "given"),
    [
        ("combined_cycle", "t.power", "wet.T_dew"),
        ("reheat_rankine", "cold.p live.p", "flash.m torh.T"),
        ("secondary_loop", "comp.eta_vol l.subcooling", "comp.power l.T_dew"),
        ("recompression_co2", "s1.T t.eta_s", "s1.m cool.duty"),
        ("linde", "make.p d.p", "r.volume_flow h.volume_flow"),
    ],
)
def test_a_swap_written_into_the_plant_is_not_called_impossible(name, freed, given):
    plant = tl.load(DATA / "plants" / f"{name}.toml")
    own = plant.solve()
    result = plant.with_values(dict.fromkeys(freed.split(), "free") | {key: own[key] for key in given.split()}).solve()
    assert [result[key] for key in freed.split()] == pytest.approx([own[key] for key in freed.split()], rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", ["design", "part_load", "inverse"])
def test_a_random_plant_solves(kind, seed):
    assert outcome(draw(kind, 1000 + 13 * seed)) in ("solved", "another solution")


@pytest.mark.parametrize("seed", range(7))
def test_a_hopeless_plant_is_refused_and_the_value_at_fault_is_named(seed):
    assert outcome(draw("hopeless", 1000 + seed)) == "refused by name"


def test_a_limit_on_one_branch_does_not_hide_the_solution_on_another():
    # One flow of this network peaks as the supply warms; on the cold side of the peak it just fails to get low enough.
    assert outcome(draw("inverse", 20084)) == "solved"


def test_a_chain_of_turbines_does_not_start_at_absurd_pressures():
    assert outcome(draw("part_load", 31034)) == "solved"


def test_a_large_plant_does_not_settle_for_a_dead_bleed_line():
    assert outcome(draw("part_load", 40055)) == "solved"


def test_a_path_that_merely_stalls_in_a_large_plant_is_no_proof():
    assert outcome(draw("inverse", 41023)) != "called impossible"


def test_a_boiler_whose_flow_follows_from_its_pinch():
    # By hand with CoolProp alone.
    assert tl.load(DATA / "faults" / "two-heaters.toml").solve()["w1.m"] == pytest.approx(66.983, abs=1e-3)


def heater(**values):
    plant = tl.Plant().add("heater", "heater", **values)
    return plant.connect("a", None, "heater", fluid="water", p=5e6, T=300, m=1).connect("b", "heater")


@pytest.mark.parametrize(
    "equation",
    ["sqrt(b.T - 480) = 3", "log(b.T - 488) = 0", "max(b.T, 470) = 489", "min(1 / sqrt(b.T - 485), 9) = 0.5"],
)
def test_an_equation_that_is_level_or_has_no_value_at_the_first_guess(equation):
    assert heater().add_equation("odd", equation).solve()["b.T"] == pytest.approx(489)


@pytest.mark.parametrize("equation", ["b.p = 0.9 * a.p", "a.p = b.p / 0.9", "b.p / a.p = 0.9", "0.9 * a.p - b.p = 0"])
def test_a_pressure_comes_through_an_equation_in_any_arrangement(equation):
    plant = heater(dp="free", duty=1e5).set({"a.p": "free", "b.p": 9e5}).add_equation("ratio", equation)
    assert plant.solve()["a.p"] == pytest.approx(1e6)


@attrs.frozen(kw_only=True)
class Coupling(tl.Component):
    """States its pressures in one list with equations that are no sums."""

    loop_in: tl.Stream = tl.port_in("loop")
    loop_out: tl.Stream = tl.port_out("loop")
    tap_in: tl.Stream = tl.port_in("tap")
    tap_out: tl.Stream = tl.port_out("tap")
    dp: float = tl.variable("delta_Pa", "Drop of the tap water", default=0)
    duty: float = tl.variable("W", "Heat passed", transfer=("loop", "tap"))

    @tl.equation
    def outlets(self):
        return [
            (self.loop_out.p, self.loop_in.p),
            (self.tap_in.p - self.tap_out.p, self.dp),
            (self.loop_out.T, self.tap_in.T + 10),
        ]


@pytest.mark.parametrize("dp", [0, 3e4])
def test_pressures_that_share_an_equation_with_others_close_a_loop(dp):
    result = (
        tl.Plant()
        .add("coupling", Coupling, dp=dp)
        .add("boiler", "heater")
        .connect("supply", "boiler", "coupling.loop_in", fluid="water", p=2e5, T=340, m=1)
        .connect("back", "coupling.loop_out", "boiler")
        .connect("mains", None, "coupling.tap_in", fluid="water", p=3e5, T=290, m=1)
        .connect("tap", "coupling.tap_out")
    ).solve()
    hot, cold = (PropsSI("H", "P", 2e5, "T", T, "Water") for T in (340, 300))
    assert (result["boiler.duty"], result["tap.p"]) == pytest.approx((hot - cold, 3e5 - dp))
