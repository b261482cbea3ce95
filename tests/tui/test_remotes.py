"""Browsing and managing remotes in the workbench."""

import shutil
import socket
from threading import Event

import pytest

from hookbench.tui.features.remotes.browsing import Browsing
from tests.remotes.fixtures import POLICY, edit, link, root, service, two_versions, wire
from tests.remotes.wire import answer, meanwhile
from tests.sandbox.callers import Rfs
from tests.support import HOSTILE
from tests.tui.driving import workbench

__all__ = ["link", "root", "service", "two_versions", "wire"]


def rows(user):
    tree = user.layout.browser.hooks
    nodes = (tree.get_node_at_line(line) for line in range(tree.last_line + 1))
    parts = ((*node.data.parts, " ", *node.data.right) for node in nodes)
    return [" ".join("".join(p if isinstance(p, str) else p[0] for p in row).split()) for row in parts]


async def go_to(user, start, *keys):
    user.layout.focus_pane("hooks")
    user.layout.browser.hooks.cursor_line = [row.startswith(start) for row in rows(user)].index(True)
    await user.settle()
    await user.press(*keys)


async def open_sizes(user):
    await go_to(user, "prod", "enter")
    await go_to(user, "sizes", "enter")


async def test_nothing_is_asked_of_a_remote_until_its_row_is_opened(two_versions, root, engines, wire):
    async with workbench(root, engines) as user:
        assert (rows(user)[-2:], wire.seen) == (["prod rfs", "cloud vcd"], [])
        await go_to(user, "prod", "enter")
        assert len(wire.seen) == 1
        await go_to(user, "sizes", "enter")
        assert rows(user)[3:6] == ["sizes ahead", "1.1.0", "1.0.0 default"]
        for text in ("is checked by 1.0.0", "is ahead of 1.0.0", "failure_mode", "P Promote"):
            assert text in user.screen


async def test_typing_goes_on_while_a_remote_is_slow(root, engines, wire):
    wire.fail("GET", meanwhile((release := Event()).wait))
    async with workbench(root, engines) as user:
        user.bench.feature(Browsing).branches["prod"].node.expand()
        await user.sees("Loading…")
        user.layout.focus_pane("source")
        await user.pilot.press("#", "p", "x")
        assert user.source.text.startswith("#px")
        release.set()
        await user.sees("Nothing published yet")


async def test_a_version_opens_read_only_and_runs_on_the_current_input(two_versions, root, engines):
    async with workbench(root, engines) as user:
        await user.open(root / "sizes", "nine")
        assert user.verdict == "fail"
        await open_sizes(user)
        await go_to(user, "1.0.0", "enter")
        assert (user.source.text, user.verdict, bool(user.source.buffer.locked)) == (POLICY, "pass", True)
        await user.press("alt+b")
        assert user.verdict == "fail"


async def test_promote_and_roll_back(two_versions, root, engines, link):
    async with workbench(root, engines) as user:
        await open_sizes(user)
        await go_to(user, "1.1.0", "p", "escape")
        assert link.remote.hook("sizes").default == "1.0.0"
        for version, title in (("1.1.0", "Promote sizes 1.1.0"), ("1.0.0", "Roll sizes back to 1.0.0")):
            await go_to(user, version, "p")
            assert title in user.screen
            await user.press("enter")
            assert link.remote.hook("sizes").default == version
            assert f"{version} default" in rows(user)


async def test_diff_against_unsaved_text_and_between_versions(two_versions, root, engines):
    async with workbench(root, engines) as user:
        await user.replace(user.source, "<= 5", "<= 7")
        await open_sizes(user)
        for keys, line in ((["enter"], "<= 7"), (["down", "enter"], "<= 5")):
            await go_to(user, "1.0.0", "d")
            await user.press(*keys)
            assert f"+passed if input.size {line}" in user.screen
            await user.press("escape")


async def test_pull_spares_unsaved_edits(two_versions, root, engines):
    async with workbench(root, engines) as user:
        await open_sizes(user)
        await user.replace(user.source, "<= 5", "<= 7")
        await go_to(user, "1.0.0", "g")
        await user.press("enter")
        assert "has unsaved edits" in user.notices
        await user.replace(user.source, "<= 7", "<= 5")
        await go_to(user, "1.0.0", "g")
        await user.press("enter")
        assert user.source.text == (root / "sizes/policy.rego").read_text() == POLICY
        assert "sizes same" in rows(user)


async def test_configure(two_versions, root, engines, link):
    async with workbench(root, engines) as user:
        await open_sizes(user)
        await user.press("c")
        await user.type("New")
        await user.click("#failure_mode RadioButton")
        await user.click("#ok")
        assert "failure_mode: FAIL → WARN" in user.screen
        await user.press("enter")
        hook = link.remote.hook("sizes")
        assert (hook.description, *hook.configuration.values()) == ("New", "ALL", "WARN")


async def test_deleting_takes_the_typed_name(two_versions, root, engines, link):
    async with workbench(root, engines) as user:
        await open_sizes(user)
        await go_to(user, "1.1.0", "x")
        await user.type("1.1.0\n")
        assert "1.1.0" not in rows(user)
        await go_to(user, "sizes", "x")
        await user.type("y\n")
        assert link.remote.hook("sizes")
        await user.press("backspace")
        await user.type("sizes\n")
        assert not link.remote.hook("sizes")
        assert "Nothing published yet" in rows(user)


async def test_an_unreachable_remote_is_a_message_in_its_node(root, engines, service, cli):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        edit(root / "hookbench.toml", service.url, f"http://127.0.0.1:{closed.getsockname()[1]}")
        cli("approve", "prod", "-y")
        async with workbench(root, engines) as user:
            await go_to(user, "prod", "enter")
            assert rows(user)[3].startswith("cannot reach RFS")
            assert "Check the address" in user.screen


async def test_a_clone_asks_before_it_calls_its_host(root, engines, wire, tmp_path):
    async with workbench(shutil.copytree(root, tmp_path / "clone"), engines) as user:
        await go_to(user, "prod", "enter")
        assert "Allow this workspace to send your Huawei Cloud credentials" in user.screen
        await user.press("enter")
        assert wire.seen == []
        await user.press("down", "enter")
        await user.click("#allow")
        assert "Nothing published yet" in rows(user)


async def test_a_broken_workspace_file_is_shown_and_can_be_mended(root, engines):
    edit(root / "hookbench.toml", "default", "defualt")
    async with workbench(root, engines) as user:
        await user.press("f9")
        assert "unknown key `remotes.prod.defualt`" in user.notices
        edit(root / "hookbench.toml", "defualt", "default")
        await user.until(lambda: "prod rfs" in rows(user))


async def test_many_hooks_are_sorted_and_filtered(root, engines, service):
    service.seed_hooks(120, versions=11)
    async with workbench(root, engines) as user:
        await go_to(user, "prod", "enter")
        assert rows(user)[3:-1] == [f"hook-{number:04} rfs 1.0.0" for number in range(120)]
        await go_to(user, "hook-0000", "enter", "down")
        await user.press("down", "enter")
        assert "1.0.9" in user.source.text
        await user.press("slash")
        await user.type("0119")
        assert [row for row in rows(user) if row.startswith("hook-")] == ["hook-0119 rfs 1.0.0"]


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_a_servers_text_stays_text(root, engines, service, wire, size):
    Rfs(service.url).create(hook_name="odd", hook_description=HOSTILE, hook_version_description=HOSTILE)
    async with workbench(root, engines, size) as user:
        await go_to(user, "prod", "enter")
        await go_to(user, "odd", "enter")
        user.bench.show_tab("remote")
        await user.sees("deny[msg]")
        await go_to(user, "odd", "c")
        assert "deny[msg]" in user.screen
        await user.press("escape")
        wire.fail("GET", answer(400, HOSTILE))
        await go_to(user, "prod", "r")
        assert "deny[msg]" in user.screen
        assert "\x1b" not in user.screen
