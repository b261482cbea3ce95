import shutil
import subprocess

from tests.tui.driving import workbench


def always(passed):
    return f'package policy\n\nimport rego.v1\n\nhook_result := {{"is_passed": {passed}}}\n'


async def test_outside_changes_of_every_style_are_followed(buckets, engines):
    policy = buckets / "policy.rego"

    def git(*args):
        subprocess.run(
            ["git", "-c", "user.name=t", "-c", "user.email=t@example.com", *args],
            cwd=buckets.parent,
            check=True,
        )

    for command in (("init", "-q"), ("add", "."), ("commit", "-qm", "first")):
        git(*command)
    async with workbench(buckets.parent, engines) as user:
        policy.write_text(always("true"))
        await user.until(lambda: user.verdict == "pass")
        for passed, verdict in (("false", "fail"), ("true", "pass"), ("input.absent", "no-decision")):
            (buckets / "policy.tmp").write_text(always(passed))
            (buckets / "policy.tmp").replace(policy)
            await user.until(lambda verdict=verdict: user.verdict == verdict)
        git("checkout", "-q", ".")
        await user.sees("logs is public")
        shutil.copytree(buckets, buckets.with_name("brand-new"))
        await user.sees("✓ brand-new")
        shutil.rmtree(buckets.with_name("hello"))
        await user.until(lambda: "hello" not in user.screen)
        assert not user.bench.session.unsaved()


async def test_a_change_behind_a_symlink_is_followed(buckets, engines, tmp_path):
    target = shutil.move(buckets / "policy.rego", tmp_path / "elsewhere.rego")
    (buckets / "policy.rego").symlink_to(target)
    async with workbench(buckets.parent, engines) as user:
        target.write_text(always("true"))
        await user.until(lambda: user.verdict == "pass")


async def test_an_outside_change_under_unsaved_edits_asks_with_the_difference(buckets, engines):
    policy = buckets / "policy.rego"
    async with workbench(buckets.parent, engines) as user:
        await user.type("# mine\n")
        mine = user.source.text
        policy.write_text(always("true"))
        await user.sees("+# mine")
        await user.press("enter", "x")
        assert "Changed on disk" in user.screen
        await user.click("#theirs")
        assert (user.source.text, user.source.buffer.unsaved) == (always("true"), False)
        await user.press("ctrl+z")
        assert user.source.text == mine

        policy.write_text(always("false"))
        await user.sees("Changed on disk")
        await user.press("escape", "ctrl+s")
        await user.sees("Changed on disk")
        assert policy.read_text() == always("false")
        await user.click("#mine")
        assert policy.read_text() == mine


async def test_switching_keeps_unsaved_text_and_quitting_asks(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.type("# mine\n")
        await user.press("ctrl+b", *"hel", "enter")
        assert user.bench.session.saved_hook.name == "hello"
        await user.open(buckets)
        assert user.source.text.startswith("# mine")
        await user.press("ctrl+q")
        assert "buckets/policy.rego" in user.screen
        await user.press("escape")
        assert user.app.is_running
        await user.press("ctrl+q")
        await user.pilot.press("enter")
        await user.until(lambda: user.app.return_code == 0)
    assert (buckets / "policy.rego").read_text().startswith("# mine")


async def test_a_failed_save_keeps_the_text_and_the_workbench(buckets, engines):
    (buckets / "policy.rego").chmod(0o444)
    async with workbench(buckets.parent, engines) as user:
        await user.press("#", "ctrl+q", "enter")
        assert "read-only" in user.notices
        assert user.app.return_code is None
        (buckets / "policy.rego").chmod(0o644)
        await user.press("ctrl+s")
        assert (buckets / "policy.rego").read_text().startswith("##")


async def test_deleting_the_open_hook_keeps_its_edits(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.type("# mine\n")
        shutil.rmtree(buckets)
        await user.until(lambda: user.source.buffer.saved is None and not user.bench.session.hook_paths[1:])
        await user.press("ctrl+s")
        assert (buckets / "policy.rego").read_text().startswith("# mine")
        await user.until(lambda: (buckets / "hook.toml").exists() and user.verdict == "fail")


async def test_deleting_an_untouched_open_hook_leaves_the_others(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        shutil.rmtree(buckets)
        await user.sees("No hook is open")
        await user.open(buckets.with_name("hello"))
        assert user.verdict == "pass"
