"""One file's text in the workbench, with its own undo history and place."""

from pathlib import Path

from textual.geometry import Offset
from textual.widgets.text_area import Edit, EditHistory, Selection

from hookbench.tui.editor.languages import language_of
from hookbench.tui.editor.lines import Lines


class Buffer:
    def __init__(self, name: str, text: str, path: Path | None = None, locked: str = "") -> None:
        self.name = name
        """What diagnostics call the file."""
        self.path = path
        self.hook: Path | None = None
        """The hook that it was last opened with."""
        self.locked = locked
        """Why the text cannot be edited, if it cannot."""
        self._first_text = text
        self._lines: Lines | None = None
        self.language = language_of(name, text)
        self.saved: str | None = text
        """The disk's text that the edits started from; None if there is no such file."""
        self.on_disk: str | None = text
        """The disk's text as last seen. It differs from `saved` while a conflict is open."""
        self.history = EditHistory(max_checkpoints=1000, checkpoint_timer=2.0, checkpoint_max_characters=100)
        self.selection = Selection()
        self.scroll = Offset()

    @property
    def lines(self) -> Lines:
        """On demand: a buffer that only brings the disk's text to an open one never needs them."""
        if self._lines is None:
            self._lines, self._first_text = Lines(self._first_text), ""
        return self._lines

    @property
    def text(self) -> str:
        # In this order, because a thread may ask while the lines are being made.
        first, lines = self._first_text, self._lines
        return first if lines is None else lines.text

    @property
    def unsaved(self) -> bool:
        return self.path is not None and not self.locked and self.text != self.saved

    @property
    def in_conflict(self) -> bool:
        return self.unsaved and self.on_disk not in (None, self.saved)

    def edit_to(self, text: str) -> Edit:
        """One undoable step that makes the text `text`, touching only what differs."""
        start, end, replacement = self.lines.difference(text)
        return Edit(replacement, start, end, maintain_selection_offset=True)
