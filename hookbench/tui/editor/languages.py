"""Which language a file is in, and the colours of its lines."""

from functools import cache, lru_cache
from pathlib import PurePath
from typing import Any, NamedTuple

from pygments.lexer import ExtendedRegexLexer, Lexer, LexerContext, RegexLexer
from pygments.token import Comment, Generic, Keyword, Name, Number, Operator, Punctuation, String

from hookbench.tui.editor.lines import Lines

Span = tuple[int, int, str]
"""From, to, and the role that the theme gives a colour."""

_ROOT = ("root",)
_LONGEST_COLOURED = 2_000
# After a jump down a huge file, lexing restarts this far above the view rather than stall the screen.
_FURTHEST_LOOK_BACK = 3_000
_ROLES = (
    (Comment.Preproc, "keyword"),
    (Comment, "comment"),
    (Keyword.Constant, "number"),
    (Keyword, "keyword"),
    (Operator.Word, "keyword"),
    (String.Interpol, "keyword"),
    (String, "string"),
    (Number, "number"),
    (Name.Function, "function"),
    (Name.Tag, "function"),
    (Name.Builtin, "builtin"),
    (Name.Variable, "builtin"),
    (Name.Class, "heading"),
    (Operator, "punctuation"),
    (Punctuation, "punctuation"),
    (Generic.Inserted, "string"),
    (Generic.Deleted, "error"),
    (Generic.Subheading, "function"),
)
ROLES = frozenset(role for _, role in _ROLES)
_INTERPRETERS = {
    "python": "python",
    "perl": "perl",
    "ruby": "ruby",
    "node": "javascript",
    "tclsh": "tcl",
    "sh": "bash",
}


class Language(NamedTuple):
    name: str
    indent: str = "  "
    comment: tuple[str, str] | None = ("#", "")
    """What goes before and after a line to comment it out."""


_BY_SUFFIX = {
    ".rego": Language("rego", "\t"),
    ".json": Language("json", comment=None),
    ".ftl": Language("freemarker", comment=("<#--", "-->")),
    ".toml": Language("toml"),
    ".diff": Language("diff", comment=None),
    ".py": Language("python", "    "),
    ".js": Language("javascript", comment=("//", "")),
    ".sh": Language("bash"),
    ".pl": Language("perl"),
    ".rb": Language("ruby"),
    ".tcl": Language("tcl"),
}


def language_of(name: str, text: str) -> Language:
    if language := _BY_SUFFIX.get(PurePath(name).suffix):
        return language
    shebang = text[:200].partition("\n")[0] if text.startswith("#!") else ""
    found = next((lexer for word, lexer in _INTERPRETERS.items() if word in shebang), None)
    return next((language for language in _BY_SUFFIX.values() if language.name == found), Language("text"))


def spans_of(language: str, lines: Lines, row: int) -> tuple[Span, ...]:
    if language in ("json", "diff", "text"):
        return _lex(language, lines[row][:_LONGEST_COLOURED], _ROOT)[0]
    states = lines.lexer_states
    states += [_ROOT] * max(0, max(1, row - _FURTHEST_LOOK_BACK) - len(states))
    for above in range(len(states) - 1, row):
        states.append(_lex(language, lines[above][:_LONGEST_COLOURED], states[above])[1])
    return _lex(language, lines[row][:_LONGEST_COLOURED], states[row])[0]


@lru_cache(maxsize=4096)
def _lex(language: str, line: str, state: tuple[str, ...]) -> tuple[tuple[Span, ...], tuple[str, ...]]:
    lexer = _lexer(language)
    context: Any = LexerContext(line + "\n", 0, list(state))
    # The extended driver runs any regex lexer's rules, and is the only one that tells where it stopped.
    drive: Any = ExtendedRegexLexer.get_tokens_unprocessed
    tokens = drive(lexer, context=context) if isinstance(lexer, RegexLexer) else ()
    spans = tuple((start, start + len(text), role) for start, kind, text in tokens if (role := _role(kind)))
    return spans, tuple(context.stack)


@cache
def _role(kind: Any) -> str:
    return next((role for parent, role in _ROLES if kind in parent), "")


@cache
def _lexer(language: str) -> Lexer:
    if language in ("rego", "json"):
        from hookbench.tui.editor.lexers import JsonLexer, RegoLexer

        return RegoLexer() if language == "rego" else JsonLexer()
    if language == "freemarker":
        from hookbench.tui.editor.freemarker_lexer import FreeMarkerLexer

        return FreeMarkerLexer()
    from pygments.lexers import get_lexer_by_name

    return get_lexer_by_name(language)
