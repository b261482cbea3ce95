"""The editor's document. With fast_text_area.py, the only code that relies on TextArea's private parts."""

from collections.abc import Callable

from textual._cells import cell_len, cell_width_to_column_index
from textual.document._document import Document, EditResult, Location
from textual.document._wrapped_document import WrappedDocument
from textual.expand_tabs import expand_tabs_inline
from textual.geometry import Offset

from hookbench.diagnostics import position
from hookbench.text import printable

TAB_WIDTH = 4


def _is_plain(text: str) -> bool:
    return text.isascii() and "\t" not in text


def cells_before(line: str, column: int) -> int:
    """How many terminal cells the first `column` characters take."""
    before = line[:column]
    return len(before) if _is_plain(before) else cell_len(expand_tabs_inline(printable(before), TAB_WIDTH))


def column_at(line: str, cell: int) -> int:
    """The character that is drawn at a cell."""
    # Twice as many characters as cells leaves room for combining marks, and bounds the work on a long line.
    start = line[: 2 * cell + 2]
    if _is_plain(start):
        return min(cell, len(line))
    return cell_width_to_column_index(printable(start), cell, TAB_WIDTH)


class Lines(Document):
    """Splits at line feeds alone: Textual also splits at form feeds and U+2028, which changes the file."""

    def __init__(self, text: str) -> None:
        super().__init__("")
        self._lines = text.split("\n")
        self._text: str | None = text
        self.longest = max(map(len, self._lines))
        """Never shrinks, which spares a scan at each key."""
        self.lexer_states: list[tuple[str, ...]] = []
        """The state at the start of each line, as far down as it is known."""

    @property
    def text(self) -> str:
        if self._text is None:
            self._text = "\n".join(self._lines)
        return self._text

    def replace_range(self, start: Location, end: Location, text: str) -> EditResult:
        last = len(self._lines) - 1
        top, bottom = (place if place[0] <= last else self.end for place in sorted((start, end)))
        replaced = self.get_text_range(top, bottom)
        new = (self._lines[top[0]][: top[1]] + text).split("\n")
        new_end = (top[0] + len(new) - 1, len(new[-1]))
        new[-1] += self._lines[bottom[0]][bottom[1] :]
        self._lines[top[0] : bottom[0] + 1] = new
        self._text = None
        self.longest = max(self.longest, max(map(len, new)))
        del self.lexer_states[top[0] + 1 :]
        return EditResult(new_end, replaced)

    def get_text_range(self, start: Location, end: Location) -> str:
        top, bottom = sorted((start, end))
        lines = self._lines[top[0] : bottom[0] + 1]
        if not lines:
            return ""
        if bottom[0] < len(self._lines):
            lines[-1] = lines[-1][: bottom[1]]
        lines[0] = lines[0][top[1] :]
        return "\n".join(lines)

    def difference(self, text: str) -> tuple[Location, Location, str]:
        """The smallest range to replace, and its replacement, that makes this document `text`."""
        old = self.text
        most = min(len(old), len(text))
        head = _longest(most, lambda done, end: old[done:end] == text[done:end])
        tail = _longest(
            most - head, lambda done, end: old.endswith(text[-end : -done or None], 0, -done or None)
        )
        top, bottom = (position(old, offset) for offset in (head, len(old) - tail))
        return (top[0] - 1, top[1] - 1), (bottom[0] - 1, bottom[1] - 1), text[head : len(text) - tail]

    def is_now(self, text: str) -> None:
        """Spares joining the lines, after an edit whose result is at hand."""
        self._text = text


def _longest(most: int, agree: Callable[[int, int], bool]) -> int:
    """How far two texts agree. By halves, since comparing slices is far quicker than comparing lines."""
    done = 0
    while done < most:
        middle = min(done + (1 << 16), (done + most + 1) // 2)
        done, most = (middle, most) if agree(done, middle) else (done, middle - 1)
    return done


class Unwrapped(WrappedDocument):
    """One row for each line, so no table has to be rebuilt when the text or the width changes."""

    def wrap(self, width: int, tab_width: int | None = None) -> None:
        pass

    def wrap_range(self, start: Location, old_end: Location, new_end: Location) -> None:
        pass

    @property
    def height(self) -> int:
        return self.document.line_count

    def get_offsets(self, line_index: int) -> list[int]:
        return []

    def get_sections(self, line_index: int) -> list[str]:
        return [self.document[min(line_index, self.height - 1)]]

    def get_target_document_column(self, line_index: int, x_offset: int, y_offset: int) -> int:
        return column_at(self.document[line_index], x_offset)

    def offset_to_location(self, offset: Offset) -> Location:
        row = max(0, min(offset.y, self.height - 1))
        return row, column_at(self.document[row], max(0, offset.x))

    def location_to_offset(self, location: Location) -> Offset:
        row = min(location[0], self.height - 1)
        return Offset(cells_before(self.document[row], location[1]), row)
