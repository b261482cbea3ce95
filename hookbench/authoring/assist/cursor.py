"""A place in a hook's source, and the reference that is written there."""

import re
from typing import NamedTuple

from hookbench.workspace.hook import Hook

Steps = tuple[str | None, ...]
"""A reference, key by key. None stands for any item, as `[_]` or `[0]` does."""

NAME = r"[^\W\d]\w*"
REFERENCE = rf"{NAME}(?:\.{NAME}|\[[^\[\]\n]*\])*"
_TYPED = re.compile(rf"(?<![\w.\])])(?:({REFERENCE})\.)?({NAME})?$")
_REACH = 300


def steps_of(reference: str) -> Steps:
    parts = re.finditer(rf'\["([^"\n]*)"\]|\[[^\]]*\]|({NAME})', reference)
    return tuple(part[1] if part[1] is not None else part[2] for part in parts)


class Cursor(NamedTuple):
    hook: Hook
    file: str
    line: int
    column: int

    @property
    def lines(self) -> list[str]:
        return self.hook.sources[self.file].split("\n")

    @property
    def is_template(self) -> bool:
        return self.file.endswith(".ftl")

    @property
    def before(self) -> str:
        """The line up to the cursor."""
        return self.lines[self.line - 1][: self.column - 1]

    @property
    def typed(self) -> tuple[Steps, str] | None:
        """The reference before the last dot, and the part of a name after it. None outside code."""
        before = self.before[-_REACH:]
        match = _TYPED.search(before)
        return (steps_of(match[1] or ""), match[2] or "") if match and self._in_code() else None

    def at_end_of_name(self) -> "Cursor":
        rest = re.match(r"\w*", self.lines[self.line - 1][self.column - 1 :])
        return self._replace(column=self.column + (len(rest[0]) if rest else 0))

    def _in_code(self) -> bool:
        if self.is_template:
            return bool(re.search(r"(\$\{[^}]*|<#\w+ [^>]*)$", self.before[-_REACH:]))
        outside_strings = re.sub(r'"(?:[^"\\]|\\.)*"|`[^`]*`', "", self.before)
        interpolating = re.search(r'\$["`].*\{[^}]*$', outside_strings)
        return bool(interpolating) or not re.search(r'[#"`]', outside_strings)
