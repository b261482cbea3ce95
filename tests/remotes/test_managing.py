"""list, show, diff, promote, configure and delete."""

import io
import json
import sys

import pytest

from hookbench.cli.main import run
from tests.remotes.fixtures import edit
from tests.remotes.wire import answer
from tests.sandbox.callers import Rfs
from tests.support import HOSTILE


def test_a_long_list_takes_one_request_a_page(root, cli, service, wire):
    service.seed_hooks(1001, versions=12)
    assert len(cli("list", "--json").json["hooks"]) == 1001
    assert len(wire.seen) == 2
    versions = [each["version"] for each in cli("list", "hook-0000", "--json").json["versions"]]
    assert versions == [f"1.0.{patch}" for patch in range(11, -1, -1)]


def test_pages_that_never_end_are_an_error(root, cli, wire):
    wire.fail("GET", answer(200, '{"hooks": [], "page_info": {"next_marker": "again"}}'), times=99)
    assert "pages never end" in cli("list").err


def test_the_working_copy_is_the_same_ahead_behind_or_diverged(two_versions, cli, root):
    def standing():
        return cli("show", "sizes", "--json").json["local"]

    assert standing() == "ahead"
    cli("pull", "sizes")
    assert standing() == "same"
    cli("promote", "sizes", "1.1.0", "-y")
    assert standing() == "behind"
    edit(root / "sizes/policy.rego", "large", "big")
    assert standing() == "diverged"


def test_diff(two_versions, cli):
    against_copy, between = cli("diff", "sizes"), cli("diff", "sizes", "1.1.0", "1.0.0", "--json")
    assert (against_copy.code, between.code, cli("diff", "sizes", "1.1.0").code) == (1, 1, 0)
    assert "+passed if input.size <= 5" in against_copy.out
    assert "+passed if input.size <= 10" in between.json["diff"]


@pytest.mark.parametrize("command", [("show",), ("diff",), ("pull",), ("promote", "-y"), ("delete", "-y")])
def test_an_unknown_version_lists_those_that_exist(two_versions, cli, command):
    ran = cli(*command, "sizes", "9.9.9")
    assert ran.code == 2
    assert "Its versions: 1.1.0, 1.0.0." in ran.err


def test_a_roll_back_does_not_switch_on_what_someone_switched_off(two_versions, cli):
    cli("promote", "sizes", "1.1.0", "-y")
    cli("configure", "sizes", "--target-stacks", "NONE", "-y")
    ran = cli("promote", "sizes", "1.0.0", "-y")
    assert "Roll sizes back to 1.0.0" in ran.out
    assert "No stack is checked" in ran.out


def test_configure_sends_both_keys_and_without_flags_the_manifests(two_versions, cli, wire):
    assert cli("configure", "sizes", "--failure-mode", "WARN", "--description", "", "-y").code == 0
    body = json.loads(wire.writes[0].body)
    assert (body["configuration"], body["hook_description"]) == (
        {"target_stacks": "ALL", "failure_mode": "WARN"},
        "",
    )
    assert cli("configure", "sizes", "-y", "--json").json["changed"]
    assert cli("show", "sizes", "--json").json["description"] == "Sizes"
    assert not cli("configure", "sizes", "--json").json["changed"]


@pytest.mark.parametrize(
    "command", [("promote", "sizes"), ("delete", "sizes"), ("configure", "sizes", "--description=x")]
)
def test_a_dry_run_writes_nothing(two_versions, cli, wire, command):
    ran = cli(*command, "--dry-run", "--json")
    assert (ran.code, len(ran.json["requests"]), ran.json["changed"], wire.writes) == (0, 1, False, [])


def test_the_default_version_is_not_deleted(two_versions, cli, wire):
    assert (cli("delete", "sizes", "1.0.0", "-y").code, wire.writes) == (1, [])


def test_an_empty_version_does_not_stand_for_the_whole_hook(two_versions, cli, wire):
    assert (cli("delete", "sizes", "", "-y").code, cli("promote", "sizes", "", "-y").code, wire.writes) == (
        2,
        2,
        [],
    )


@pytest.mark.parametrize(("typed", "code"), [("y\n", 1), ("sizes\n", 0)])
def test_deleting_takes_the_typed_name(two_versions, wire, monkeypatch, typed, code):
    terminal = io.StringIO(typed)
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", terminal)
    assert (run(["delete", "sizes"]), len(wire.writes)) == (code, 1 - code)


def test_a_servers_text_never_reaches_the_terminal_as_codes(root, cli, service, wire):
    policy = 'package policy\n\n# \u202e\nhook_result := {"is_passed": true}\n'
    described = {"hook_description": HOSTILE, "hook_version_description": HOSTILE}
    assert Rfs(service.url).create(hook_name="odd", policy_body=policy, **described).ok
    runs = [
        cli("list"),
        cli("list", "odd"),
        cli("show", "odd"),
        cli("configure", "odd", "--description=x", "-y"),
    ]
    wire.fail("GET", answer(400, json.dumps({"error_msg": HOSTILE})))
    for ran in (*runs, cli("list")):
        assert "deny[msg]" in ran.out + ran.err
        assert not set(ran.out + ran.err) & set("\x1b\x07\x9b\u202e")
    assert "\u202e" not in cli("show", "odd", "1.0.0").out
