"""Ask for a published hook's description and configuration."""

from collections.abc import Mapping

from textual.app import ComposeResult
from textual.widgets import Button, Input, RadioButton, RadioSet, Static

from hookbench.platforms.remote import RemoteHook
from hookbench.text import printable
from hookbench.tui.dialogs.base import Buttons, Dialog
from hookbench.tui.styled import styled


class ConfigureDialog(Dialog[RemoteHook]):
    def __init__(self, hook: RemoteHook, choices: Mapping[str, tuple[str, ...]]) -> None:
        super().__init__(f"Configure {hook.name}")
        self._hook, self._choices = hook, choices
        self._shown = printable(hook.description).replace("\n", " ")
        self._description = Input(self._shown, compact=True, classes="question")

    def body(self) -> ComposeResult:
        yield Static(styled(("description", "dim")))
        yield self._description
        for key, words in self._choices.items():
            yield Static(styled((key, "dim")))
            buttons = (RadioButton(word, word == self._hook.configuration.get(key)) for word in words)
            yield RadioSet(*buttons, id=key, compact=True)
        yield Buttons({"ok": "Review", "cancel": "Cancel"})

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "ok":
            self.on_input_submitted()
        else:
            self.answer(None)

    def on_input_submitted(self) -> None:
        chosen = {
            key: words[index]
            for key, words in self._choices.items()
            if (index := self.query_one(f"#{key}", RadioSet).pressed_index) >= 0
        }
        typed = self._description.value
        description = self._hook.description if typed == self._shown else typed.strip()
        self.answer(self._hook._replace(description=description, configuration=chosen))
