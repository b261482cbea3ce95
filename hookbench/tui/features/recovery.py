"""Keeps a copy of unsaved text as it is typed, and offers it back after a kill."""

from contextlib import suppress
from typing import TYPE_CHECKING

from hookbench.errors import HookbenchError
from hookbench.text import count, unified_diff
from hookbench.tui.dialogs.questions import Choice
from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.feature import Feature
from hookbench.tui.features.documents import Documents
from hookbench.tui.session import read_buffer
from hookbench.workspace.drafts import Draft, Drafts
from hookbench.workspace.hook import CASES

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_EVERY_SECONDS = 0.3


class Recovery(Feature):
    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._drafts = Drafts()
        self._failing = False

    def edited(self) -> None:
        # Not put off by further keys, or a kill during a long run of typing would lose all of it.
        if not self.bench.jobs.waiting("drafts"):
            self.bench.jobs.after("drafts", _EVERY_SECONDS, self._keep)

    def saved(self) -> None:
        self._keep()

    def opened(self) -> None:
        self._keep()

    def stopped(self) -> None:
        self._keep()

    def _keep(self) -> None:
        unsaved = self.bench.session.unsaved()
        drafts = [Draft(b.path, b.hook, b.name, b.text) for b in unsaved if b.path and b.hook]

        def write() -> str:
            try:
                self._drafts.keep_only(drafts)
            except HookbenchError as error:
                return error.message
            return ""

        self.bench.jobs.on_disk(write, self._warn_once)

    def _warn_once(self, failure: str) -> None:
        if failure and not self._failing:
            self.bench.say(f"Unsaved edits would not survive a crash. {failure}", "warning")
        self._failing = bool(failure)

    def workspace_opened(self) -> None:
        self.bench.attempt(self._offer)

    async def _offer(self) -> None:
        found, diff = await self.bench.jobs.result(self._find, on_disk=True)
        if not found:
            return
        question = (
            f"hookbench ended with unsaved edits to {count(len(found), 'file')}. Restoring saves nothing yet."
        )
        buttons = {"restore": "Restore", "discard": "Discard", "later": "Ask next time"}
        answer = await self.bench.ask(Choice("Unsaved edits were kept", question, buttons, diff))
        if answer == "restore":
            self._restore(found)
            # The old copies go only once our own are safely written.
            await self.bench.jobs.result(lambda: None, on_disk=True)
        if answer == "discard" or (answer == "restore" and not self._failing):
            self.bench.jobs.on_disk(lambda: self._drafts.discard(*(draft for draft, _ in found)))

    def _find(self) -> tuple[list[tuple[Draft, Buffer | None]], str]:
        found, diffs = [], []
        for draft in self._drafts.abandoned(self.bench.session.root):
            disk = read_buffer(draft.path, draft.name) if draft.path.exists() else None
            if disk and disk.text == draft.text:
                with suppress(OSError):
                    self._drafts.discard(draft)
                continue
            name = self.bench.relative(draft.path)
            found.append((draft, disk))
            diffs.append(
                unified_diff(disk.text if disk else "", draft.text, f"{name} on disk", f"{name} unsaved")
            )
        return found, "".join(diffs)

    def _restore(self, found: list[tuple[Draft, Buffer | None]]) -> None:
        buffers = self.bench.session.buffers
        for draft, disk in found:
            if not disk or disk.locked:
                disk = buffers[draft.path] = Buffer(draft.name, "", draft.path)
                disk.saved = disk.on_disk = None
            buffer = buffers.setdefault(draft.path, disk)
            buffer.hook = draft.hook
            self.bench.set_text(buffer, draft.text)
        self._keep()
        last, documents = found[-1][0], self.bench.feature(Documents)
        if last.hook.exists():
            case = last.path.stem if last.name.startswith(f"{CASES}/") else None
            documents.open_hook(last.hook, case, lambda: documents.show_file(last.name))
        else:
            self.bench.say(
                f'{last.hook.name} is gone from the disk. "Save all files" writes the edits back.', "warning"
            )


FEATURES = [Recovery]
