import gc
import io
import json
import os
import shutil
import signal
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from hookbench.__main__ import COLLECT_AFTER
from hookbench.cli.main import run
from hookbench.engines import Engines
from hookbench.platforms.base import Context
from tests.support import SAMPLES

gc.set_threshold(COLLECT_AFTER)
# A shell's background job ignores Ctrl-C, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test sees the developer's settings, credentials or proxies."""
    home = tmp_path_factory.mktemp("home")
    for name in list(os.environ):
        if name.startswith(("HUAWEICLOUD_", "HW_", "VCD_", "HOOKBENCH_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("HOOKBENCH_HOME", str(home / "hookbench"))
    return home


@pytest.fixture(scope="session")
def engines():
    with Engines() as shared:
        yield shared


@pytest.fixture
def context(engines):
    return Context(engines)


@pytest.fixture
def samples(tmp_path):
    """A copy of the sample workspace that a test may change."""
    return shutil.copytree(SAMPLES, tmp_path / "samples")


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command line in this process. `tests.support.HOOKBENCH` runs one as a real process."""

    def invoke(*args, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
        capsys.readouterr()
        code = run([str(arg) for arg in args])
        return Ran(code, *capsys.readouterr())

    return invoke
