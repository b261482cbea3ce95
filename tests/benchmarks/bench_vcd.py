"""Webhooks: a warm preview against a cold one, the screen while Java starts, its memory, and growth."""

import asyncio
import os
import shutil
import time
from unittest.mock import patch

import psutil

from hookbench.authoring.evaluate import evaluate
from hookbench.engines import Engines
from hookbench.platforms.base import Context
from hookbench.tui.features.documents import Documents
from hookbench.workspace.hook import load_hook
from hookbench.workspace.inputs import Input
from tests.benchmarks.harness import Ratio, median_ms
from tests.support import SAMPLES
from tests.tui.driving import workbench

TICKET = SAMPLES / "create-ticket-hook"
MEMORY_LIMIT_MB = 200


def preview(hook, given, engines):
    assert evaluate(hook, given, Context(engines)).verdict == "pass"


def edited(hook, number):
    return hook.with_texts(
        {"payload.ftl": hook.sources["payload.ftl"].replace('"queue"', f'"queue{number}"')}
    )


def nodes(count, number):
    items = [{"name": f"node-{n}-{number}", "ready": True, "memoryMb": n} for n in range(count)]
    return Input.from_value("case.json", {"entity": {"nodes": items}})


async def key_times(folder, engines, until):
    """The time from each key to the screen being drawn again, for keys typed while `until` is false."""
    async with workbench(folder, engines) as user:
        user.bench.feature(Documents).open_hook(folder / TICKET.name)
        await user.until(lambda: user.source.buffer.name == "payload.ftl")
        times = []
        while not until(user, times):
            started = time.perf_counter()
            await user.pilot.press("space")
            times.append((time.perf_counter() - started) * 1000)
        return sum(times) / len(times)


def run(scratch):
    hook = load_hook(TICKET)
    given = hook.read_case("out-of-memory")

    def cold(number):
        with Engines() as fresh:
            preview(edited(hook, number), given, fresh)

    cold_ms = median_ms(cold, runs=5, warm_up=1)
    # With the token set, each preview renders twice: once to sign, and once to show.
    with patch.dict(os.environ, VCD_WEBHOOK_KEY="a key", VCD_TICKET_TOKEN="a token"), Engines() as engines:
        warm_ms = median_ms(lambda number: preview(edited(hook, number), given, engines), runs=300)
        yield Ratio("Template edit to signed preview, against a cold JVM", warm_ms, cold_ms, at_least=50)
        memory = psutil.Process(engines.freemarker.pid).memory_info().rss / 1e6
        yield Ratio("JVM child after 300 edits, against its limit", memory, MEMORY_LIMIT_MB, "MB", at_most=1)
        small, large = (
            median_ms(lambda number, count=count: preview(hook, nodes(count, number), engines), runs=5)
            for count in (2_000, 20_000)
        )
        yield Ratio("Preview of an entity 10x as large", large, small, at_most=12)

    for name in (TICKET.name, "hello-world-hook"):
        shutil.copytree(SAMPLES / name, scratch / name)
    with Engines() as engines:
        starting = asyncio.run(
            key_times(scratch, engines, lambda user, times: times and user.bench.evaluation)
        )
        running = asyncio.run(key_times(scratch, engines, lambda user, times: len(times) == 20))
    yield Ratio("A key while the JVM starts, against one once it runs", starting, running, at_most=2)
