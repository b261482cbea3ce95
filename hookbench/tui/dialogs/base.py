"""The frame that every dialog shares."""

from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen
from textual.widgets import Button

from hookbench.text import one_line
from hookbench.tui.styled import styled

T = TypeVar("T")


class Dialog(ModalScreen[T | None]):
    """Give `body`; Escape answers None. `wide` makes room for a diff or a table."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel")]

    def __init__(self, title: str, *, wide: bool = False) -> None:
        super().__init__(classes="-wide" if wide else "")
        self._heading = title
        self._answered = False

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(classes="frame") as frame:
            frame.border_title = styled(one_line(self._heading))
            frame.border_subtitle = "Esc closes"
            yield from self.body()

    def answer(self, value: T | None) -> None:
        """Safe against a double click, which would close the screen below as well."""
        if not self._answered and self.is_active:
            self._answered = True
            self.dismiss(value)

    def action_cancel(self) -> None:
        self.answer(None)


class Buttons(Horizontal):
    """Labels by id; the first is the usual answer. The arrow keys move between them."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "app.focus_previous"),
        Binding("right", "app.focus_next"),
    ]

    def __init__(self, labels: dict[str, str]) -> None:
        super().__init__(
            *(
                Button(styled(label), "default" if index else "primary", id=id, compact=True)
                for index, (id, label) in enumerate(labels.items())
            )
        )
