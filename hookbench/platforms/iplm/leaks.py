"""What a hook's output gives away: the caller of a rejected operation sees all of it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hookbench.diagnostics import Diagnostic, position
from hookbench.workspace.hook import Hook

_LEAKS = {
    "a secret": re.compile(
        r"""(?i:password|passwd|secret|token|(?:api|access|private|secret)[_-]?key)["']?[ \t]*
            (?:=[ \t]*["']?[^\s"']{4,} | :[ \t]*["']?(?=[^\s"']{0,200}[\d_-])[^\s"']{4,})
        | \b(?:Bearer|Basic)\ (?=\S{0,200}[\d=])[\w.+/=-]{12,} | ://[^\s/:@]{1,200}:[^\s/@]{1,200}@
        | -----BEGIN\ [A-Z ]{0,20}PRIVATE\ KEY | \b(?:AKIA[A-Z0-9]{16}|gh[pousr]_\w{20,}|xox[abp]-[\w-]{10,})
        """,
        re.VERBOSE,
    ),
    "a path on the server": re.compile(r"(?<![\w:/.@-])(?:~|/[\w.@+-]+)(?:/[\w.@+-]+)+"),
}


class Place(NamedTuple):
    file: str
    line: int = 1


def has_secret(text: str) -> bool:
    return bool(_LEAKS["a secret"].search(text))


def leaks(hook: Hook, output: str, payload: str, otherwise: Place) -> Iterator[Diagnostic]:
    """Placed where the source spells the text out, if it does. The text itself is never repeated."""
    for what, pattern in _LEAKS.items():
        # What came in the payload is the caller's own.
        found = (match for match in pattern.finditer(output) if match[0].rstrip(".") not in payload)
        if leak := next(found, None):
            line, _ = position(output, leak.start())
            message = f"line {line} of the output shows the caller what looks like {what}"
            hint = "Print only what the caller may know; write the rest to a log."
            place = _source_of(hook, leak[0]) or otherwise
            yield Diagnostic(*place, 1, "warning", "iplm-output-leak", message, hint)


def _source_of(hook: Hook, text: str) -> Place | None:
    for name, source in hook.sources.items():
        if (offset := source.find(text)) >= 0:
            return Place(name, position(source, offset)[0])
    return None
