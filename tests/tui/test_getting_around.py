import json

import pytest

from hookbench.workspace.hook import load_hook
from hookbench.workspace.user_config import config_path
from tests.support import write_files
from tests.tui.driving import workbench


async def test_an_empty_folder_offers_the_samples(tmp_path, engines):
    async with workbench(tmp_path, engines) as user:
        assert "Try the samples" in user.screen
        await user.press("enter")
        await user.until(lambda: user.verdict in ("pass", "fail"))
        assert (tmp_path / "hookbench.toml").exists()


async def test_a_new_hook_is_made_and_opened(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.press("ctrl+n", *"hello", "enter")
        assert "already" in user.screen
        await user.press("2", "enter")
        assert user.bench.session.saved_hook.path == buckets.with_name("hello2")
        assert user.verdict in ("pass", "fail")


async def test_cases_are_switched_copied_renamed_and_deleted(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.press("ctrl+t", *"private", "enter")
        assert (user.bench.session.case, user.verdict) == ("private-bucket", "pass")
        await user.press("ctrl+t", *"dupl", "enter", "enter")
        assert load_hook(buckets).expectation("private-bucket-copy").expect == "pass"
        await user.do("rename-case")
        await user.type("mine\n")
        hook = load_hook(buckets)
        assert (user.bench.session.case, hook.expectation("mine").expect) == ("mine", "pass")
        assert "private-bucket-copy" not in (
            *hook.cases,
            *hook.manifest.expectations,
            *user.bench.session.cases,
        )
        await user.do("delete-case")
        await user.click("#delete")
        hook = load_hook(buckets)
        assert "mine" not in (*hook.cases, *hook.manifest.expectations, *user.bench.session.cases)
        await user.do("add-case")
        await user.press("enter")
        assert user.bench.session.case == "new-case"
        assert "an assumed input shape" in (buckets / "hook.toml").read_text()


async def test_a_file_is_imported_as_a_readable_case(buckets, engines, tmp_path):
    (tmp_path / "p.json").write_bytes('{"resource_changes":[],"n":1.10}'.encode("utf-16"))
    async with workbench(buckets.parent, engines) as user:
        await user.do("import-case")
        user.app.focused.value = str(tmp_path / "p.json")
        await user.press("enter")
        await user.press("enter")
        assert (buckets / "cases/p.json").read_text() == '{\n  "resource_changes": [],\n  "n": 1.10\n}\n'
        assert user.verdict == "pass"


async def test_a_bare_file_gets_an_input_that_is_written_only_when_saved(tmp_path, engines):
    write_files(tmp_path, {"a.rego": 'package policy\nhook_result := {"is_passed": input.ok}\n'})
    async with workbench(tmp_path / "a.rego", engines) as user:
        assert user.verdict == "no-decision"
        await user.replace(user.input, user.input.text, '{"ok": true}')
        assert (user.verdict, (tmp_path / "cases").exists()) == ("pass", False)
        await user.press("ctrl+s")
        assert json.loads((tmp_path / "cases/example.json").read_text()) == {"ok": True}


async def test_a_small_screen_folds_into_tabs_and_keeps_the_verdict(buckets, engines):
    async with workbench(buckets.parent, engines, (80, 24)) as user:
        for words in ("format_version", "Verdict", "Problems", "hello", "package policy"):
            await user.press("f6")
            assert words in user.screen
            assert "FAIL" in user.screen
        await user.click("#pane-tabs", offset=(2, 0))
        await user.click("HookTree", offset=(6, 2))
        assert "The smallest hook" in user.screen
        await user.pilot.resize_terminal(160, 45)
        await user.sees('"message"')


async def test_the_palette_runs_actions_and_the_theme_is_remembered(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.press("ctrl+p", *"light", "enter")
    async with workbench(buckets.parent, engines) as user:
        assert not user.app.current_theme.dark


async def test_keys_are_remapped_and_a_misspelt_action_is_named(buckets, engines):
    write_files(config_path().parent, {"config.toml": '[keys]\nhelp = "ctrl+k"\nsvae = "f2"\n'})
    async with workbench(buckets.parent, engines) as user:
        assert "`save`" in user.notices
        assert "^K Help" in user.screen
        await user.press("f1")
        assert "Verdicts" not in user.screen
        await user.press("ctrl+k")
        assert "Verdicts" in user.screen
        assert not user.source.buffer.unsaved


@pytest.mark.parametrize("focus", ["alt+s", "alt+i", "ctrl+b"])
async def test_footer_keys_can_be_clicked(buckets, engines, focus):
    async with workbench(buckets.parent, engines) as user:
        await user.press(focus)
        await user.click("#keys", offset=(user.screen.splitlines()[-1].index("Help"), 0))
        assert "Verdicts" in user.screen


@pytest.mark.parametrize("named", ["hello-world-hook", "hello-world-hook/policy.rego"])
async def test_a_named_hook_opens_among_the_others_of_its_workspace(samples, engines, named):
    async with workbench(samples / named, engines) as user:
        assert user.bench.session.saved_hook.name == "hello-world-hook"
        assert "keep-databases" in user.screen
