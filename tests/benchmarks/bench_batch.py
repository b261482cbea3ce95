"""Many inputs, as a whole process: against conftest, and as their number grows."""

import json
import os
import shutil
import subprocess
import time
from contextlib import suppress

import psutil

from tests.benchmarks.harness import Ratio, interleaved_ms
from tests.benchmarks.plans import plan
from tests.benchmarks.tools import go_tool
from tests.support import HOOKBENCH, SAMPLES

CONFTEST = "github.com/open-policy-agent/conftest@v0.69.0"
INPUTS = 1_000
RESOURCES = 10
FAILING_EVERY = 10


def run(scratch):
    old, few, many = (
        shutil.copytree(
            SAMPLES / "private-buckets-hook",
            scratch / name,
            ignore=shutil.ignore_patterns("cases", "*_test.rego"),
        )
        for name in ("old", "few", "many")
    )
    _add_cases(few, INPUTS)
    _add_cases(many, 10 * INPUTS)
    commands = {
        "eval --inputs": lambda hook: [*HOOKBENCH, "eval", hook, "--inputs", hook / "cases"],
        "impact": lambda hook: [*HOOKBENCH, "impact", hook, "--against", old, "--inputs", hook / "cases"],
        "test": lambda hook: [*HOOKBENCH, "test", hook],
    }
    # Without the baseline there is still something to measure, and CI should not spend minutes building it.
    if not os.environ.get("CI"):
        yield _against_conftest(old, few / "cases")
    for name, command in commands.items():
        (ms, mb), (tenfold_ms, tenfold_mb) = (_cost(command(hook)) for hook in (few, many))
        yield Ratio(f"`{name}`: time for 10,000 inputs, against 1,000", tenfold_ms, ms, at_most=12)
        yield Ratio(f"`{name}`: memory for 10,000 inputs, against 1,000", tenfold_mb, mb, "MB", at_most=2)


def _add_cases(hook, number):
    (hook / "cases").mkdir()
    manifest = (hook / "hook.toml").read_text().partition("[cases.")[0]
    for seed in range(number):
        text, fails = plan(RESOURCES, seed), seed % FAILING_EVERY == 0
        (hook / "cases" / f"{seed:05}.json").write_text(
            text.replace('"private"', '"public-read"', int(fails))
        )
        manifest += f'[cases.{seed:05}]\nexpect = "{"fail" if fails else "pass"}"\n'
    (hook / "hook.toml").write_text(manifest)


def _against_conftest(hook, inputs):
    ours = [*HOOKBENCH, "eval", hook, "--inputs", inputs]
    theirs = [
        go_tool(CONFTEST),
        "test",
        "--policy",
        hook / "policy.rego",
        "--namespace",
        "policy",
        inputs,
    ]
    our_results = json.loads(subprocess.run([*ours, "--json"], capture_output=True).stdout)["results"]
    their_results = json.loads(subprocess.run([*theirs, "--output", "json"], capture_output=True).stdout)
    failing = {result["input"] for result in our_results if result["verdict"] == "fail"}
    assert failing == {result["filename"] for result in their_results if result.get("failures")}
    assert len(failing) == INPUTS // FAILING_EVERY
    return Ratio(
        f"1,000 plans of {RESOURCES} resources, against `conftest test`",
        *interleaved_ms(ours, theirs, runs=11, codes=(1,)),
        at_least=2,
    )


def _cost(command):
    """Milliseconds, and the peak of the memory of all its processes in MB."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    children = []
    while process.poll() is None:
        with suppress(psutil.Error):
            children = children or process.children()
            peak = max(peak, sum(one.memory_info().rss for one in (process, *children)))
        time.sleep(0.01)
    assert process.returncode in (0, 1), command
    return (time.perf_counter() - started) * 1000, peak / 1e6
