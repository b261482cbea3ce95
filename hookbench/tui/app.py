"""The workbench: puts the screen up, starts the features, and routes messages to them."""

import asyncio
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import App
from textual.binding import BindingType
from textual.screen import Screen
from textual.widgets import Input, TextArea

from hookbench.engines import Engines
from hookbench.tui.bench import Bench
from hookbench.tui.commands import gather
from hookbench.tui.editor.code_editor import CodeEditor
from hookbench.tui.features import load_features
from hookbench.tui.features.documents import Documents
from hookbench.tui.session import Session
from hookbench.tui.themes import DARK, LIGHT
from hookbench.tui.widgets.tab_bar import TabBar
from hookbench.workspace.user_config import UserConfig, remember_theme

_HERE = Path(__file__).parent


class Workbench(App[None], inherit_bindings=False):
    TITLE = "hookbench"
    CSS_PATH: ClassVar = [_HERE / "styles.tcss", *sorted(_HERE.glob("features/*/styles.tcss"))]
    BINDINGS: ClassVar[list[BindingType]] = []
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, path: Path, engines: Engines) -> None:
        super().__init__()
        self._session = Session(path)
        self._first = self._session.first_hook()
        self._engines = engines
        self._config = UserConfig()
        self.ready = False
        """The features have started. That comes just after the first frame."""
        self.animation_level = "none"
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = self._config.theme if self._config.theme in self.available_themes else DARK.name

    def get_default_screen(self) -> Screen[None]:
        self.bench = Bench(self, self._session, self._engines)
        return self.bench.layout

    def on_mount(self) -> None:
        documents = Documents(self.bench)
        self.bench.features.append(documents)
        documents.show(self._first)
        self.call_after_refresh(self._start_features)

    async def _start_features(self) -> None:
        bench = self.bench
        bench.features += [kind(bench) for kind in load_features()]
        bench.commands = gather(bench.features, self._config.keys)
        for id, command in bench.commands.items():
            for key in filter(None, command.keys.split(",")):
                # With priority, or an editor would keep a key that the user chose. Textual has no public way.
                bench.layout._bindings.bind(key, f"app.perform({id!r})", priority=True)
        await bench.layout.details.add(tab for feature in bench.features for tab in feature.tabs())
        for event in ("started", "workspace_opened", "opened"):
            bench.tell(event)
        for problem in self._config.problems(bench.commands, self.available_themes):
            bench.say(f"{problem.place}: {problem.message}\n{problem.hint}", "warning")
        self.watch(
            self, "theme", lambda theme: bench.jobs.on_disk(partial(remember_theme, theme)), init=False
        )
        self.ready = True

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "perform" or self.bench.commands[str(parameters[0])].available

    def action_perform(self, id: str) -> None:
        self.bench.run(id)

    def on_text_area_changed(self, event: TextArea.Changed) -> None:
        if isinstance(event.text_area, CodeEditor):
            self.bench.tell("edited")

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input is self.bench.layout.browser.filter:
            self.bench.tell("filtered")

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        bench, layout = self.bench, self.bench.layout
        documents = bench.feature(Documents)
        routes: dict[TabBar, Callable[[str], None]] = {
            layout.source.tabs: documents.show_file,
            layout.input.tabs: documents.open_case,
            layout.details.bar: bench.show_tab,
            layout.pane_bar: layout.focus_pane,
            layout.key_bar: bench.run,
        }
        if event.bar in routes:
            bench.attempt(partial(routes[event.bar], event.key))

    def on_unmount(self) -> None:
        self.bench.tell("stopped")
        self.bench.jobs.close()


def run_workbench(path: Path, deadline: float) -> int:
    # Background threads get the interpreter in shorter turns, so that keys wait less for them.
    sys.setswitchinterval(0.001)
    with Engines(deadline) as engines:
        app = Workbench(path, engines)
        asyncio.run(_run(app))
    return 2 if app.return_code else 0


async def _run(app: Workbench) -> None:
    for name in ("SIGTERM", "SIGHUP", "SIGINT"):
        with suppress(AttributeError, NotImplementedError):
            asyncio.get_running_loop().add_signal_handler(getattr(signal, name), app.exit)
    await app.run_async()
