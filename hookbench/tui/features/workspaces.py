"""Getting something to work on: the samples, another folder, or a new hook."""

import os
from functools import partial
from pathlib import Path

from hookbench.authoring.scaffold import init_workspace, new_hook
from hookbench.tui.dialogs.new_hook import NewHook
from hookbench.tui.dialogs.paths import path_prompt, typed_path
from hookbench.tui.dialogs.questions import Choice
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.saving import Saving
from hookbench.tui.session import Opened, Session
from hookbench.workspace.cases import free_name


class Workspaces(Feature):
    title = "Workspace"

    def workspace_opened(self) -> None:
        if not self.bench.session.hook_paths:
            self.bench.attempt(self._welcome)

    async def _welcome(self) -> None:
        here = self.bench.session.path
        names = await self.bench.jobs.result(lambda: [name for name in os.listdir(here) if name[0] != "."])
        target = here / free_name("hookbench-samples", names) if names else here
        question = (
            "There are no hooks in this folder yet.\n\nThe samples are working hooks for all three "
            f"platforms, with a local sandbox to publish to. They would go in:\n\n{target}"
        )
        buttons = {
            "samples": "Try the samples",
            "new-hook": "New hook",
            "open-folder": "Open a folder",
            "quit": "Quit",
        }
        answer = await self.bench.ask(Choice("Welcome to hookbench", question, buttons))
        if answer == "samples":
            await self.bench.jobs.result(partial(init_workspace, target), on_disk=True)
            await self._open(target)
        elif answer:
            self.bench.run(answer)

    @action("new-hook", "New hook", "ctrl+n")
    async def new_hook(self) -> None:
        session = self.bench.session
        is_one_hook = session.hook_paths == [session.path] or not session.path.is_dir()
        parent = session.path.parent if is_one_hook else session.path
        dialog = NewHook(await self.bench.jobs.result(partial(os.listdir, parent)))
        if not (name := await self.bench.ask(dialog)):
            return
        folder = await self.bench.jobs.result(partial(new_hook, parent, dialog.kind, name), on_disk=True)
        if is_one_hook:
            await self._open(parent)
        self.bench.feature(Documents).open_hook(folder)
        self.bench.layout.focus_pane("source")

    @action("open-folder", "Open another folder or file")
    async def open_folder(self) -> None:
        typed = await self.bench.ask(path_prompt("Open", "A workspace, a hook or a file:", os.path.exists))
        if typed and await self.bench.feature(Saving).leave_nothing_unsaved("open"):
            await self._open(typed_path(typed))

    async def _open(self, path: Path) -> None:
        def read() -> tuple[Session, Opened | None]:
            session = Session(path)
            return session, session.first_hook()

        session, first = await self.bench.jobs.result(read, on_disk=True)
        session.buffers = {buffer.path: buffer for buffer in self.bench.session.unsaved() if buffer.path}
        self.bench.session = session
        self.bench.tell("workspace_opened")
        self.bench.feature(Documents).show(first)


FEATURES = [Workspaces]
