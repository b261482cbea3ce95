"""Browsing 1,000 hooks, one of them with 200 versions, on a service that takes 100 ms more a request."""

import asyncio
import multiprocessing
import os
import shutil
import statistics
import time
from pathlib import Path
from unittest.mock import patch

from textual import events

from hookbench.engines import Engines
from hookbench.platforms.rfs.api.client import RfsClient
from hookbench.platforms.rfs.api.credentials import Credentials
from hookbench.tui.features.remotes.browsing import Browsing
from hookbench.workspace import consent
from tests.benchmarks.harness import Ratio, median_ms
from tests.support import SAMPLES, write_files
from tests.tui.driving import workbench

HOOKS, VERSIONS, DELAY, ROUNDS = 1000, 200, 0.1, 15
KEYS = dict.fromkeys(("HUAWEICLOUD_SDK_AK", "HUAWEICLOUD_SDK_SK", "HUAWEICLOUD_SDK_PROJECT_ID"), "sandbox")


def serve(data, pipe, requests):
    """In a process of its own, as a real service is."""
    from hookbench.sandbox.server import Sandbox

    with Sandbox(Path(data)) as sandbox:
        sandbox.seed_hooks(HOOKS, VERSIONS)
        inner = sandbox.app.wsgi_app

        def slow(environ, start_response):
            requests.value += 1
            time.sleep(DELAY)
            return inner(environ, start_response)

        sandbox.app.wsgi_app = slow
        pipe.send(sandbox.url)
        pipe.recv()


async def key_ms(user):
    """From a key, which moves the editor's cursor, to the screen that shows it."""
    editor, loop = user.source, asyncio.get_running_loop()
    row, draw, drawn = editor.cursor_location[0], editor.render_lines, loop.create_future()

    def watched(crop):
        if editor.cursor_location[0] != row:
            # A frame is drawn in one turn of the loop, so it is whole by the next.
            loop.call_soon(lambda: drawn.done() or drawn.set_result(time.perf_counter()))
        return draw(crop)

    with patch.object(editor, "render_lines", watched):
        started = time.perf_counter()
        user.app.post_message(events.Key("up" if row else "down", None))
        taken = (await drawn - started) * 1000
    await asyncio.sleep(0.03)
    return taken


async def browse(root, requests):
    with Engines() as engines:
        async with workbench(root, engines) as user:
            user.layout.focus_pane("source")
            branch, first = user.bench.feature(Browsing).branches["slow"], ("hook-0000", "rfs")
            idle = [await key_ms(user) for _ in range(100)]
            branch.node.expand()
            await user.settle()
            appears, asked, busy = [], [], []
            for _ in range(ROUNDS):
                started, before = time.perf_counter(), requests.value
                branch.load()
                while first not in branch.nodes:
                    await asyncio.sleep(0.002)
                appears.append((time.perf_counter() - started) * 1000)
                await user.settle()
                asked.append(requests.value - before)
            for _ in range(ROUNDS):
                branch.load()
                while (
                    first not in branch.nodes or not branch.nodes[first].children or len(branch.nodes) < HOOKS
                ):
                    if first in branch.nodes and not branch.nodes[first].is_expanded:
                        branch.nodes[first].expand()
                    busy.append(await key_ms(user))
                assert len(branch.nodes[first].children) == VERSIONS
            await user.settle()
            loaded = [await key_ms(user) for _ in range(100)]
    return statistics.median(appears), max(asked), idle, busy, loaded


def run(scratch):
    processes = multiprocessing.get_context("spawn")
    (ours, theirs), requests = processes.Pipe(), processes.Value("i", 0)
    server = processes.Process(target=serve, args=(str(scratch / "service"), theirs, requests), daemon=True)
    server.start()
    url = ours.recv()
    root = write_files(
        scratch / "hooks", {"hookbench.toml": f'[remotes.slow]\nkind = "rfs"\nendpoint = "{url}"\n'}
    )
    shutil.copytree(SAMPLES / "private-buckets-hook", root / "buckets")
    consent.grant(root, f"send your Huawei Cloud credentials to {url}")
    client = RfsClient(url, Credentials("sandbox", "sandbox", "sandbox"))
    pages = len(list(client.list_hooks()))
    round_trips = median_ms(lambda _: list(client.list_hooks()), ROUNDS)
    with patch.dict(os.environ, {**KEYS, "HUAWEICLOUD_SDK_SECURITY_TOKEN": ""}):
        appears, asked, idle, busy, loaded = asyncio.run(browse(root, requests))
    ours.send("stop")
    server.join()

    def slow_end(times):
        return statistics.quantiles(times, n=20)[-1]

    median = statistics.median
    yield Ratio("Requests to list 1,000 remote hooks, against pages", asked, pages, "requests", at_most=1)
    yield Ratio("The list appears, against its round trips alone", appears, round_trips, at_most=1.5)
    yield Ratio("A key while hooks and versions load, against idle", median(busy), median(idle), at_most=1.2)
    yield Ratio("The same, 95th percentile", slow_end(busy), slow_end(idle), at_most=2)
    yield Ratio("A key with 1,200 remote rows open, against idle", median(loaded), median(idle), at_most=1.2)
