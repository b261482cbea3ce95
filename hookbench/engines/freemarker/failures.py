"""Why a template did not render, with FreeMarker's explanation cut down to what helps."""

import re
from typing import Any

from hookbench.engines.freemarker.places import Place, Places
from hookbench.errors import HookbenchError
from hookbench.text import one_line

_RUNAWAYS = {
    "too-large": ("the body grew past the limit of {limit} MB", "Look for a loop that never ends."),
    "memory": ("the template used up FreeMarker's memory", "Look for a value that grows in a loop."),
    "too-deep": (
        "calls or brackets are nested too deeply",
        "Look for a macro or function that calls itself.",
    ),
}
# The first pattern that the explanation matches gives the way out.
_HINTS = (
    (r"Can't convert boolean", "Add ?c to print true or false."),
    (
        r"evaluated to an? (\w+\+)?(extended_hash|hash|sequence)",
        "Print its members with <#list>, or use ?join.",
    ),
    (r"URL encoding|output encoding", 'Name the charset: ?url("UTF-8").'),
    (r"Template not found", "A behavior has one template and nothing to include: paste the text in."),
    (r"Instantiating|\?api", "Templates cannot reach Java here: use built-ins."),
    (r"[“”‘’]|\\u201[89cd]", "Use straight quotes."),
    (r"(?s)Lexical error.*\\\\\"", 'Double a backslash in a string, or write a raw one: r"\\d+".'),
    (r"Unknown built-in", "Check the name's spelling; strings have ?upper_case, ?json_string and the like."),
    (r"date/time/date-time|[Uu]nparseable date", "Name the format, as in ?datetime.iso."),
)
_NOISE = (
    r"(?s)\s*(?:\n----|\nTip:|The blamed expression:|The failing instruction|Help \(latest version\)).*",
    r"(?s)\s*The alphabetical list of built-ins.*",
    r"\s*\[in (?:nameless )?template[^\]]*\]",
    r" \((?:wrapper: )?(?:[\w.$]+ wrapped into )?f\.[\w.$]+\)",
    r"\b(?:java|freemarker)(?:\.\w+)+(?:Exception|Error): ",
    r"(?s)(?<=Can't convert boolean to string automatically), because.*",
    r"(?s)\s*(?:The nested reason given|The name was interpreted|Check if the FreeMarker end-tags).*",
    r"(?s)\s*(?:This usually because|This template uses).*",
    r"(?s)\s*(?:\(Note that|\(See FreeMarker|\(\$\{\.\.\.\} is only).*",
    r' or something automatically convertible to string \([^)]*\)(?:, or "template output" )?',
    r"---(?:begin|end)-message---",
)
_REWORDED = (
    (r"(?s)To do URL encoding.*", "?url has no charset"),
    (r"\[No error description was available.\]", "stopped by <#stop>"),
    (r"(?:an )?extended_hash", "a hash"),
    (r"==> ", ""),
    (r"<ID>", "a name"),
)
_MOST_EXPECTED = 6


class TemplateError(HookbenchError):
    """`kind` is "parse", "runtime", "stop" (by <#stop>), "too-large", "too-deep" or "memory"."""

    def __init__(self, kind: str, message: str, hint: str, place: Place, missing: str = "") -> None:
        super().__init__(message, hint)
        self.kind = kind
        self.place = place
        self.missing = missing
        """The expression that was null or missing, if that is the cause."""


def failure_from(found: dict[str, Any], source: str, limit_in_mb: int) -> TemplateError:
    kind, place = found["kind"], Places(source).of(found.get("span", ()))
    if kind in _RUNAWAYS:
        message, hint = _RUNAWAYS[kind]
        return TemplateError(kind, message.format(limit=limit_in_mb), hint, place)
    said, blamed = found["message"], found.get("blamed", "")
    if kind == "stop":
        return TemplateError(kind, _reworded(said), "The template's <#stop> ends the task.", place)
    if blamed and said.startswith("The following has evaluated to null or missing"):
        shown = one_line(blamed)
        hint = f'Give a default, as in ({shown})!"", or test it with <#if ({shown})??>.'
        return TemplateError(kind, f"`{shown}` is null or missing", hint, place, blamed)
    usual = "Correct the syntax here." if kind == "parse" else "Correct the expression, or the case."
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, said)), usual)
    return TemplateError(kind, _cut_down(said, found.get("cause", "")), hint, place)


def _cut_down(said: str, cause: str) -> str:
    for noise in _NOISE:
        said = re.sub(noise, "", said)
    said = re.sub(
        r"(?s)[.,]?\s*(?:but was|Was) expecting (?:one of )?(?:these )?(?:patterns?)?:?(.*)", _expected, said
    )
    if cause and "see cause exception" in said:
        said = f"{said.partition('see cause exception')[0].rstrip(' ;,(')}: {cause}"
    return one_line(_reworded(said), 400).removesuffix(".")


def _reworded(said: str) -> str:
    for pattern, words in _REWORDED:
        said = re.sub(pattern, words, said)
    return said


def _expected(match: re.Match[str]) -> str:
    """A short list of what could have come next helps; the parser's whole vocabulary does not."""
    choices = [line.strip().removesuffix(" ...") for line in match[1].split("\n") if line.strip()]
    return f"; expected {' or '.join(choices)}" if 0 < len(choices) <= _MOST_EXPECTED else ""
