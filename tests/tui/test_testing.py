import json

import pytest

from hookbench.workspace.hook import load_hook
from tests.authoring.hooks import JSON_TYPE, policy, script, size_limit, sizes, template
from tests.support import HOSTILE, write_files
from tests.tui.driving import workbench


@pytest.fixture
def hook(tmp_path):
    """Opens on the case `small`."""
    return sizes(tmp_path / "sizes").path


async def show(user, tab):
    user.bench.show_tab(tab)
    await user.settle()


async def test_all_cases_follow_the_unsaved_text(hook, engines):
    async with workbench(hook, engines) as user:
        await show(user, "cases")
        await user.sees("2 passed")
        await user.replace(user.source, "> 10", "> 100")
        await user.sees("expected fail, got pass")
        await user.replace(user.source, "> 100", "> nowhere")
        await user.sees("As last run")
        await user.replace(user.source, "nowhere", "10")
        await user.replace(user.input, "1", "70")
        await user.sees("expected pass, got fail")


async def test_a_row_opens_its_case_or_its_failed_line(hook, engines):
    write_files(hook, {"t_test.rego": "package t\n\ntest_sum if {\n\tx := 1\n\tx == 2\n}\n"})
    async with workbench(hook, engines) as user:
        await show(user, "cases")
        await user.sees("x = 1")
        await user.press("down", "enter")
        assert user.bench.session.case == "big"
        await user.press("home", "enter")
        assert (user.source.buffer.name, user.source.cursor_location[0]) == ("t_test.rego", 4)


async def test_one_key_records_the_result(hook, engines):
    async with workbench(hook, engines) as user:
        await user.replace(user.source, "> 10", "> 0")
        await user.press("ctrl+r")
        assert load_hook(hook).expectation("small")[:2] == ("fail", "too big")
        assert "# over the limit" in (hook / "hook.toml").read_text()
        await user.replace(user.source, "> 0", "> {")
        await user.press("ctrl+r")
        assert load_hook(hook).expectation("small").expect == "fail"
        assert "not recorded" in user.notices


async def test_recording_a_revealed_request_keeps_the_secret_out(tmp_path, engines, monkeypatch):
    monkeypatch.setenv("VCD_TEST_TOKEN", "s3cret-value")
    template(tmp_path, JSON_TYPE + '{"token": "${_execution_properties._secure_token}"}', {"one": {}})
    async with workbench(tmp_path, engines) as user:
        user.bench.reveal_secrets = True
        await user.press("f5")
        assert "s3cret" in user.bench.evaluation.outcome.detail.to_json()["body"]
        await user.press("ctrl+r")
        assert load_hook(tmp_path).expectation("one").body == '{"token": "********"}'


async def test_recording_the_stand_in_case_makes_its_file(tmp_path, engines):
    policy(tmp_path, size_limit(10))
    async with workbench(tmp_path, engines) as user:
        await user.press("ctrl+r")
        hook = load_hook(tmp_path)
        assert (hook.cases, hook.expectation("example").expect) == (("example",), "pass")


async def test_coverage_of_this_case_then_all_then_none(hook, engines):
    async with workbench(hook, engines) as user:
        await user.press("alt+c")
        assert user.source.coverage == {4: True, 6: False, 7: True}
        await user.press("alt+c")
        assert user.source.coverage == {4: True, 6: True, 7: True}
        await user.replace(user.source, "package", "\npackage")
        assert user.source.coverage == {5: True, 7: True, 8: True}
        await user.press("alt+c")
        assert user.source.coverage == {}


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_a_finding_is_saved_with_one_key_and_goes_once_fixed(hook, engines, size):
    async with workbench(hook, engines, size) as user:
        await user.press("alt+o")
        await user.sees("fail turns into pass")
        await user.press("ctrl+r")
        saved = load_hook(hook)
        assert (saved.read_case("size-removed").value, saved.expectation("size-removed").expect) == (
            {},
            "fail",
        )
        assert user.bench.session.case == "size-removed"
        await user.replace(user.source, "input.size > 10", "not input.size in numbers.range(0, 10)")
        await user.replace(user.source, "input.size", 'object.get(input, "size", -1)')
        await user.sees("No findings")


async def test_an_untrusted_script_is_run_by_no_tab(tmp_path, engines):
    mark = tmp_path / "ran"
    hook = script(
        tmp_path / "hook", f"open({str(mark)!r}, 'w')", {"one": {}}, '[cases.one]\naction = "iplv-edit"\n'
    )
    async with workbench(hook.path, engines) as user:
        for action in ("run-tests", "record", "probe"):
            await user.do(action)
        await user.sees("Nothing was probed")
    assert not mark.exists()
    assert load_hook(hook.path).expectation("one").expect is None


async def test_impact_of_unsaved_edits_on_the_cases(hook, engines):
    async with workbench(hook, engines) as user:
        await user.replace(user.source, "> 10", "> 100")
        await user.press("alt+m")
        await user.press("enter")
        await user.press("enter")
        await user.sees("1 input that failed would now pass: big")
        await user.sees("1.1.0 (minor)")
        await user.replace(user.source, "> 100", "> 0")
        await user.sees("From before the last change")
        await user.press("end", "enter")
        await user.sees("2.0.0 (major)")


async def test_impact_of_a_published_version_on_a_folder(hook, tmp_path, engines, cli):
    assert cli("publish", hook, "--remote", "sandbox", "--yes").code == 0
    write_files(hook, {"policy.rego": size_limit(20)})
    write_files(tmp_path / "in", {f"{n}.json": json.dumps({"size": n}) for n in (5, 15, 25)})
    async with workbench(hook, engines) as user:
        await user.press("alt+m")
        await user.press("enter")
        await user.sees("in use")
        await user.press("enter")
        await user.click("#folder")
        user.app.screen.query_one("Input").value = str(tmp_path / "in")
        await user.press("enter")
        await user.sees("fail → pass  15.json")
        await user.press("end", "up", "enter")
        await user.press("enter")
        assert load_hook(hook).read_case("15").value == {"size": 15}


async def test_hostile_messages_stay_text(hook, engines):
    write_files(hook, {"policy.rego": size_limit(0, json.dumps(HOSTILE)[1:-1])})
    async with workbench(hook, engines, (80, 24)) as user:
        await show(user, "cases")
        await user.sees("got fail: [/][bold red]deny[msg]")
        assert "\x1b" not in user.screen
