"""Follows changes that other programs make to the workspace."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Event, Thread
from typing import TYPE_CHECKING

from hookbench.errors import HookbenchError
from hookbench.tui.feature import Feature
from hookbench.tui.features.documents import Documents
from hookbench.workspace.discovery import find_hooks
from hookbench.workspace.watching import changes, fingerprint

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench

_TICKS_BETWEEN_SCANS = 5


class Disk(Feature):
    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._stop = Event()
        self._thread: Thread | None = None

    def workspace_opened(self) -> None:
        self._stop.set()
        self._stop = Event()
        self._thread = Thread(target=self._watch, args=(self.bench.session.path, self._stop), daemon=True)
        self._thread.start()

    def stopped(self) -> None:
        self._stop.set()
        # The watcher is native code, which must not be running when the interpreter shuts down.
        if self._thread:
            self._thread.join(2)

    def _watch(self, path: Path, stop: Event) -> None:
        documents, post = self.bench.feature(Documents), self.bench.jobs.post
        for tick, paths in enumerate(changes(path, stop)):
            hook = self.bench.session.saved_hook
            if not paths and hook and fingerprint(hook.path) != documents.fingerprint:
                paths = {hook.path}
            if paths:
                post(partial(documents.reload, partial(self.bench.tell, "disk_changed", paths)))
            if paths or tick % _TICKS_BETWEEN_SCANS == 0:
                found = []
                with suppress(HookbenchError):
                    found = find_hooks(path)
                post(partial(self._found, found, stop))

    def _found(self, hooks: list[Path], stop: Event) -> None:
        if hooks != self.bench.session.hook_paths and not stop.is_set():
            self.bench.session.hook_paths = hooks
            self.bench.tell("disk_changed", set())


FEATURES = [Disk]
