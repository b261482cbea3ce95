import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.style import Style

from hookbench.tui.editor.languages import spans_of
from hookbench.tui.editor.lines import Lines, cells_before, column_at
from hookbench.tui.editor.painter import INKS, PAPERS, Row, paint
from tests.support import HOSTILE, write_files
from tests.tui.driving import workbench

TEXT = st.text('ab \t\n"`${}#\\中\x0c\u2028\x1b', max_size=30)


def roles(language, text, row=0):
    lines = Lines(text)
    return {lines[row][start:end].strip(): role for start, end, role in spans_of(language, lines, row)}


def test_rego_highlighting_covers_what_pygments_misses():
    found = roles("rego", 'deny if net.cidr_contains(input.package, 1e3, $"n {x + 2}") # why')
    assert (found["net.cidr_contains"], found["1e3"], found["2"], found["if"]) == (
        "function",
        "number",
        "number",
        "keyword",
    )
    assert found["# why"] == "comment"
    assert not any("package" in text for text in found)


@pytest.mark.parametrize(("language", "text"), [("rego", "x := `\nif\n`"), ("python", 'x = """\nif\n"""')])
def test_a_string_carries_over_lines_until_an_edit_above_ends_it(language, text):
    lines = Lines(text)
    assert {role for *_, role in spans_of(language, lines, 1)} == {"string"}
    lines.replace_range((0, 0), (0, len(lines[0])), "")
    assert spans_of(language, lines, 1)[0] == (0, 2, "keyword")


@given(st.sampled_from(["rego", "json", "toml", "python", "bash", "perl", "diff"]), TEXT)
def test_spans_are_in_order_and_inside_their_line(language, text):
    lines = Lines(text)
    for row, line in enumerate(lines.lines):
        edges = [edge for start, end, _ in spans_of(language, lines, row) for edge in (start, end)]
        assert edges == sorted(edges)
        assert max(edges, default=0) <= len(line) + 1


@given(TEXT, TEXT)
def test_any_text_can_be_edited_into_any_other_and_back(old, new):
    lines = Lines(old)
    start, end, replacement = lines.difference(new)
    result = lines.replace_range(start, end, replacement)
    assert lines.text == new
    lines.replace_range(start, result.end_location, result.replaced_text)
    assert lines.text == old


def test_one_change_in_a_large_text_is_found_exactly():
    half = "a line\n" * 50_000
    assert Lines(f"{half}the old one\n{half}").difference(f"{half}the newer one\n{half}") == (
        (50_000, 4),
        (50_000, 7),
        "newer",
    )


@given(TEXT, st.integers(0, 20), st.integers(6, 30))
def test_a_row_is_exactly_as_wide_as_the_editor_and_holds_no_control_code(text, scroll, width):
    line = text.replace("\n", "")
    styles = dict.fromkeys(INKS | PAPERS, Style())
    strip = paint(Row(line, " 1", ((1, 3, "string"),), False, "", None, None, scroll, width), Style(), styles)
    assert cells_before(strip.text, len(strip.text)) == width
    assert strip.text.isprintable()
    assert all(column_at(line, cells_before(line, column)) == column for column in range(len(line) + 1))


@pytest.fixture
def bare(tmp_path):
    return write_files(tmp_path, {"a.rego": "package policy\n"}) / "a.rego"


async def test_typing_indents_and_outdents_and_undo_goes_back(bare, engines):
    async with workbench(bare, engines) as user:
        await user.press("down")
        await user.type("a if {\nb\n}")
        assert user.source.text == "package policy\na if {\n\tb\n}"
        await user.press("shift+up", "shift+up", "tab")
        assert user.source.text == "package policy\n\ta if {\n\t\tb\n\t}"
        await user.press("shift+tab", "ctrl+underscore")
        assert user.source.text == "package policy\n# a if {\n# \tb\n# }"
        await user.press("ctrl+underscore")
        assert user.source.text == "package policy\na if {\n\tb\n}"
        await user.press(*["ctrl+z"] * 12)
        assert (user.source.text, user.source.buffer.unsaved) == ("package policy\n", False)


async def test_find_steps_through_matches_and_wraps(bare, engines):
    bare.write_text("package policy\n# Acl\n# acl acl\n")
    async with workbench(bare, engines) as user:
        await user.press("ctrl+f", *"acl")
        await user.sees("1 of 3")
        await user.press("enter")
        assert user.source.selection == ((2, 2), (2, 5))
        await user.press("up", "up")
        await user.sees("3 of 3")
        await user.press("escape")
        assert user.source.has_focus


async def test_format_upgrades_v0_as_one_undoable_step(bare, engines):
    old = 'package policy\ndeny[msg] { msg := "x" }\n'
    bare.write_text(old)
    async with workbench(bare, engines) as user:
        await user.press("ctrl+l")
        assert "deny contains msg if" in user.source.text
        await user.press("ctrl+z")
        assert user.source.text == old


async def test_odd_characters_are_shown_harmless_and_saved_untouched(bare, engines):
    text = f"package policy\n# {HOSTILE} \x0c \u2028 end\n"
    bare.write_text(text)
    async with workbench(bare, engines) as user:
        await user.sees("[/][bold red]deny[msg] ␛[31m")
        await user.press("#", "ctrl+s")
    assert bare.read_text() == "#" + text
