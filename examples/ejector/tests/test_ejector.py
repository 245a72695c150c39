import pytest
from thermoloop_ejector import Ejector

from thermoloop.testing import check_component

MOTIVE = {"fluid": "CO2", "p": "95 bar", "T": "36 degC", "m": 1}
SUCTION = {"p": "30 bar", "superheat": "5 K", "m": 0.5}


def test_it_lifts_the_suction_stream():
    result = check_component(Ejector, {"efficiency": 0.25}, motive=MOTIVE, suction=SUCTION)
    assert 1e5 < result["part.lift"] < 10e5


def test_it_lifts_nothing_at_zero_efficiency():
    result = check_component(Ejector, {"efficiency": 0}, motive=MOTIVE, suction=SUCTION)
    assert result["part.lift"] == pytest.approx(0, abs=1)
