"""Saving, settling a clash with an outside change, and quitting without losing anything."""

import asyncio
from pathlib import Path
from typing import TYPE_CHECKING

from hookbench.text import count, unified_diff
from hookbench.tui.dialogs.questions import Choice, Interruption
from hookbench.tui.editor.buffer import Buffer
from hookbench.tui.feature import Feature, action
from hookbench.tui.features.documents import Documents
from hookbench.tui.session import read_buffer
from hookbench.workspace.saving import save_text

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


def _save_unless_changed(path: Path, name: str, text: str, expected: str | None) -> str:
    """The text that is on disk afterwards: `text`, or someone else's."""
    if path.exists() and (found := read_buffer(path, name).text) not in (expected, text):
        return found
    save_text(path, text)
    return text


class Saving(Feature):
    title = "Files"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._asking = False
        self._saving = asyncio.Lock()
        self._put_off: dict[Buffer, str | None] = {}

    @action("save", "Save this hook's files", "ctrl+s", footer="Save")
    async def save_hook(self) -> None:
        if hook := self.bench.session.saved_hook:
            await self.save(self.bench.session.unsaved(hook.path))

    @action("save-all", "Save all files")
    async def save_all(self) -> None:
        await self.save(self.bench.session.unsaved())

    async def save(self, buffers: list[Buffer]) -> bool:
        """Whether none of them has unsaved text left. One that fails does not stop the others."""
        async with self._saving:
            for buffer in buffers:
                try:
                    while buffer.unsaved and not await self._write(buffer) and await self._settle(buffer):
                        pass
                except Exception as error:
                    self.bench.complain(error)
        if buffers:
            self.bench.tell("saved")
            self.bench.feature(Documents).reload()
        return not any(buffer.unsaved for buffer in buffers)

    async def _write(self, buffer: Buffer) -> bool:
        path, text = buffer.path, buffer.text
        assert path

        def write() -> str:
            found = _save_unless_changed(path, buffer.name, text, buffer.saved)
            # Set here, in the disk's own order, so that a second save never takes the first for a stranger's.
            self.bench.jobs.post(lambda: setattr(buffer, "on_disk", found))
            if found == text:
                buffer.saved = text
            return found

        return await self.bench.jobs.result(write, on_disk=True) == text

    def opened(self) -> None:
        self.bench.attempt(self._settle_all)

    def disk_changed(self, paths: set[Path]) -> None:
        self.bench.attempt(self._settle_all)

    async def _settle_all(self) -> None:
        while not self._asking and (
            buffer := next(filter(self._needs_asking, self.bench.session.unsaved()), None)
        ):
            await self._settle(buffer)

    def _needs_asking(self, buffer: Buffer) -> bool:
        return buffer.in_conflict and self._put_off.get(buffer) != buffer.on_disk

    async def _settle(self, buffer: Buffer) -> bool:
        """Whether the user chose between the two texts."""
        assert buffer.path
        theirs, name = buffer.on_disk or "", self.bench.relative(buffer.path)
        self._asking = True
        try:
            diff = await self.bench.jobs.result(
                lambda: unified_diff(theirs, buffer.text, "on disk", "yours, unsaved")
            )
            answer = await self.bench.ask(
                Interruption(
                    "Changed on disk",
                    f"{name} changed on disk while you had unsaved edits. Tab moves to the buttons.",
                    {"mine": "Keep mine", "theirs": "Take the disk's (undo brings mine back)"},
                    diff,
                )
            )
        finally:
            self._asking = False
        if answer is None:
            self._put_off[buffer] = theirs
            return False
        buffer.saved = theirs
        if answer == "theirs":
            buffer.saved = buffer.on_disk or theirs
            self.bench.set_text(buffer, buffer.saved)
        return True

    @action(
        "revert", "Revert this file to what is on disk", when=lambda self: self.bench.editor.buffer.unsaved
    )
    def revert(self) -> None:
        buffer = self.bench.editor.buffer
        if buffer.on_disk is not None:
            buffer.saved = buffer.on_disk
            self.bench.set_text(buffer, buffer.on_disk)

    async def leave_nothing_unsaved(self, verb: str) -> bool:
        """Ask what to do with unsaved text, before an action that would drop it. Returns whether to go on."""
        # A save that is still under way is no reason to ask.
        async with self._saving:
            unsaved = self.bench.session.unsaved()
        if not unsaved:
            return True
        names = "\n".join(f"  {self.bench.relative(buffer.path)}" for buffer in unsaved[:8] if buffer.path)
        buttons = {"save": f"Save and {verb}", "discard": f"Discard and {verb}", "cancel": "Cancel"}
        answer = await self.bench.ask(
            Choice("Unsaved edits", f"{count(len(unsaved), 'file')} not saved:\n{names}", buttons)
        )
        if answer == "discard":
            self.bench.session.buffers = {
                path: b for path, b in self.bench.session.buffers.items() if not b.unsaved
            }
            return True
        return answer == "save" and await self.save(unsaved)

    @action("quit", "Quit", "ctrl+q", footer="Quit")
    async def quit(self) -> None:
        if await self.leave_nothing_unsaved("quit"):
            self.bench.app.exit()


FEATURES = [Saving]
