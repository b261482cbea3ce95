import pytest

from hookbench.engines import Engines
from tests.vcd.parts import KEY, TOKEN


@pytest.fixture(autouse=True)
def one_jvm(engines, monkeypatch):
    """Commands share the running FreeMarker, unless they set a deadline, instead of each starting Java."""
    shared, own = engines.freemarker, Engines.freemarker.fget
    choice = property(lambda self: shared if self.deadline == engines.deadline else own(self))
    monkeypatch.setattr(Engines, "freemarker", choice)


@pytest.fixture
def secrets(private_home, monkeypatch):
    """Both of the samples' variables are set."""
    monkeypatch.setenv("VCD_WEBHOOK_KEY", KEY)
    monkeypatch.setenv("VCD_TICKET_TOKEN", TOKEN)
