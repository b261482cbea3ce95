"""Everything that commands print goes through here, so users' text never reaches the terminal as codes."""

import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from hookbench import exactjson
from hookbench.diagnostics import Diagnostic
from hookbench.errors import FileError, HookbenchError
from hookbench.platforms.base import Outcome
from hookbench.text import one_line, printable

Part = str | tuple[str, str]
"""Plain text, or text and a style: a verdict, a severity, "bold" or "dim"."""

_STYLES = {
    "pass": "1;32",
    "fail": "1;31",
    "error": "1;31",
    "no-decision": "1;33",
    "warning": "33",
    "info": "36",
    "added": "32",
    "removed": "31",
    "bold": "1",
    "dim": "2",
}


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if stream.encoding.lower() in ("ascii", "ansi_x3.4-1968") else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def say(*parts: Part) -> None:
    """One line of results, on stdout."""
    _write(sys.stdout, parts)


def note(*parts: Part) -> None:
    """One line that is no result, on stderr."""
    _write(sys.stderr, parts)


def _write(stream: TextIO, parts: Iterable[Part]) -> None:
    colour = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    pieces = []
    for part in parts:
        text, style = (part, "") if isinstance(part, str) else part
        text = printable(text)
        pieces.append(f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if colour and style else text)
    print("".join(pieces), file=stream, flush=True)


def say_json(value: Any, *, compact: bool = False) -> None:
    """ASCII only, so it is safe in a terminal and in any locale."""
    text = exactjson.dumps(value, indent=None if compact else 2, ensure_ascii=True)
    print(text, flush=True)


def diff_line(line: str) -> tuple[str, str]:
    return line, {"+": "added", "-": "removed", "@": "info"}.get(line[:1], "")


def say_diff(diff: str) -> None:
    for line in diff.removesuffix("\n").split("\n"):
        say(diff_line(line))


def say_outcome(outcome: Outcome) -> None:
    """All but its diagnostics."""
    # What a failing script printed is its message already.
    for line in outcome.output if "\n".join(outcome.output).strip() != outcome.message.strip() else ():
        note((line, "dim"))
    say((outcome.verdict.upper(), outcome.verdict), f"  {outcome.effect}" if outcome.effect else "")
    if outcome.message and not any(one.message in outcome.message for one in outcome.diagnostics):
        say(outcome.message)


def say_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    for problem in diagnostics:
        say(
            (one_line(problem.place, 1000), "bold"),
            ": ",
            (problem.severity, problem.severity),
            f": {problem.message} ",
            (f"[{problem.code}]", "dim"),
        )
        if problem.hint:
            say((f"  {problem.hint}", "dim"))


def short_path(path: Path) -> str:
    """Relative to the current folder, if it is inside it."""
    with suppress(ValueError, OSError):
        return str(path.relative_to(Path.cwd()))
    return str(path)


def located(diagnostics: Iterable[Diagnostic], folder: Path, *outside: str) -> list[Diagnostic]:
    """With names that open from the current folder. `outside` names files that are not the hook's."""
    return [d if d.file in outside else d._replace(file=short_path(folder / d.file)) for d in diagnostics]


def failure(error: HookbenchError, as_json: bool) -> None:
    with suppress(OSError):
        note(("refused" if error.exit_code == 1 else "error", "error"), f": {error.message}")
        if error.hint:
            note((f"  {error.hint}", "dim"))
        if as_json:
            diagnostics = [error.diagnostic.to_json()] if isinstance(error, FileError) else []
            say_json({"error": error.message, "hint": error.hint, "diagnostics": diagnostics})
