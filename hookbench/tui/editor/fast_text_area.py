"""A TextArea whose cost per key does not grow with the file, and that can show many buffers in turn.

TextArea scans the whole document at each key and each resize. Stopping that means overriding its private
methods, which is why Textual is pinned. Those overrides stay in this module and lines.py.
"""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import ClassVar

from rich.style import Style
from textual.binding import Binding, BindingType
from textual.cache import LRUCache
from textual.geometry import Offset, Size
from textual.strip import Strip
from textual.widgets import TextArea
from textual.widgets.text_area import DocumentNavigator, Edit, EditResult, Location, Selection

from hookbench.diagnostics import Diagnostic
from hookbench.text import one_line
from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.editor.languages import Span, spans_of
from hookbench.tui.editor.lines import Unwrapped, cells_before
from hookbench.tui.editor.painter import INKS, PAPERS, Row, paint

_BRACKET_REACH = 4_000
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|[\w.]+|.?')


class FastTextArea(TextArea):
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"code--{role}" for role in INKS | PAPERS}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+home", "edge(False)"),
        Binding("ctrl+end", "edge(True)"),
    ]

    def __init__(self, *, id: str | None = None, numbered: bool = True) -> None:
        self.buffer = Buffer("", "", locked="nothing is open")
        self.problems: Mapping[int, list[Diagnostic]] = {}
        """By row, worst first."""
        self.notes: Mapping[int, str] = {}
        self.coverage: Mapping[int, bool] = {}
        self.sought: re.Pattern[str] | None = None
        self._rows: LRUCache[Row, Strip] = LRUCache(512)
        self._inks: dict[str, Style] = {}
        super().__init__(
            id=id, soft_wrap=False, tab_behavior="indent", show_line_numbers=numbered, read_only=True
        )
        self.cursor_blink = False

    def show(self, buffer: Buffer) -> None:
        if buffer is self.buffer:
            return
        self.buffer.selection, self.buffer.scroll = self.selection, self.scroll_offset
        self.buffer = buffer
        self.problems, self.notes, self.coverage = {}, {}, {}
        self._set_document("", None)
        self.read_only = bool(buffer.locked)
        self.indent_type = "tabs" if buffer.language.indent == "\t" else "spaces"
        self.selection = buffer.selection
        if self.is_mounted:
            self.scroll_to(*buffer.scroll, animate=False, force=True, immediate=True)
        self.refresh()

    def set_text(self, buffer: Buffer, text: str) -> None:
        """Change a buffer's text as one undoable step, whether or not it is in view."""
        if text == buffer.text:
            return
        edit = buffer.edit_to(text)
        buffer.history.checkpoint()
        if buffer is self.buffer:
            selection, scroll = self.selection, self.scroll_offset
            with self.prevent(TextArea.Changed):
                super().edit(edit)
            self.selection = selection
            self.scroll_to(*scroll, animate=False, force=True, immediate=True)
        else:
            edit._original_selection = buffer.selection
            edit._edit_result = buffer.lines.replace_range(edit.top, edit.bottom, edit.text)
            buffer.history.record(edit)
        buffer.lines.is_now(text)
        buffer.history.checkpoint()

    def action_edge(self, end: bool) -> None:
        self.move_cursor(self.document.end if end else (0, 0))

    def edit(self, edit: Edit) -> EditResult:
        # Some of TextArea's own actions forget to look at read_only.
        if self.read_only:
            return EditResult(edit.top, "")
        # Terminals paste line ends as carriage returns.
        edit.text = edit.text.replace("\r\n", "\n").replace("\r", "\n")
        return super().edit(edit)

    def _set_document(self, text: str, language: str | None) -> None:
        self.document = self.buffer.lines
        self.history = self.buffer.history
        self.wrapped_document = Unwrapped(self.document)
        self.navigator = DocumentNavigator(self.wrapped_document)
        self.set_reactive(TextArea.selection, Selection())
        self._refresh_size()

    @property
    def gutter_width(self) -> int:
        return max(2, len(str(self.document.line_count))) + 3 if self.show_line_numbers else 0

    def _refresh_size(self) -> None:
        line = self.document[min(self.selection.end[0], self.document.line_count - 1)]
        lines = self.buffer.lines
        lines.longest = max(lines.longest, cells_before(line, len(line)))
        self.virtual_size = Size(lines.longest + self.gutter_width + 3, lines.line_count)
        self.refresh()

    def scroll_cursor_visible(self, center: bool = False, animate: bool = False) -> Offset:
        # Tabs and wide characters make a line wider than its length; we learn that when the cursor visits.
        self._refresh_size()
        return super().scroll_cursor_visible(center, animate) if self.size else Offset()

    def _yield_character_locations(self, start: Location) -> Iterable[tuple[str, Location]]:
        return islice(super()._yield_character_locations(start), _BRACKET_REACH)

    def _yield_character_locations_reverse(self, start: Location) -> Iterable[tuple[str, Location]]:
        return islice(super()._yield_character_locations_reverse(start), _BRACKET_REACH)

    def _find_columns_to_next_tab_stop(self) -> int:
        step = len(self.buffer.language.indent)
        return step - self.cursor_location[1] % step

    def notify_style_update(self) -> None:
        self._rows.clear()
        self._inks = {}
        super().notify_style_update()

    def render_line(self, y: int) -> Strip:
        index = y + self.scroll_offset.y
        if index >= self.document.line_count:
            return Strip.blank(self.size.width, self.rich_style)
        row = self._describe(index)
        if (strip := self._rows.get(row)) is None:
            self._inks = self._inks or self._styles()
            strip = self._rows[row] = paint(row, self.rich_style, self._inks)
        return strip

    def _styles(self) -> dict[str, Style]:
        styles = {}
        for role in INKS | PAPERS:
            full = self.get_component_rich_style(f"code--{role}")
            own_colour = role in INKS or self.get_component_styles(f"code--{role}").has_rule("color")
            colours = Style.from_color(
                full.color if own_colour else None, full.bgcolor if role in PAPERS else None
            )
            styles[role] = colours + self.get_component_styles(f"code--{role}").text_style
        return styles | {"marked": Style(underline=True)}

    def _describe(self, index: int) -> Row:
        text = self.document[index]
        spans = list(spans_of(self.buffer.language.name, self.buffer.lines, index))
        problems = self.problems.get(index, [])
        for problem in reversed(problems):
            start = min(problem.column - 1, len(text))
            word = _WORD.match(text, start)
            end = start + max(1, problem.length or (len(word[0]) if word else 1))
            spans.append((start, end, "marked"))
            if problem.severity != "info":
                spans.append((start, end, problem.severity))
        if self.sought:
            spans += [(*match.span(), "found") for match in islice(self.sought.finditer(text), 200)]
        note = (self.notes[index], "note") if index in self.notes else None
        if problems and problems[0].severity != "info":
            note = (one_line(problems[0].message), problems[0].severity)
        return Row(
            text=text,
            number=str(index + 1).rjust(self.gutter_width - 3) if self.show_line_numbers else "",
            spans=(*spans, *self._cursor_spans(index, text)),
            current=self.highlight_cursor_line and index == self.selection.end[0],
            severity=problems[0].severity if problems else "",
            covered=self.coverage.get(index),
            note=note,
            scroll_x=self.scroll_offset.x,
            width=self.size.width,
        )

    def _cursor_spans(self, index: int, text: str) -> Iterable[Span]:
        top, bottom = sorted(self.selection)
        if top != bottom and top[0] <= index <= bottom[0]:
            yield (
                top[1] if index == top[0] else 0,
                bottom[1] if index == bottom[0] else len(text) + 1,
                "selection",
            )
        if self.has_focus:
            for place, role in ((self.matching_bracket_location, "bracket"), (self.selection.end, "cursor")):
                if place and place[0] == index:
                    yield place[1], place[1] + 1, role
