import pytest

from hookbench.engines import Engines
from hookbench.limits import EDITABLE_BYTES
from tests.support import write_files
from tests.tui.driving import workbench

RUNAWAY = "count([1 | some a in numbers.range(1, 9000); some b in numbers.range(1, 9000); a + b < 0])"


@pytest.mark.parametrize("size", [(160, 45), (80, 24)])
async def test_the_verdict_is_in_words_and_follows_both_editors(buckets, engines, size):
    async with workbench(buckets.parent, engines, size) as user:
        assert "FAIL" in user.screen
        assert "logs is public" in user.screen
        await user.replace(user.input, "public-read", "private")
        assert "PASS" in user.screen
        await user.replace(user.source, '{"private", ', "{")
        assert "FAIL" in user.screen


async def test_half_typed_text_marks_the_last_verdict_stale(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.press("{")
        assert "STALE  was FAIL" in user.screen
        assert user.source.problems
        await user.press("backspace")
        assert (user.verdict, user.source.problems) == ("fail", {})
        await user.replace(user.input, '"1.2",', '"1.2",,')
        assert (user.verdict, list(user.input.problems)) == ("stale", [1])
        await user.press("f8")
        assert (user.input.has_focus, user.input.cursor_location[0]) == (True, 1)


async def test_no_decision_names_the_missing_path(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.open(buckets.with_name("hello"), "no-message")
        assert "NO DECISION" in user.screen
        assert "input.message" in user.layout.verdict.outcome.message


async def test_a_slow_result_for_older_text_never_replaces_a_newer_one(buckets):
    with Engines(deadline=100) as engines:
        async with workbench(buckets.parent, engines) as user:
            user.source.edit(user.source.buffer.edit_to(user.source.text.replace("count(deny)", RUNAWAY)))
            await user.sees("Running…")
            await user.replace(user.source, RUNAWAY, "0")
            assert user.verdict == "pass"


async def test_a_runaway_is_stopped_and_the_next_edit_works(buckets):
    with Engines(deadline=1) as engines:
        async with workbench(buckets / "policy.rego", engines) as user:
            await user.replace(user.source, "count(deny)", RUNAWAY)
            assert "deadline" in user.layout.verdict.outcome.message
            await user.replace(user.source, RUNAWAY, "1")
            assert user.verdict == "fail"


async def test_print_shows_in_the_output_tab(buckets, engines):
    async with workbench(buckets.parent, engines) as user:
        await user.replace(user.source, "\tnot acl", '\tprint("saw", acl)\n\tnot acl')
        user.bench.show_tab("output")
        await user.sees("saw public-read")


async def test_a_broken_hook_is_marked_and_can_be_mended(buckets, engines):
    broken = write_files(buckets.with_name("a-broken"), {"hook.toml": 'kind = "rfs', "policy.rego": b"\xff"})
    async with workbench(buckets.parent, engines) as user:
        assert user.verdict == "fail"
        assert "✗ a-broken" in user.screen
        assert "✓ buckets" in user.screen
        await user.open(broken)
        assert user.verdict == "error"
        assert {problem.code for problem in user.bench.problems} == {"toml-syntax", "file-encoding"}


async def test_a_huge_input_is_read_only_and_evaluated_whole(buckets, engines):
    case = buckets / "cases/public-bucket.json"
    case.write_text('{"padding": "' + "x" * EDITABLE_BYTES + '",' + case.read_text()[1:])
    async with workbench(buckets, engines) as user:
        assert "logs is public" in user.screen
        await user.press("alt+i", "x", "ctrl+k", "ctrl+w", "ctrl+s")
        assert "read-only" in user.screen
        assert case.stat().st_size > EDITABLE_BYTES
