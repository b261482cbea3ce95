"""Ask for a new hook's platform and name."""

from collections.abc import Collection

from textual.app import ComposeResult
from textual.widgets import RadioButton, RadioSet

from hookbench.platforms import platform_for
from hookbench.tui.dialogs.questions import Prompt
from hookbench.tui.styled import styled
from hookbench.workspace.cases import check_name
from hookbench.workspace.manifest import KINDS


class NewHook(Prompt):
    """Answers with the name; `kind` is then the chosen platform."""

    AUTO_FOCUS = "Input"

    def __init__(self, taken: Collection[str]) -> None:
        super().__init__(
            "New hook",
            "Name, such as encrypted-disks-hook:",
            check=lambda name: check_name(name, taken, "hook"),
        )
        self.kind = KINDS[0]

    def body(self) -> ComposeResult:
        labels = {kind: styled((f"{kind:<5}", "bold"), platform_for(kind).title) for kind in KINDS}
        yield RadioSet(
            *(RadioButton(label, kind == self.kind) for kind, label in labels.items()), compact=True
        )
        yield from super().body()

    def on_radio_set_changed(self, event: RadioSet.Changed) -> None:
        self.kind = KINDS[event.index]
