import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygments.token import Comment, Error, Keyword, Name, Operator, String, Text

from hookbench.tui.editor.freemarker_lexer import FreeMarkerLexer


def tokens(text):
    return [(kind, value) for _, kind, value in FreeMarkerLexer().get_tokens_unprocessed(text)]


@pytest.mark.parametrize(
    ("text", "token"),
    [
        ('{"a": "x ${entity.b?json_string} y"}', (Name.Function, "?json_string")),
        ('{"a": "x ${b!"}"} y"}', (String, " y")),
        ('{"a": 1}', (Name.Tag, '"a"')),
        ("<#assign header_X\\-Team = 1>", (Name.Class, "header_X\\-Team")),
        ("<#if (a > b)>", (Operator, ">")),
        ("<#if a?map(x -> x)>plain", (Text, "plain")),
        ("<#-- a\n${b} -->", (Comment, " a\n${b} ")),
        ("<#noparse>${a}</#noparse>", (Text, "${a}")),
        ('"<#if a>x</#if>"', (Keyword, "</#if")),
        ('<#assign a = "${entity}">', (Name.Builtin, "entity")),
    ],
)
def test_token(text, token):
    assert token in tokens(text)


PIECES = ["<#if ", "<@m ", ">", "${", "}", '"', "'", "\\", "\n", "<#--", "-->", "(", ")", "?", "<#noparse>"]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3)).map("".join))
def test_any_text_is_lexed_whole(text):
    found = tokens(text)
    assert "".join(value for _, value in found) == text
    assert Error not in {kind for kind, _ in found}
