import pytest

from thermoloop import registry


@pytest.fixture
def own_registry(monkeypatch):
    """Plugins that the test registers are forgotten after it."""
    monkeypatch.setattr(registry, "_installed", None)
