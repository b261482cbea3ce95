"""FreeMarker counts UTF-16 units, and ends a line at a lone carriage return. The editor does neither."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hookbench.diagnostics import position


class Place(NamedTuple):
    line: int = 1
    column: int = 1
    length: int = 0
    """Up to the end of the line, for something that spans several."""


class Places:
    def __init__(self, source: str) -> None:
        self._source = source
        self._starts = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", source))]

    def of(self, span: Sequence[int]) -> Place:
        """`span` is the first line and column, then the last. Zero means that FreeMarker does not know."""
        if not span or span[0] < 1:
            return Place()
        start = self._offset(span[0], span[1])
        end = self._offset(span[2], span[3]) + 1 if span[2] else start
        return Place(*position(self._source, start), len(self._source[start:end].partition("\n")[0]))

    def _offset(self, line: int, column: int) -> int:
        start = self._starts[min(line, len(self._starts)) - 1]
        units = max(0, column - 1)
        before = self._source[start : start + units].partition("\n")[0]
        return start + len(before.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore"))
