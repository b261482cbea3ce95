"""The live verdict while cases, coverage, probe and impact run behind it."""

import time

from tests.benchmarks.bench_workbench import TAGGED, TO_POLICY_TAG, _go, _hook, _median_ms
from tests.benchmarks.harness import Ratio
from tests.benchmarks.plans import plan
from tests.support import write_files
from tests.terminal import Terminal

COVERAGE, PROBE, IMPACT, SOURCE, ENTER, RIGHT = "\x1bc", "\x1bo", "\x1bm", "\x1bs", "\r", "\x1b[C"


def run(scratch):
    def key_to_verdict(name, cases, *keys, busy=""):
        hook = _hook(scratch / name, TAGGED, plan(10))
        write_files(hook, {f"cases/real-{seed}.json": plan(10, seed) for seed in range(cases)})
        with Terminal(hook) as terminal:
            terminal.sees("<PI>")
            time.sleep(3)
            _go(terminal, TO_POLICY_TAG, *keys)
            terminal.sees(busy or "package")
            _go(terminal, SOURCE)
            # Longer than the pause after which the work starts, so that each key comes in the middle of it.
            return _median_ms(terminal, lambda _: terminal.send("x"), lambda n: f"<P{'X' * n}I>", pause=1.2)

    inputs = write_files(scratch / "inputs", {"plan.json": plan(200)})
    for number in range(10_000):
        (inputs / f"{number}.json").hardlink_to(inputs / "plan.json")
    baseline = key_to_verdict("quiet", 0)
    probing = key_to_verdict("probing", 100, COVERAGE, PROBE, busy="Probing")
    compare = IMPACT, "Another", ENTER, str(scratch / "quiet"), ENTER, RIGHT, ENTER, str(inputs), ENTER
    comparing = key_to_verdict("comparing", 0, *compare, busy="Comparing")
    name = "A key to the verdict {}, against an idle workbench"
    yield Ratio(name.format("while 100 cases, coverage and probe run"), probing, baseline, at_most=1.5)
    yield Ratio(name.format("while impact runs"), comparing, baseline, at_most=1.5)
