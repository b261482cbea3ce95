"""Slow work runs on threads, and its results come back to the UI thread."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event, Thread
from typing import Any, TypeVar

from hookbench.errors import Cancelled

T = TypeVar("T")


class Jobs:
    """Not Textual's thread workers: quitting waits for those, even for one stuck on a slow server."""

    def __init__(self, on_ui: Callable[[Callable[[], object]], object], failed: Callable[[Exception], None]):
        self._on_ui = on_ui
        self._failed = failed
        self._loop = asyncio.get_running_loop()
        self._latest: dict[str, Event] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}
        # One thread, so that reads and saves happen in the order asked, and a save finishes before we exit.
        self._disk = ThreadPoolExecutor(1, "disk")
        self._pending = 0
        self._closed = False

    @property
    def idle(self) -> bool:
        return not self._pending and not self._timers

    def latest(
        self,
        group: str,
        work: Callable[[Event], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Run `work(cancel)`. A newer job in the group cancels this one, and then nothing is called."""
        self.cancel(group)
        cancel = self._latest[group] = Event()
        Thread(target=self._job(lambda: work(cancel), done, failed, cancel), daemon=True).start()

    def on_disk(self, work: Callable[[], T], done: Callable[[T], object] | None = None) -> None:
        """Run `work` after all disk work asked for before it."""
        if not self._closed:
            self._disk.submit(self._job(work, done, None, None))

    async def result(self, work: Callable[[], T], *, on_disk: bool = False) -> T:
        """Wait for `work` without holding up the screen."""
        future: asyncio.Future[T] = self._loop.create_future()
        job = self._job(
            work,
            lambda value: None if future.done() else future.set_result(value),
            lambda error: None if future.done() else future.set_exception(error),
            None,
        )
        if on_disk:
            self._disk.submit(job)
        else:
            Thread(target=job, daemon=True).start()
        return await future

    def after(self, group: str, seconds: float, call: Callable[[], object]) -> None:
        """Call once things have been quiet: asking again within `seconds` starts the wait anew."""

        def fire() -> None:
            if self._timers.get(group) is timer:
                del self._timers[group]
                call()

        if earlier := self._timers.get(group):
            earlier.cancel()
        timer = self._timers[group] = self._loop.call_later(seconds, self._deliver, fire)

    def waiting(self, group: str) -> bool:
        return group in self._timers

    def cancel(self, group: str) -> None:
        if cancel := self._latest.pop(group, None):
            cancel.set()
        if timer := self._timers.pop(group, None):
            timer.cancel()

    def post(self, call: Callable[[], object]) -> None:
        """From any thread: run `call` on the UI thread, as for progress."""
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._deliver, call)

    def close(self) -> None:
        self._closed = True
        for group in [*self._latest, *self._timers]:
            self.cancel(group)
        self._disk.shutdown()

    def _deliver(self, call: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                if not self._closed:
                    call()
            except Exception as error:
                self._failed(error)

        self._on_ui(guarded)

    def _job(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], object] | None,
        failed: Callable[[Exception], object] | None,
        cancel: Event | None,
    ) -> Callable[[], None]:
        def finish(handler: Callable[[Any], object] | None, value: object) -> None:
            self._pending -= 1
            if handler and not (cancel and (cancel.is_set() or isinstance(value, Cancelled))):
                handler(value)

        def run() -> None:
            handler: Callable[[Any], object] | None
            try:
                handler, value = done, work()
            except Exception as error:
                handler, value = failed or self._failed, error
            self.post(lambda: finish(handler, value))

        self._pending += 1
        return run
