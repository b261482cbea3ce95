"""The editors' actions: find, comment, format, go to a line, and hand over to $EDITOR."""

import os
import shlex
import subprocess

from textual.app import SuspendNotSupported

from hookbench import exactjson
from hookbench.errors import HookbenchError
from hookbench.tui.dialogs.questions import Prompt
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.saving import Saving
from hookbench.tui.panes.editor_pane import EditorPane
from hookbench.workspace.strict_json import parse_json

_TAKES_LINE = ("vi", "vim", "nvim", "nano", "emacs", "emacsclient", "micro", "kak")


def _is_editable(feature: Feature) -> bool:
    return not feature.bench.editor.read_only


def _can_format(feature: Feature) -> bool:
    return _is_editable(feature) and feature.bench.editor.buffer.language.name in ("rego", "json")


def _check_line(text: str) -> None:
    if not (text.isdecimal() and len(text) < 10):
        raise HookbenchError("give a line number")


class Editing(Feature):
    title = "Editing"

    @property
    def _pane(self) -> EditorPane:
        layout = self.bench.layout
        return layout.input if layout.front == "input" else layout.source

    @action("find", "Find", "ctrl+f", footer="Find")
    async def find(self) -> None:
        pane = self._pane
        self.bench.layout.focus_pane(str(pane.id))
        await pane.open_finder()

    @action("find-next", "Find next", "f3", when=lambda self: self._pane.finder)
    def find_next(self, step: int = 1) -> None:
        if finder := self._pane.finder:
            finder.action_step(step)

    @action("find-previous", "Find previous", "shift+f3", when=lambda self: self._pane.finder)
    def find_previous(self) -> None:
        self.find_next(-1)

    @action("go-to-line", "Go to line", "ctrl+g")
    async def go_to_line(self) -> None:
        pane = self._pane
        if line := await self.bench.ask(Prompt("Go to line", "Line number:", check=_check_line)):
            self.bench.layout.focus_pane(str(pane.id))
            pane.editor.go_to(int(line))

    @action("comment", "Comment or uncomment lines", "ctrl+underscore,ctrl+slash", when=_is_editable)
    def comment(self) -> None:
        self.bench.editor.toggle_comment()

    @action("format", "Format this file", "ctrl+l", footer="Format", when=_can_format)
    async def format(self) -> None:
        buffer = self.bench.editor.buffer
        text = buffer.text

        def formatted() -> str:
            if buffer.language.name == "json":
                return exactjson.encode(parse_json(text, buffer.name), indent=2).decode() + "\n"
            return self.bench.engines.rego.format(buffer.name, text)

        result = await self.bench.jobs.result(formatted)
        # Keys typed meanwhile win over the formatting of older text.
        if buffer.text == text:
            self.bench.set_text(buffer, result)

    @action(
        "external-editor",
        "Open this file in $EDITOR",
        "ctrl+o",
        when=lambda self: self.bench.editor.buffer.path,
    )
    async def external_editor(self) -> None:
        editor = self.bench.editor
        buffer = editor.buffer
        chosen = (
            os.environ.get("VISUAL") or os.environ.get("EDITOR") or ("notepad" if os.name == "nt" else "vi")
        )
        try:
            command = shlex.split(chosen, posix=os.name != "nt") or ["vi"]
        except ValueError as error:
            raise HookbenchError(f"$EDITOR cannot be read as a command: {error}") from None
        if os.path.basename(command[0]) in _TAKES_LINE:
            command.append(f"+{editor.cursor_location[0] + 1}")
        if await self.bench.feature(Saving).save([buffer] if buffer.unsaved else []):
            self._hand_over([*command, str(buffer.path)])
            self.bench.feature(Documents).reload()

    def _hand_over(self, command: list[str]) -> None:
        failure = None
        try:
            with self.bench.app.suspend():
                # Caught inside, since Textual does not take the terminal back after an exception.
                try:
                    subprocess.run(command, check=False)
                except OSError as error:
                    failure = f"{command[0]} cannot be started: {error.strerror}"
        except SuspendNotSupported:
            failure = "this terminal cannot be handed to another program"
        if failure:
            raise HookbenchError(
                failure, "Set $EDITOR, or edit the file in another window: changes show here."
            )


FEATURES = [Editing]
