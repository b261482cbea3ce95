import pytest

from hookbench.sandbox.server import Sandbox
from tests.sandbox.callers import Receiver, Rfs, Vcd


@pytest.fixture
def sandbox(tmp_path, engines):
    with Sandbox(tmp_path / "data", engines=engines) as running:
        yield running


@pytest.fixture
def rfs(sandbox):
    return Rfs(sandbox.url)


@pytest.fixture
def vcd(sandbox):
    return Vcd(sandbox.url)


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running
