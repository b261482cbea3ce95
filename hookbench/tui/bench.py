"""What features share: the session, the panes, and the few verbs that change what is open."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any, TypeVar

from textual.app import App

from hookbench.diagnostics import Diagnostic, ordered
from hookbench.engines import Engines
from hookbench.errors import Cancelled, HookbenchError
from hookbench.platforms.base import Context
from hookbench.text import printable
from hookbench.tui.commands import Command
from hookbench.tui.dialogs.base import Dialog
from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.editor.code_editor import CodeEditor
from hookbench.tui.feature import Feature
from hookbench.tui.jobs import Jobs
from hookbench.tui.panes.layout import Layout
from hookbench.tui.session import Evaluation, Session

T = TypeVar("T")
F = TypeVar("F", bound=Feature)


class Bench:
    def __init__(self, app: App[None], session: Session, engines: Engines) -> None:
        self.app = app
        self.session = session
        self.engines = engines
        self.layout = Layout()
        self.jobs = Jobs(app.call_later, self.complain)
        self.features: list[Feature] = []
        self.commands: dict[str, Command] = {}
        self.evaluation: Evaluation | None = None
        """The latest for the open hook."""
        self.problems: list[Diagnostic] = []
        self.reveal_secrets = False
        self.faults: list[Exception] = []
        """Errors that are our bugs. The workbench stays up, since it may hold unsaved text."""
        self._reports: dict[str, list[Diagnostic]] = {}

    def feature(self, kind: type[F]) -> F:
        return next(feature for feature in self.features if isinstance(feature, kind))

    def tell(self, event: str, *args: object) -> None:
        """Call the `Feature` method of that name on every feature."""
        for feature in self.features:
            self.attempt(partial(getattr(feature, event), *args))

    def attempt(self, call: Callable[[], Any]) -> None:
        """Run a plain or an async function, and show what it raises."""

        async def finish(awaitable: Any) -> None:
            try:
                await awaitable
            except Exception as error:
                self.complain(error)

        try:
            if inspect.isawaitable(result := call()):
                self.app.run_worker(finish(result), description="")
        except Exception as error:
            self.complain(error)

    def run(self, action: str) -> None:
        if (command := self.commands.get(action)) and command.available:
            self.attempt(command.run)

    def key_for(self, action: str) -> str:
        """For hints: the action's key, or else how to find it."""
        command = self.commands[action]
        return command.key_label or f'"{command.action.title}" in the palette'

    def context(self, cancel: Event | None = None) -> Context:
        return Context(self.engines, cancel, reveal_secrets=self.reveal_secrets)

    async def ask(self, dialog: Dialog[T]) -> T | None:
        """Only from an async action, or from something started with `attempt`."""
        return await self.app.push_screen_wait(dialog)

    def say(self, message: str, severity: Any = "information") -> None:
        self.app.notify(
            printable(message[:2000]), severity=severity, markup=False, timeout=3 + len(message[:400]) / 30
        )

    def complain(self, error: Exception) -> None:
        if isinstance(error, HookbenchError):
            self.say(f"{error.message}\n{error.hint}".strip(), "error")
        elif isinstance(error, OSError):
            self.say(f"{error.filename or 'input/output'}: {error.strerror or error}", "error")
        elif not isinstance(error, Cancelled):
            self.faults.append(error)
            self.say(f"A fault in hookbench itself: {error!r}\nYour edits are safe.", "error")

    @property
    def editors(self) -> tuple[CodeEditor, CodeEditor]:
        return self.layout.source.editor, self.layout.input.editor

    @property
    def editor(self) -> CodeEditor:
        """The input editor while its pane has the focus, and else the source editor."""
        return self.editors[self.layout.front == "input"]

    def set_text(self, buffer: Buffer, text: str) -> None:
        """As one undoable edit."""
        if text != buffer.text:
            editor = next((editor for editor in self.editors if editor.buffer is buffer), self.editor)
            editor.set_text(buffer, text)
            self.tell("edited")

    def show_tab(self, tab: str, focus: bool = True) -> None:
        self.layout.details.activate(tab)
        if focus:
            self.layout.focus_pane("details")
        self.tell("tab_shown", tab)

    def report(self, source: str, problems: Iterable[Diagnostic]) -> None:
        """Replace the problems that `source` found."""
        self._merge_reports({**self._reports, source: list(problems)})

    def forget_results(self) -> None:
        self.evaluation = None
        self._merge_reports({})

    def _merge_reports(self, reports: Mapping[str, list[Diagnostic]]) -> None:
        self._reports = dict(reports)
        worst: dict[tuple[str, str, str], Diagnostic] = {}
        for problem in ordered(problem for found in reports.values() for problem in found):
            worst.setdefault((problem.place, problem.code, problem.message), problem)
        self.problems = list(worst.values())
        self.tell("problems_changed")

    def relative(self, path: Path) -> str:
        root = self.session.root
        return str(path.relative_to(root) if path.is_relative_to(root) and path != root else path)
