"""The publish dialog, and invoking a behavior."""

import shutil

import pytest

from hookbench.tui.features.remotes.publish_dialog import PublishDialog
from tests.remotes.fixtures import POLICY, edit, link, root, service, wire
from tests.remotes.wire import answer
from tests.sandbox.callers import Receiver, Vcd
from tests.support import SAMPLES
from tests.tui.driving import workbench
from tests.tui.test_remotes import go_to, rows

__all__ = ["link", "root", "service", "wire"]


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_a_newcomer_publishes_promotes_and_rolls_back_by_keyboard(samples, engines, size):
    async with workbench(samples, engines, size) as user:
        await user.open(samples / "private-buckets-hook")
        await user.press("f9")
        assert "the sandbox (a local stand-in" in user.screen
        await user.press("tab", "tab", "tab", "tab", "space")
        await user.press("f9")
        assert "Published and promoted private-buckets-hook 1.0.0" in user.notices
        await user.replace(user.source, "or may be", "or could be")
        await user.press("f9", "enter")
        assert "1.0.1 is added" in user.screen
        await user.press("f9")
        assert 'version = "1.0.1"' in (samples / "private-buckets-hook/hook.toml").read_text()
        await user.press("shift+f9")
        await user.press("down", "p")
        await user.press("enter")
        assert rows(user)[-2:] == ["1.0.1 default", "1.0.0"]
        await go_to(user, "1.0.0", "p")
        await user.press("enter")
        assert rows(user)[-2:] == ["1.0.1", "1.0.0 default"]


async def test_the_gate_the_impact_the_diff_and_the_request(root, engines, cli, wire, link):
    cli("publish", "sizes", "-y")
    edit(root / "sizes/policy.rego", "<= 10", "<= 0")
    async with workbench(root, engines) as user:
        await user.press("f9")
        for text in (
            "small: expected pass, got fail",
            "calls for a major version",
            "2.0.0 is added",
            "Blocked",
        ):
            assert text in user.screen
        await user.press("f9")
        assert len(wire.writes) == 1
        await user.click("#overrides Checkbox")
        await user.click("#minor")
        await user.press("f2")
        assert "+passed if input.size <= 0" in user.screen
        await user.press("f2")
        assert '"hook_version": "1.1.0"' in user.screen
        edit(root / "sizes/policy.rego", "<= 0", "<= 99")
        await user.click("#publish")
    sent = link.remote.fetch(link.remote.hook("sizes"), "1.1.0").files["policy.rego"]
    assert sent.decode() == POLICY.replace("<= 10", "<= 0")


async def test_a_bad_version_or_a_refusal_keeps_the_dialog_open(root, engines, wire):
    async with workbench(root, engines) as user:
        await user.press("f9")
        await user.press("end", "x")
        await user.press("f9")
        assert ("not a semantic version" in user.screen, wire.writes) == (True, [])
        await user.press("backspace")
        wire.fail("POST", answer(403, '{"error_msg": "quota [/] used up"}'))
        await user.press("f9")
        assert "quota [/] used up" in user.screen
        await user.press("f9")
        assert not isinstance(user.app.screen, PublishDialog)
        assert "Published sizes 1.0.0" in user.notices


async def test_a_behavior_is_previewed_published_invoked_and_moved_past_a_freeze(
    root, engines, service, monkeypatch
):
    for variable in ("VCD_WEBHOOK_KEY", "VCD_TICKET_TOKEN"):
        monkeypatch.setenv(variable, "the-secret")
    hook = shutil.copytree(SAMPLES / "create-ticket-hook", root / "ticket")
    with Receiver() as receiver:
        edit(hook / "hook.toml", "https://localhost:8781/tickets", receiver.url)
        async with workbench(root, engines) as user:
            await user.open(hook)
            await user.press("f9")
            await user.press("f2", "f2")
            assert "the-secret" not in user.screen
            await user.press("f2")
            assert "x-vcloud-signature" in user.screen
            await user.press("f9")
            vcd = Vcd(service.url)
            vcd.add_type(interfaces=["urn:vcloud:interface:example:tickets:1.0.0"])
            entity = vcd.add_entity()

            await user.do("fetch-entity")
            user.app.screen.query_one("Input").value = entity
            await user.press("enter")
            await user.press("enter")
            assert '"cpu": 2' in user.input.text
            await user.do("invoke")
            await user.press("enter")
            await user.press("enter")
            assert "needs an access control" in user.notices
            (hook / "cases/db.json").unlink()

            await user.press("f9")
            await user.click("#option")
            await user.press("f9")
            assert "is in use" in user.notices
            assert "1.1.0 is added" in user.screen
            await user.press("f9")
            assert "Published example:tickets:ticket 1.1.0" in user.notices
