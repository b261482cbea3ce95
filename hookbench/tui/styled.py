"""Text for the screen. Nothing here goes through markup, which would eat `deny[msg]`."""

from collections.abc import Iterator

from textual.content import Content

from hookbench.text import printable

Part = str | tuple[str, str]
"""Plain text, or text and a tone."""

TONES = {
    "pass": "$text-success",
    "fail": "$text-error",
    "error": "$text-error",
    "no-decision": "$text-warning",
    "warning": "$text-warning",
    "info": "$text-secondary",
    "accent": "$text-accent",
    "dim": "$foreground 60%",
    "bold": "bold",
}
SIGNS = {"pass": "✓", "fail": "✗", "error": "✗", "no-decision": "?", "warning": "▲", "info": "•"}

_DIFF_LINES = 30
_DIFF_TONES = {"+": "pass", "-": "fail", "@": "dim"}


def styled(*parts: Part) -> Content:
    pairs = ((part, "") if isinstance(part, str) else part for part in parts)
    return Content.assemble(*((printable(text).expandtabs(4), TONES.get(tone, "")) for text, tone in pairs))


def badge(verdict: str) -> Content:
    """The verdict in words, on its colour."""
    colour = {"pass": "$success", "no-decision": "$warning", "stale": "$foreground 60%"}.get(
        verdict, "$error"
    )
    return Content.styled(f" {verdict.upper().replace('-', ' ')} ", f"bold $background on {colour}")


def diff_parts(diff: str) -> Iterator[Part]:
    lines = diff.rstrip("\n").split("\n") if diff else []
    for line in lines[:_DIFF_LINES]:
        yield f"\n    {line[:400]}", _DIFF_TONES.get(line[:1], "")
    if len(lines) > _DIFF_LINES:
        yield f"\n    and {len(lines) - _DIFF_LINES:,} more lines", "dim"
