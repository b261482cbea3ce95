"""Draws one row of the editor: only the part in view, and never a control character."""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from hookbench.text import printable
from hookbench.tui.editor.languages import ROLES, Span
from hookbench.tui.editor.lines import TAB_WIDTH, cells_before, column_at

SEVERITIES = ("error", "warning", "info")
INKS = frozenset({*ROLES, *SEVERITIES, "gutter", "note", "covered", "uncovered"})
"""Roles that colour the text."""
PAPERS = frozenset({"line", "selection", "found", "bracket", "cursor"})
"""Roles that colour the background."""
_SIGNS = {"error": "✗", "warning": "▲", "info": "•", "": " "}
_COVERAGE = {True: ("▎", "covered"), False: ("▌", "uncovered"), None: (" ", "gutter")}


class Row(NamedTuple):
    """Everything that decides how a row looks, so it is also the key to cache it by."""

    text: str
    number: str
    spans: tuple[Span, ...]
    """Later ones go on top."""
    current: bool
    severity: str
    covered: bool | None
    note: tuple[str, str] | None
    """Text to show after the line, and its role."""
    scroll_x: int
    width: int


def paint(row: Row, base: Style, styles: Mapping[str, Style]) -> Strip:
    if row.current:
        base += styles["line"]
    gutter = _gutter(row, base, styles) if row.number else []
    width = max(0, row.width - sum(segment.cell_length for segment in gutter))
    first = column_at(row.text, row.scroll_x)
    first_cell = cells_before(row.text, first)
    # The extra space is where the cursor stands at the end of the line.
    characters = printable(row.text[first : first + 2 * width + 2]) + " "
    roles: list[tuple[str, ...]] = [()] * len(characters)
    for start, end, role in row.spans:
        for index in range(max(0, start - first), min(end - first, len(roles))):
            roles[index] += (role,)
    segments, cell, index = [], first_cell, 0
    for run_roles, run in groupby(roles):
        size = len(list(run))
        text = _without_tabs(characters[index : index + size], cell)
        segments.append(Segment(text, Style.chain(base, *(styles[role] for role in run_roles))))
        cell, index = cell + cell_len(text), index + size
    if row.note:
        segments.append(Segment(f"  {row.note[0]}", base + styles[row.note[1]] + Style(italic=True)))
    hidden = row.scroll_x - first_cell
    return Strip([*gutter, *Strip(segments).crop_extend(hidden, hidden + width, base)])


def _gutter(row: Row, base: Style, styles: Mapping[str, Style]) -> list[Segment]:
    bar, bar_role = _COVERAGE[row.covered]
    return [
        Segment(_SIGNS[row.severity], base + styles[row.severity or "gutter"]),
        Segment(f"{row.number} ", base if row.current else base + styles["gutter"]),
        Segment(bar, base + styles[bar_role]),
    ]


def _without_tabs(text: str, cell: int) -> str:
    expanded, *rest = text.split("\t")
    for part in rest:
        expanded += " " * (TAB_WIDTH - (cell + cell_len(expanded)) % TAB_WIDTH) + part
    return expanded
