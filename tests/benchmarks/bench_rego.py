"""An edit to its verdict through the core, beside `opa eval`; start-up; and growth with the input."""

import itertools
import os
import shutil
import statistics
import sys

import psutil

from hookbench.authoring.evaluate import evaluate
from hookbench.engines import Engines
from hookbench.platforms.base import Context
from hookbench.workspace.hook import load_hook
from hookbench.workspace.inputs import Input
from tests.benchmarks.harness import Ratio, interleaved_ms, median_ms, process_ms
from tests.benchmarks.plans import plan, plan_of
from tests.benchmarks.tools import opa_eval
from tests.support import SAMPLES


def run(scratch):
    hook = load_hook(shutil.copytree(SAMPLES / "private-buckets-hook", scratch / "hook"))
    policy = hook.sources["policy.rego"]
    for size, text in (("small input", plan(3)), ("3 MB plan", plan_of(3))):
        file = scratch / "plan.json"
        file.write_text(text)
        theirs = opa_eval(hook.path / "policy.rego", file)
        given = Input.read(file)
        with Engines() as engines:

            def verdict(hook, given, engines=engines):
                assert evaluate(hook, given, Context(engines)).verdict == "pass"

            def edit_policy(number, given=given):
                verdict(
                    hook.with_texts({"policy.rego": policy.replace("is public", f"is public {number}")}),
                    given,
                )

            def edit_input(number, text=text):
                verdict(hook, Input.from_text("plan", text.replace('"r1500"', f'"r1500-{number}"')))

            yield Ratio(
                f"Policy edit to verdict, {size}, against `opa eval`",
                *_by_turns(edit_policy, theirs),
                at_least=5,
            )
            if size == "3 MB plan":
                yield Ratio(
                    "Edit of the 3 MB plan to verdict, against `opa eval`",
                    *_by_turns(edit_input, theirs),
                    at_least=1.5,
                )
    yield _start_up(scratch, hook)
    yield from _growth(scratch, hook)


def _by_turns(edit, command, rounds=7):
    """The medians for edits and for the command. They take turns, so that a slow spell hits both."""
    edits = itertools.count()
    pairs = [
        (median_ms(lambda _: edit(next(edits)), runs=5, warm_up=1), process_ms(command, runs=3, warm_up=0))
        for _ in range(rounds)
    ]
    return map(statistics.median, zip(*pairs, strict=True))


def _start_up(scratch, hook):
    script = scratch / "bare.py"
    script.write_text("import click\n")
    installed = os.path.join(os.path.dirname(sys.executable), "hookbench")
    ours = [installed, "eval", hook.path, "--input", hook.path / "cases/private-bucket.json"]
    times = interleaved_ms(ours, [sys.executable, script], runs=41)
    return Ratio("`hookbench eval`, whole process, against a script that imports click", *times, at_most=1.5)


def _growth(scratch, hook):
    costs = []
    for megabytes in (5, 50):
        file = scratch / "large.json"
        file.write_text(plan_of(megabytes))
        time = process_ms([sys.executable, "-m", "hookbench", "eval", hook.path, "--input", file], runs=3)
        with Engines() as engines:
            evaluate(hook, Input.read(file), Context(engines))
            costs.append((time, psutil.Process(engines.rego.pid).memory_info().rss / 1e6))
    (small_time, small_memory), (time, memory) = costs
    yield Ratio("`eval` of a 50 MB plan against a 5 MB plan: time", time, small_time, at_most=12)
    yield Ratio("The same: the engine's memory", memory, small_memory, "MB", at_most=12)
