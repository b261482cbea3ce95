"""Seeded random keys, clicks and resizes. HOOKBENCH_RANDOM_STEPS asks for a longer run."""

import asyncio
import os
import random
import shutil
import socket

import pytest
from textual import events

from tests.support import HOSTILE, SAMPLES, write_files
from tests.tui.driving import workbench

STEPS = int(os.environ.get("HOOKBENCH_RANDOM_STEPS", "700"))
TYPING = [
    *'abx1 .{}[]"#$?/é检',
    "enter",
    "backspace",
    "delete",
    "ctrl+z",
    "ctrl+y",
    "ctrl+k",
    "ctrl+x",
    "ctrl+v",
]
MOVING = ["up", "down", "left", "right", "home", "end", "pageup", "pagedown", "shift+down", "ctrl+end"]
ANSWERING = ["enter", "escape", "escape", "tab", "tab", "shift+tab", "space"]
SIZES = [(160, 45), (80, 24), (120, 30), (40, 12), (10, 4), (200, 60)]
# These leave the test's own folder: for another program, another path, or an address that was typed.
LEFT_OUT = {
    "quit",
    "external-editor",
    "open-folder",
    "import-case",
    "send",
    "invoke",
    "trust",
    "impact",
    "palette",
}


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    resolve = socket.getaddrinfo

    def loopback_only(host, *rest, **options):
        assert host in ("127.0.0.1", "localhost")
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    folder = shutil.copytree(SAMPLES, tmp_path / "samples")
    hostile = HOSTILE.replace("/", "")
    write_files(
        folder / hostile, {"hook.toml": HOSTILE, "policy.rego": HOSTILE, f"cases/{hostile}.json": HOSTILE}
    )
    return folder


def press(app, key):
    character = key if len(key) == 1 else {"space": " ", "enter": "\r", "tab": "\t"}.get(key)
    app.post_message(events.Key(key, character))


@pytest.mark.timeout(60 + STEPS)
@pytest.mark.parametrize("seed", range(4))
async def test_nothing_crashes(workspace, engines, seed):
    chance = random.Random(seed)
    async with workbench(workspace, engines) as user:
        app, bench = user.app, user.bench
        assert bench.commands.keys() >= LEFT_OUT
        for action in LEFT_OUT:
            bench.commands[action] = bench.commands[action]._replace(run=lambda: None)
        for _ in range(STEPS):
            kind = chance.choices(
                ["type", "move", "answer", "act", "click", "open", "resize"], [6, 3, 4, 3, 3, 0.4, 0.3]
            )[0]
            if kind in ("type", "move", "answer"):
                press(app, chance.choice({"type": TYPING, "move": MOVING, "answer": ANSWERING}[kind]))
            elif kind == "click":
                await user.pilot.click(
                    offset=(chance.randrange(app.size.width), chance.randrange(app.size.height))
                )
            elif kind == "resize":
                await user.pilot.resize_terminal(*chance.choice(SIZES))
            elif app.screen is not user.layout:
                press(app, "escape")
            elif kind == "act":
                app.call_later(bench.run, chance.choice(sorted(bench.commands)))
            else:
                await user.open(chance.choice(bench.session.hook_paths))
            await asyncio.sleep(chance.choice([0, 0, 0.005, 0.02, 0.02, 0.3 * (chance.random() < 0.1)]))
            assert not bench.faults
        await user.pilot.pause()
        assert app.is_running
        assert not set("\x1b\x07\x9b\u202e") & set(user.screen)
