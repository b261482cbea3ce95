"""Drive the workbench as a user does."""

import asyncio
import time
from contextlib import asynccontextmanager

from hookbench.tui.app import Workbench
from hookbench.tui.features.documents import Documents


class User:
    def __init__(self, pilot):
        self.pilot = pilot
        self.app = pilot.app
        self.bench = pilot.app.bench
        self.layout = self.bench.layout
        self.source, self.input = self.bench.editors

    async def until(self, condition, seconds=60):
        give_up = time.monotonic() + seconds
        while not (result := condition()):
            assert not self.bench.faults, self.bench.faults
            assert time.monotonic() < give_up, f"never happened; the screen:\n{self.screen}"
            await asyncio.sleep(0.01)
        return result

    async def settle(self):
        """Wait until no work is left, not even work that waits for a pause in typing."""
        for _ in range(2):
            await self.pilot.pause()
            await self.until(lambda: self.app.ready and self.bench.jobs.idle)

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.settle()

    async def type(self, text):
        await self.press(*("enter" if key == "\n" else key for key in text))

    async def click(self, selector, **options):
        await self.pilot.click(selector, **options)
        await self.settle()

    async def do(self, action):
        """As choosing it in the palette does."""
        assert self.bench.commands[action].available
        self.app.call_later(self.bench.run, action)
        await self.settle()

    async def open(self, path, case=None):
        self.app.call_later(self.bench.feature(Documents).open_hook, path, case)
        await self.settle()

    async def replace(self, editor, old, new):
        assert old in editor.text
        editor.edit(editor.buffer.edit_to(editor.text.replace(old, new, 1)))
        await self.settle()

    @property
    def screen(self):
        """The text of the screen or dialog on top."""
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def sees(self, text):
        await self.until(lambda: text in self.screen)

    @property
    def verdict(self):
        pane = self.layout.verdict
        return "stale" if pane.stale else pane.outcome and pane.outcome.verdict

    @property
    def notices(self):
        return "\n".join(notice.message for notice in self.app._notifications)


@asynccontextmanager
async def workbench(path, engines, size=(160, 45)):
    async with Workbench(path, engines).run_test(size=size, notifications=True) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
        if user.bench.faults:
            raise user.bench.faults[0]
