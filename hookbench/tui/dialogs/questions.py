"""Ask for a choice, a line of text, or one of many."""

from collections.abc import Callable, Mapping
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.content import Content
from textual.suggester import Suggester
from textual.widgets import Button, Input, Static

from hookbench.errors import HookbenchError
from hookbench.text import printable
from hookbench.tui.dialogs.base import Buttons, Dialog
from hookbench.tui.styled import styled
from hookbench.tui.widgets.entry_list import Entry, EntryList
from hookbench.tui.widgets.text_view import TextView


class Choice(Dialog[str]):
    """Answers with the id of a button. `text`, such as a diff, is shown in the language of `suffix`."""

    AUTO_FOCUS = "Button"

    def __init__(
        self,
        title: str,
        question: str | Content,
        buttons: dict[str, str],
        text: str = "",
        suffix: str = ".diff",
    ) -> None:
        super().__init__(title, wide=bool(text))
        self._question = question if isinstance(question, Content) else styled(question)
        self._buttons = buttons
        self._view = TextView(text, suffix) if text else None

    def body(self) -> ComposeResult:
        yield Static(self._question, classes="question")
        if self._view:
            yield self._view
        yield Buttons(self._buttons)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.answer(event.button.id)


class Interruption(Choice):
    """A choice that comes unasked. No button has the focus, so keys meant for the editor answer nothing."""

    AUTO_FOCUS = "TextView"


class Prompt(Dialog[str]):
    """`check` raises `HookbenchError` for text that will not do, and the dialog stays open."""

    def __init__(
        self,
        title: str,
        question: str,
        value: str = "",
        check: Callable[[str], object] | None = None,
        suggester: Suggester | None = None,
    ) -> None:
        super().__init__(title)
        self._question = question
        self._check = check
        self._field = Input(printable(value), compact=True, suggester=suggester)
        self._complaint = Static(classes="complaint")

    def body(self) -> ComposeResult:
        yield Static(styled(self._question), classes="question")
        yield self._field
        yield self._complaint
        yield Buttons({"ok": "OK", "cancel": "Cancel"})

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "ok":
            self.on_input_submitted()
        else:
            self.answer(None)

    def on_input_submitted(self) -> None:
        text = self._field.value.strip()
        try:
            if self._check:
                self._check(text)
        except HookbenchError as error:
            self._complaint.update(styled((error.message, "error"), (f"\n{error.hint}".rstrip(), "dim")))
        else:
            self.answer(text)


class Pick(Dialog[str]):
    """Answers with the key of a label. Typing narrows the list."""

    def __init__(self, title: str, labels: Mapping[str, Content], start: str | None = None) -> None:
        super().__init__(title)
        self._labels = labels
        self._start = start
        self._list = EntryList()
        self._list.can_focus = False

    def body(self) -> ComposeResult:
        yield Input(placeholder="Type to filter", compact=True)
        yield self._list

    def on_mount(self) -> None:
        self._narrow("")
        if self._start and self._start in self._labels:
            self._list.highlighted = list(self._labels).index(self._start)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._narrow(event.value)
        self._list.action_first()

    def on_input_submitted(self) -> None:
        self._list.action_select()

    def on_key(self, event: events.Key) -> None:
        moves = {"up": self._list.action_cursor_up, "down": self._list.action_cursor_down}
        if event.key in moves:
            moves[event.key]()

    def _narrow(self, typed: str) -> None:
        entries = [
            Entry(label, partial(self.answer, key))
            for key, label in self._labels.items()
            if all(word in label.plain.casefold() for word in typed.casefold().split())
        ]
        self._list.show(entries, "Nothing matches.")
