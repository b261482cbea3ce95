"""An editor under its tabs, with a find bar: the source pane and the input pane."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Input, Static

from hookbench.tui.editor.code_editor import CodeEditor
from hookbench.tui.styled import styled
from hookbench.tui.widgets.tab_bar import TabBar


class FindBar(Horizontal):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "close"),
        Binding("down", "step(1)"),
        Binding("up", "step(-1)"),
    ]

    def __init__(self, editor: CodeEditor) -> None:
        super().__init__()
        self._editor = editor
        self.field = Input(placeholder="Find: Enter next, ↑ previous, Esc close", compact=True)
        self._count = Static()

    def compose(self) -> ComposeResult:
        yield self.field
        yield self._count

    def action_step(self, step: int) -> None:
        number, total = self._editor.find(self.field.value, step)
        found = (f"{number:,} of {total:,}", "dim") if total else ("no match", "warning")
        self._count.update(styled(found) if self.field.value else "")

    def action_close(self) -> None:
        self._editor.find("")
        self._editor.focus()
        self.display = False

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        self.action_step(0)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.action_step(1)


class EditorPane(Vertical):
    def __init__(self, id: str) -> None:
        super().__init__(id=id, classes="pane")
        self.tabs = TabBar(id=f"{id}-tabs")
        self.editor = CodeEditor(id=f"{id}-editor")
        self.finder: FindBar | None = None
        self._title = ""

    def compose(self) -> ComposeResult:
        yield self.tabs
        yield self.editor

    async def open_finder(self) -> None:
        if self.finder is None:
            self.finder = FindBar(self.editor)
            await self.mount(self.finder)
        selected = self.editor.selected_text
        if selected and "\n" not in selected and selected.isprintable():
            self.finder.field.value = selected
        self.finder.display = True
        self.screen.set_focus(self.finder.field)
        self.finder.action_step(0)

    def retitle(self, title: str) -> None:
        if title != self._title:
            self._title, self.border_title = title, styled(title)
        self._show_place()

    def on_text_area_selection_changed(self) -> None:
        self._show_place()

    def _show_place(self) -> None:
        row, column = self.editor.cursor_location
        self.tabs.show_aside(self.editor.buffer.locked or f"{row + 1}:{column + 1}")
