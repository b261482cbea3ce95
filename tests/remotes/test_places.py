"""Naming remotes in hookbench.toml, and approving the hosts that a workspace picks."""

import shutil

import pytest

from hookbench.authoring.remotes.places import Remotes
from hookbench.errors import HookbenchError
from tests.remotes.fixtures import edit
from tests.support import write_files


@pytest.fixture
def clone(root, tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(root, tmp_path / "clone"))
    return folder


def destination(folder, engines, table, kind="rfs"):
    """Works out where a remote is, without opening it."""
    write_files(folder, {"hookbench.toml": f'[remotes.r]\nkind = "{kind}"\n{table}\n', "ca.pem": "a CA"})
    return Remotes(folder, engines).destination("r", kind)


@pytest.mark.parametrize("command", [("list",), ("list", "-r", "cloud"), ("publish", "sizes", "--yes")])
def test_a_clone_sends_nothing_to_the_host_it_names(clone, cli, wire, command):
    ran = cli(*command)
    assert (ran.code, wire.seen) == (1, [])
    assert "hookbench approve" in ran.err


def test_approval_is_kept_outside_and_ends_with_the_host(clone, cli):
    before = sorted(clone.rglob("*"))
    assert cli("approve", "prod").code == 1
    assert cli("approve", "prod", "--yes").code == cli("list").code == 0
    assert sorted(clone.rglob("*")) == before
    edit(clone / "hookbench.toml", "127.0.0.1", "localhost")
    assert cli("list").code == 1
    edit(clone / "hookbench.toml", "localhost", "127.0.0.1")
    assert (cli("approve", "prod", "--revoke").code, cli("list").code) == (0, 1)


def test_endpoint_and_vcd_url_are_the_users_own_choice(clone, cli, service, monkeypatch):
    assert cli("publish", "sizes", "-y", "--endpoint", service.url).code == 0
    assert cli("list", "-r", "prod", "--endpoint", service.url).code == 0
    assert cli("list", "--endpoint", f"{service.url}/api", "--json").json["hooks"] == []
    assert cli("list").code == 1
    monkeypatch.setenv("VCD_URL", f"{service.url}/api")
    assert cli("list", "-r", "cloud").code == 0


@pytest.mark.parametrize(
    ("table", "needs_approval"),
    [
        ('region = "cn-north-4"\nbucket = "policies"', False),
        ('region = "eu-west-101"', False),
        ('endpoint = "https://RFS.cn-north-4.myhuaweicloud.com:443/"', False),
        ('endpoint = "https://rfs.cn-north-4.myhuaweicloud.com.example.invalid"', True),
        ('endpoint = "https://mine.obs.cn-north-4.myhuaweicloud.com"', True),
        ('region = "cn-north-4"\nbucket = "policies"\nobs_endpoint = "https://example.invalid"', True),
        ('region = "cn-north-4"\nca_bundle = "ca.pem"', True),
    ],
)
def test_only_the_vendors_own_host_needs_no_approval(tmp_path, engines, table, needs_approval):
    assert bool(destination(tmp_path, engines, table).approval) == needs_approval


def test_another_ca_needs_another_approval(tmp_path, engines):
    first = destination(tmp_path, engines, 'region = "cn-north-4"\nca_bundle = "ca.pem"').approval
    (tmp_path / "ca.pem").write_text("another CA")
    assert Remotes(tmp_path, engines).destination("r", "rfs").approval != first


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ('region = "example.invalid/#"', "is not a region"),
        ('region = "cn-north-4"\nbucket = "example.invalid/#"', "not the name of a bucket"),
        ('endpoint = "https://rfs.cn-north-4.myhuaweicloud.com@example.invalid"', "not the address"),
        ('endpoint = "http://example.invalid"', "in the clear"),
        ('regoin = "cn-north-4"', "unknown key"),
        ('secret_key = "x"', "unknown key"),
        ("", "no `region`"),
    ],
)
def test_a_bad_remote_is_an_error_with_its_place(tmp_path, engines, table, cause):
    with pytest.raises(HookbenchError, match=rf"hookbench.toml:\d+:\d+: .*{cause}"):
        destination(tmp_path, engines, table)


def test_the_remote_is_never_guessed(root, cli, wire):
    edit(root / "hookbench.toml", "default = true", '[remotes.sandbox]\nkind = "sandbox"')
    assert "several remotes would do: prod, sandbox" in cli("publish", "sizes", "-y").err
    assert "Did you mean `prod`?" in cli("list", "-r", "prd").err
    assert "is for vcd, not rfs" in cli("publish", "sizes", "-r", "cloud").err
    (root / "hookbench.toml").unlink()
    assert "names no remote for rfs" in cli("publish", "sizes", "-y").err
    assert cli("publish", "sizes", "-y", "-r", "sandbox", "--json").json["remote"]["sandbox"]
    assert wire.seen == []
