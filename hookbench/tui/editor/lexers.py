"""Pygments lexers for Rego and JSON that work a line at a time."""

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, include, words
from pygments.lexers.rego import RegoLexer as StockRegoLexer
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

_NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?"
_CONSTANTS = ("true", "false", "null")


class RegoLexer(StockRegoLexer):
    """Adds calls, exponents and template strings, and leaves `input.package` a field."""

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Text),
            (r"#.*", Comment.Single),
            (r'\$"', String, "template"),
            (r"\$`", String, "raw-template"),
            (r'"(?:[^"\\\n]|\\.)*"?', String),
            (r"`", String, "raw"),
            (_NUMBER, Number),
            (r"\.[^\W\d]\w*", Name),
            (r"(?!(?:if|in|not|else|some|every)\()[^\W\d]\w*(?:\.[^\W\d]\w*){0,8}(?=\()", Name.Function),
            (words(_CONSTANTS, suffix=r"\b"), Keyword.Constant),
            (words(StockRegoLexer.reserved_words, suffix=r"\b"), Keyword),
            (words(("input", "data"), suffix=r"\b"), Name.Builtin),
            (r"^[^\W\d]\w*", Name.Class),
            (r"[^\W\d]\w*", Name),
            (r"[-+*/%&|<>=!:]+", Operator),
            (r".", Punctuation),
        ],
        "raw": [(r"[^`]+", String), (r"`", String, "#pop")],
        "template": [
            (r'(?:[^"\\{\n]|\\.)+', String),
            (r"\{", String.Interpol, "interpolation"),
            (r'["\n]', String, "#pop"),
            (r".", String),
        ],
        "raw-template": [
            (r"(?:\\\{|[^`{])+", String),
            (r"\{", String.Interpol, "interpolation"),
            (r"`", String, "#pop"),
        ],
        "interpolation": [
            (r"\{", Punctuation, "#push"),
            (r"\}", String.Interpol, "#pop"),
            include("root"),
        ],
    }


class JsonLexer(RegexLexer):
    """No JSON token spans lines, so any line of a huge input is coloured without reading those above it."""

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Text),
            (r'"(?:[^"\\\n]|\\.)*+"(?=\s*:)', Name.Tag),
            (r'"(?:[^"\\\n]|\\.)*+"?', String),
            (rf"-?{_NUMBER}", Number),
            (words(_CONSTANTS, suffix=r"\b"), Keyword.Constant),
            (r"[\[\]{}:,]", Punctuation),
            (r".", Text),
        ]
    }
