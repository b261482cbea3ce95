import json
import tomllib

import pytest

from hookbench.platforms.iplm.trust import is_trusted, set_trust
from tests.iplm.hooks import REGO, SH, call, make_hook, release
from tests.support import HOSTILE, write_files
from tests.tui.driving import workbench


@pytest.fixture
def workspace(tmp_path):
    return write_files(tmp_path / "workspace", {"hookbench.toml": "format = 1\n"})


def trusted_hook(workspace, source, settings="", cases=("create",)):
    set_trust(workspace, True)
    return make_hook(workspace / "rule", source, settings, cases).folder


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_nothing_runs_until_the_workspace_is_trusted(workspace, tmp_path, engines, size):
    mark = tmp_path / "ran"
    make_hook(workspace / "rule", f"{SH}touch {mark}\n", cases=["create"])
    async with workbench(workspace, engines, size) as user:
        await user.sees("Read the script, then trust")
        await user.press("f5", "f10", "enter")
        assert (mark.exists(), is_trusted(workspace)) == (False, False)

        await user.press("f10", "right", "enter")
        assert (user.verdict, mark.exists(), is_trusted(workspace)) == ("pass", True, True)

        await user.do("distrust")
        mark.unlink()
        await user.press("f5")
        assert (user.verdict, mark.exists()) == ("error", False)


async def test_a_script_runs_on_save_or_on_a_key_and_never_half_typed(workspace, tmp_path, engines):
    log = tmp_path / "log"
    trusted_hook(workspace, f"{SH}echo saved >> {log}\n")
    async with workbench(workspace, engines) as user:
        await user.replace(user.source, "saved", "typed")
        assert (user.verdict, "typed" in log.read_text()) == ("stale", False)
        await user.press("f5")
        assert (user.verdict, "typed" in log.read_text()) == ("pass", True)

        await user.replace(user.source, "echo typed", "echo no; exit 1; echo")
        await user.press("ctrl+s")
        assert (user.verdict, user.layout.verdict.outcome.message) == ("fail", "no")


async def test_a_policy_is_live_and_needs_no_trust(workspace, engines):
    policy = REGO + 'hook_result := {"is_passed": input.action == "iplv-create"}\n'
    make_hook(workspace / "rule", policy, cases=["create"])
    async with workbench(workspace, engines) as user:
        assert user.verdict == "pass"
        await user.replace(user.source, "iplv-create", "iplv-copy")
        assert user.verdict == "fail"


async def test_what_a_script_prints_stays_text(workspace, engines):
    trusted_hook(workspace, f"{SH}printf '%s' '{HOSTILE}'; exit 1\n")
    async with workbench(workspace, engines) as user:
        assert "[/][bold red]deny[msg]" in str(user.layout.verdict.query_one("#verdict-text").content)
        assert "\x1b" not in user.screen


async def test_a_script_saved_on_windows_is_repaired(workspace, engines):
    script = trusted_hook(workspace, SH) / "hook"
    script.write_bytes(b"\xef\xbb\xbf#!/bin/sh\r\nexit 0\r\n")
    script.chmod(0o640)
    async with workbench(workspace, engines) as user:
        assert user.verdict == "error"
        await user.do("repair-script")
        assert user.verdict == "pass"
    assert (script.read_bytes(), script.stat().st_mode & 0o777) == (b"#!/bin/sh\nexit 0\n", 0o750)


async def test_a_starter_case_comes_with_its_action_which_can_be_changed(workspace, engines):
    folder = trusted_hook(workspace, f'{SH}echo "$1"; exit 1\n')
    async with workbench(workspace, engines) as user:
        await user.do("add-iplm-case")
        await user.type("unlock\n")
        await user.press("enter")
        await user.until(lambda: user.layout.verdict.outcome.message == "alias-lock")
        assert json.loads((folder / "cases/unlock.json").read_text())["operation"] == "unlock"

        await user.do("set-case-action")
        await user.type("copy\n")
        await user.until(lambda: user.layout.verdict.outcome.message == "iplv-copy")
    assert tomllib.loads((folder / "hook.toml").read_text())["cases"]["unlock"] == {"action": "iplv-copy"}


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_the_concurrency_view_shows_whether_the_second_operation_fails(workspace, engines, size):
    trusted_hook(workspace, f"{SH}sleep 0.1\n", "lock_wait_timeout = 20")
    async with workbench(workspace, engines, size) as user:
        await user.press("f10")
        await user.sees("gives up: ServerHookConcurrencyError")

        await user.do("concurrency-after")
        await user.type("soon\n")
        await user.sees("give a whole number")
        await user.press("ctrl+u")
        await user.type("60000\n")
        await user.sees("The second operation gets the lock")


async def test_other_kinds_have_no_concurrency_view(buckets, engines):
    async with workbench(buckets, engines) as user:
        assert "Concurrency" not in user.screen
        assert not user.bench.commands["concurrency"].available


async def test_a_script_is_released_browsed_and_rolled_back(workspace, engines):
    write_files(workspace, {"hookbench.toml": '[remotes.server]\nkind = "iplm"\npath = "out"\n'})
    edits = ('actions = ["iplv-edit"]', ["edit"])
    script = release(workspace / "out", make_hook(workspace / "rule", f"{SH}echo old; exit 1\n", *edits))
    trusted_hook(workspace, f"{SH}echo new; exit 1\n", *edits)
    async with workbench(workspace, engines) as user:
        await user.press("f9")
        await user.click("#option")
        await user.press("f9")
        await user.until(lambda: call(script, "edit") == (1, "new\n"))

        await user.press("shift+f9")
        await user.press("end", "enter")
        await user.until(lambda: user.layout.verdict.outcome.message == "old")
        await user.press("p", "enter")
        await user.until(lambda: call(script, "edit") == (1, "old\n"))
