from threading import Event

import pytest

from hookbench.tui.features.webhook.previewing import Previewing
from tests.support import HOSTILE
from tests.tui.driving import workbench
from tests.vcd.parts import KEY, STREAM_HEAD, TEXT_TYPE, TOKEN, behavior, raw_server, receiver, update_part


@pytest.fixture
def ticket(samples):
    return samples / "create-ticket-hook"


@pytest.fixture
def secrets(private_home, monkeypatch):
    monkeypatch.setenv("VCD_WEBHOOK_KEY", KEY)
    monkeypatch.setenv("VCD_TICKET_TOKEN", TOKEN)


def view(user):
    return user.bench.feature(Previewing).view


async def test_the_request_follows_the_template_the_case_and_the_disk(ticket, engines):
    async with workbench(ticket, engines) as user:
        assert "POST /tickets HTTP/1.1" in user.screen and "Not set: VCD_WEBHOOK_KEY" in user.screen
        signed = view(user).preview.request.signing_string
        manifest = ticket / "hook.toml"
        manifest.write_text(manifest.read_text().replace("/tickets", "/moved"))
        await user.sees("POST /moved HTTP/1.1")
        await user.replace(user.source, '"machine"', '"server"')
        await user.replace(user.input, "db-02", "db-77")
        assert '"server": "db-77"' in user.screen
        assert view(user).preview.request.signing_string.split("\n")[3] != signed.split("\n")[3]


async def test_a_half_typed_template_keeps_the_last_request_dimmed(ticket, engines):
    async with workbench(ticket, engines) as user:
        await user.replace(user.source, "${urgency?c}", "${urgency?}")
        assert user.verdict == "stale" and view(user).has_class("-stale")
        assert '"urgency": 1' in user.screen


async def test_a_failed_render_drops_the_request_and_keeps_the_model(ticket, engines):
    async with workbench(ticket, engines) as user:
        await user.replace(user.source, "${urgency?c}", "${entity.nmae}")
        assert "There is no request" in user.screen and "Did you mean `entity.name`?" in user.screen
        await user.press("f10")
        assert "there is no request" in user.notices
        await user.press(*["alt+v"] * 4)
        assert 'name  "db-02"' in user.screen


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_each_view_is_masked_until_revealed(ticket, engines, secrets, size):
    async with workbench(ticket, engines, size) as user:
        for expected in (
            '"queue": "infra',
            "accept: */*",
            "(request-target): post",
            "▾ entity",
            "Bearer ****",
        ):
            await user.press("alt+v")
            assert expected in user.screen and TOKEN not in user.screen
        await user.press("alt+r")
        assert f"Bearer {TOKEN}" in user.screen and "Secrets are revealed" in user.screen
        await user.press("alt+r")
        assert "Bearer ********" in user.screen


async def test_opening_another_hook_masks_again_and_only_vcd_has_the_view(samples, ticket, engines, secrets):
    async with workbench(samples, engines) as user:
        await user.open(ticket)
        await user.press("alt+r")
        await user.open(samples / "hello-world-hook")
        assert "Pretty" not in user.screen and " Task " not in user.screen and user.verdict
        await user.open(ticket)
        assert "Bearer ********" in user.screen


async def test_the_model_opens_and_gives_paths(tmp_path, engines):
    hook = behavior(tmp_path, None, case={"arguments": {"cost-center": ["a"]}})
    async with workbench(hook, engines, (80, 24)) as user:
        await user.press(*["alt+v"] * 3, "down", "enter", "down", "enter")
        assert user.app.clipboard == 'arguments["cost-center"][0]'


async def test_curl_is_copied_without_the_secret(ticket, engines, secrets):
    async with workbench(ticket, engines) as user:
        await user.press("alt+c")
        assert '"$VCD_TICKET_TOKEN"' in user.app.clipboard and TOKEN not in user.app.clipboard


async def test_a_rehearsal_needs_nothing_set_up(ticket, engines):
    async with workbench(ticket, engines, (80, 24)) as user:
        await user.press("f10")
        assert "POST to" in user.screen and "https://localhost:8781/tickets" in user.screen
        await user.press("enter")
        await user.sees("TASK SUCCESS")
        assert "50%  payload read" in user.screen


async def test_a_missing_key_must_be_typed_and_nothing_goes_before(tmp_path, engines):
    with receiver() as server:
        async with workbench(behavior(tmp_path, href=f"{server.url}/a"), engines) as user:
            await user.press("f10")
            await user.click("#send")
            assert "VCD_WEBHOOK_KEY is needed" in user.screen and server.arrivals == []
            await user.type(KEY)
            assert KEY not in user.screen
            await user.press("enter")
            await user.sees("TASK SUCCESS")
    assert server.arrivals[0].verification.valid


async def test_progress_shows_as_it_comes_and_the_wait_can_be_stopped(tmp_path, engines, secrets):
    over = Event()
    with raw_server([STREAM_HEAD + update_part(progress=40, details=HOSTILE), over.wait]) as (url, _):
        settings = "[vcd.execution_properties]\ninvocation_timeout = 600"
        async with workbench(behavior(tmp_path, settings=settings, href=f"{url}/a"), engines) as user:
            await user.press("f10")
            await user.pilot.press("enter")
            await user.sees("40%  [/][bold red]deny[msg]")
            assert "TASK RUNNING" in user.screen and "\x1b" not in user.screen
            await user.do("stop-sending")
            assert "Stopped waiting" in user.screen
        over.set()


async def test_hostile_text_stays_text_in_every_view(tmp_path, engines):
    template = TEXT_TYPE + "<#assign header_A = entity.a>${entity.a}"
    async with workbench(
        behavior(tmp_path, template, case={"entity": {"a": HOSTILE, HOSTILE: 1}}), engines, (80, 24)
    ) as user:
        for _ in range(5):
            await user.press("alt+v")
            assert "deny[msg]" in user.screen or view(user).tabs.active == "signed"
            assert not {"\x1b", "\x9b", "\u202e"} & set(user.screen)
