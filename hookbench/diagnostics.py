"""A problem with a place: the one shape in which every check and engine reports."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "info"]
_RANK = {"error": 0, "warning": 1, "info": 2}


class Diagnostic(NamedTuple):
    """Lines and columns start at 1. A column counts characters, and a tab is one of them."""

    file: str
    line: int
    column: int
    severity: Severity
    code: str
    message: str
    hint: str = ""
    """The way out, in one line."""
    length: int = 0
    """How many characters to mark on the line; 0 marks the word at the column."""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def to_json(self) -> dict[str, str | int]:
        fields = self._asdict()
        del fields["length"]
        return fields


def errors_in(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.severity == "error"]


def ordered(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Worst first, then by place, without repeats."""
    return sorted(set(diagnostics), key=lambda d: (_RANK[d.severity], d.file, d.line, d.column, d.message))


def position(text: str, offset: int) -> tuple[int, int]:
    """The line and column of a character offset."""
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
