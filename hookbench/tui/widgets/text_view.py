"""Read-only, highlighted text of any size: a diff, a request, a program's output."""

from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.editor.fast_text_area import FastTextArea


class TextView(FastTextArea):
    def __init__(self, text: str = "", suffix: str = "", *, id: str | None = None) -> None:
        super().__init__(id=id, numbered=False)
        self.highlight_cursor_line = False
        self.update(text, suffix)

    def update(self, text: str, suffix: str = "") -> None:
        """`suffix` names the language, as in ".json" or ".diff". The view stays where it was."""
        if (f"view{suffix}", text) != (self.buffer.name, self.buffer.text):
            buffer = Buffer(f"view{suffix}", text, locked="read-only")
            buffer.scroll = self.scroll_offset
            self.show(buffer)
