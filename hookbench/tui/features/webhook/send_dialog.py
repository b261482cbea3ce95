"""Shows where a webhook will go, and with which secrets, before it goes."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Button, Input, Static

from hookbench.errors import HookbenchError
from hookbench.platforms.vcd.exchange.connection import require_private
from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.preview import Preview
from hookbench.platforms.vcd.secrets import variables_of
from hookbench.text import one_line, printable
from hookbench.tui.dialogs.base import Buttons, Dialog
from hookbench.tui.styled import styled


class Order(NamedTuple):
    url: str
    ca_bundle: str = ""
    typed: Mapping[str, str] = {}
    """Secrets that the environment lacks, by variable."""
    rehearsal: bool = False

    @property
    def ca_path(self) -> Path | None:
        return Path(os.path.expanduser(self.ca_bundle)) if self.ca_bundle else None


class SendDialog(Dialog[Order]):
    def __init__(self, preview: Preview, last: Order) -> None:
        super().__init__("Send the webhook")
        self._preview = preview
        self._url = Input(printable(last.url), "https://", compact=True, select_on_focus=False, id="url")
        self._ca_bundle = Input(last.ca_bundle, "the system's", compact=True, id="ca-bundle")
        self._secrets = {
            variable: Input(last.typed.get(variable, ""), password=True, compact=True)
            for variable in variables_of(preview.missing)
        }
        self._complaint = Static(classes="complaint")

    def body(self) -> ComposeResult:
        settings = self._preview.settings
        with VerticalScroll(can_focus=False):
            yield Static(styled(("POST to", "bold")))
            yield self._url
            uses = one_line(", ".join(variables_of(settings.secrets)), 1000)
            yield Static(
                styled((f"Uses {uses}. Waits up to {settings.timeout:g} s.", "dim")), classes="question"
            )
            for variable, field in self._secrets.items():
                yield Static(
                    styled((one_line(variable), "bold"), (" is not set; type it for sending only", "dim"))
                )
                yield field
            yield Static(styled(("CA bundle", "bold")))
            yield self._ca_bundle
        about = "Rehearse needs none of this: a built-in receiver answers."
        yield Static(styled((about, "dim")))
        yield self._complaint
        yield Buttons({"send": "Send", "rehearse": "Rehearse", "cancel": "Cancel"})

    def on_mount(self) -> None:
        # The host must be in view, however long the URL.
        self._url.cursor_position = 0
        if any(not field.value for field in self._secrets.values()):
            self.query_one("#rehearse").focus()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "send":
            self.on_input_submitted()
        else:
            self.answer(self._order()._replace(rehearsal=True) if event.button.id == "rehearse" else None)

    def on_input_submitted(self) -> None:
        order = self._order()
        try:
            require_private(parse_href(order.url))
            for variable, field in self._secrets.items():
                if not field.value:
                    field.focus()
                    raise HookbenchError(f"{variable} is needed", "A placeholder is never sent.")
        except HookbenchError as error:
            self._complaint.update(styled((error.message, "error"), (f"\n{error.hint}", "dim")))
        else:
            self.answer(order)

    def _order(self) -> Order:
        typed = {variable: field.value for variable, field in self._secrets.items()}
        return Order(self._url.value.strip(), self._ca_bundle.value.strip(), typed)
