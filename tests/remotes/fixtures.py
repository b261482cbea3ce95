"""A sandbox of the test's own, reached as a real service would be: by address, with credentials."""

import pytest

from hookbench.authoring.remotes.places import Remotes
from hookbench.platforms import backoff
from hookbench.sandbox.server import Sandbox
from hookbench.workspace import consent
from tests.remotes.wire import Wire
from tests.support import write_files

POLICY = """package policy

import rego.v1

default passed := false

passed if input.size <= 10

hook_result := {"is_passed": passed, "err_msg": "too large"}
"""
MANIFEST = """kind = "rfs"
version = "1.0.0" # raise me
description = "Sizes"

[rfs]
target_stacks = "ALL"
failure_mode = "FAIL"

[cases.small]
expect = "pass"
"""
FILES = {
    "hook.toml": MANIFEST,
    "policy.rego": POLICY,
    "cases/small.json": '{"size": 1}',
    "cases/nine.json": '{"size": 9}',
}


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


@pytest.fixture
def service(tmp_path, engines, monkeypatch):
    monkeypatch.setattr(backoff, "FIRST_PAUSE", 0.001)
    for name in ("HUAWEICLOUD_SDK_AK", "HUAWEICLOUD_SDK_SK", "HUAWEICLOUD_SDK_PROJECT_ID", "VCD_API_TOKEN"):
        monkeypatch.setenv(name, "sandbox")
    with Sandbox(tmp_path / "service", engines=engines) as running:
        yield running


@pytest.fixture
def wire(service):
    return Wire(service)


@pytest.fixture
def root(tmp_path, service, monkeypatch):
    """The current folder: a workspace with the hook `sizes`, and the remotes `prod` and `cloud`, approved."""
    remotes = "".join(
        f'[remotes.{name}]\nkind = "{kind}"\nendpoint = "{service.url}"\n{more}'
        for name, kind, more in (("prod", "rfs", "default = true\n"), ("cloud", "vcd", ""))
    )
    folder = write_files(tmp_path / "workspace", {"hookbench.toml": remotes})
    write_files(folder / "sizes", FILES)
    for whose in ("Huawei Cloud", "VCD"):
        consent.grant(folder, f"send your {whose} credentials to {service.url}")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def link(root, engines):
    with Remotes(root, engines) as remotes:
        yield remotes.open("prod", "rfs")


@pytest.fixture
def two_versions(root, cli):
    """1.0.0 is in effect; 1.1.0, which the working copy is, is published beside it."""
    assert cli("publish", "sizes", "-y", "--promote").code == 0
    edit(root / "sizes/policy.rego", "<= 10", "<= 5")
    assert cli("publish", "sizes", "-y", "--version", "1.1.0").code == 0
