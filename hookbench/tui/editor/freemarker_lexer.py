"""A Pygments lexer for FreeMarker that works a line at a time. Text is coloured as the JSON it usually is."""

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, include, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

_NAME = r"(?:[^\W\d]|[$@])(?:[\w$@]|\\[-.:#])*"
# Inside a quoted string of the text: anything but its end, an interpolation or a tag.
_IN_QUOTES = r'(?:[^"\\$<\n]|\\[^$<\n]|\$(?!\{)|<(?!/?[#@]))'


class FreeMarkerLexer(RegexLexer):
    name = "FreeMarker"

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            include("markup"),
            (r"\s+", Text),
            (rf'"{_IN_QUOTES}*+"(?=\s*:)', Name.Tag),
            (r'"', String, "quoted-text"),
            (words(("true", "false", "null"), suffix=r"\b"), Keyword.Constant),
            (r"-?\d+(?:\.\d+)?\b", Number),
            (r"[\[\]{}:,]", Punctuation),
            (r"\w+|.", Text),
        ],
        "markup": [
            (r"<#--", Comment, "comment"),
            (r"<#no[pP]arse>", Keyword, "noparse"),
            (r"</?#\w*", Keyword, "tag"),
            (r"</?@[\w.]*", Name.Function, "tag"),
            (r"\$\{", String.Interpol, "interpolation"),
        ],
        "quoted-text": [
            include("markup"),
            (rf"{_IN_QUOTES}++", String),
            (r'["\n]', String, "#pop"),
            (r".", String),
        ],
        "comment": [(r"-->", Comment, "#pop"), (r"[^-]+|-", Comment)],
        "noparse": [(r"</#no[pP]arse>", Keyword, "#pop"), (r"[^<]+|<", Text)],
        "tag": [(r"/?>", Keyword, "#pop"), include("expression")],
        "interpolation": [(r"\}", String.Interpol, "#pop"), include("expression")],
        # In brackets, > compares and does not end the tag.
        "brackets": [(r"[)\]}]", Punctuation, "#pop"), include("expression")],
        "expression": [
            (r"\s+", Text),
            (r"<[#!]--", Comment, "comment"),
            (r"""r"[^"]*"|r'[^']*'""", String),
            (r'"', String, "double-quoted"),
            (r"'", String, "single-quoted"),
            (r"\d+(?:\.\d+)?", Number),
            (r"\?\?|\.\.|->", Operator),
            (r"\?\w+", Name.Function),
            (rf"\.{_NAME}", Name),
            (words(("true", "false"), suffix=r"\b"), Keyword.Constant),
            (words(("as", "in", "using", "gt", "gte", "lt", "lte"), suffix=r"\b"), Operator.Word),
            (rf"(?=header_){_NAME}", Name.Class),
            (r"(?:entity(?:Id|_string)?|typeId|arguments(?:_string)?)\b", Name.Builtin),
            (r"_(?:metadata|execution_properties)\b", Name.Builtin),
            (_NAME, Name),
            (r"[(\[{]", Punctuation, "brackets"),
            (r".", Operator),
        ],
        "in-string": [(r"\$\{", String.Interpol, "interpolation"), (r"""[^"'\\$]+|\\.|[\s\S]""", String)],
        "double-quoted": [(r'"', String, "#pop"), include("in-string")],
        "single-quoted": [(r"'", String, "#pop"), include("in-string")],
    }
