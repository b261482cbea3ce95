from textual.widgets.text_area import Selection

from tests.tui.driving import workbench


def line_of(editor, text):
    return next(row for row, line in enumerate(editor.text.split("\n")) if text in line)


async def put_cursor(user, text, offset=0):
    row = line_of(user.source, text)
    user.source.move_cursor((row, user.source.document[row].index(text) + offset))
    await user.settle()


async def test_the_verdict_says_why_and_an_entry_jumps_to_both_places(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.sees('acl = "public-read"')
        assert "⇒ true" in user.screen or "⇒ did not fire" in user.screen
        await user.press("alt+w")
        entries = user.layout.details.tabs["why"].widget
        entries.highlighted = next(n for n, e in enumerate(entries.entries) if "acl = " in e.label.plain)
        await user.press("enter")
        assert user.source.cursor_location[0] == line_of(user.source, "acl :=")
        assert user.input.cursor_location[0] == line_of(user.input, '"public-read"')


async def test_the_profile_takes_the_place_of_the_values(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.press("alt+p")
        assert " ms, " in user.source.notes[line_of(user.source, "bucket.type ==")]
        await user.press("alt+p")
        assert user.source.notes[line_of(user.source, "deny contains msg")].startswith("⇒")


async def test_the_query_box_follows_edits_and_takes_the_selection(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.press("alt+q")
        await user.type("count(deny) + 4710")
        await user.sees("4711")
        await user.replace(user.input, '"acl": "private"', '"acl": "open"')
        await user.sees("4712")
        row = line_of(user.source, "not acl in")
        user.source.selection = Selection((row, 5), (row, 8))
        await user.press("alt+q")
        assert user.layout.query_one("#query TextView").text.split() == ["[", '"public-read",', '"open"', "]"]


async def test_completion_opens_while_typing_and_tab_takes_it(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.press("ctrl+end")
        await user.type("x := input.res")
        await user.sees("Tab takes it")
        await user.press("tab")
        assert user.source.text.endswith("x := input.resource_changes")
        assert "Tab takes it" not in user.screen


async def test_enter_takes_a_completion_only_once_the_user_has_chosen(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.press("ctrl+end")
        await user.type("x := net.cidr_c")
        await user.type("\nnet.cidr_c")
        await user.press("down", "enter")
        assert user.source.text.endswith("x := net.cidr_c\nnet.cidr_contains_matches")


async def test_escape_closes_the_list_and_stays_in_the_editor(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.press("ctrl+end", "ctrl+@")
        await user.sees("private_acls  rule")
        await user.press("escape")
        assert "private_acls  rule" not in user.screen
        assert user.source.has_focus


async def test_docs_and_definition(buckets, engines):
    async with workbench(buckets, engines) as user:
        await put_cursor(user, "count(deny)")
        await user.sees("count(collection:")
        await user.press("alt+k")
        await user.sees("Count takes a collection")
        await user.press("escape")
        await put_cursor(user, "deny) ==")
        await user.press("f12")
        assert user.source.cursor_location[0] == line_of(user.source, "deny contains msg")
        await user.press("f12")
        assert user.source.cursor_location[0] == line_of(user.source, 'deny contains "the input')


async def test_regals_findings_come_and_go(buckets, engines):
    async with workbench(buckets, engines) as user:
        await user.replace(user.source, "private_acls :=", "badName := 1\n\nprivate_acls :=")
        await user.sees("regal/prefer-snake-case")
        await user.replace(user.source, "badName", "good_name")
        assert user.bench.problems == []
