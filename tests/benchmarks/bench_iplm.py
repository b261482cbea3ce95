"""A released hook, as the server runs it, against the least that a Python hook can be."""

import statistics
import subprocess
import time

from hookbench.workspace.hook import load_hook
from tests.benchmarks.harness import Ratio
from tests.iplm.hooks import SERVER_ENVIRONMENT, release
from tests.support import SAMPLES, write_files

BARE = """#!/usr/bin/env python3
import json, sys
if not json.load(sys.stdin)["ip"]["name"].islower():
    print("the name must be lower_snake_case")
    sys.exit(1)
"""


def run(scratch):
    policy = load_hook(SAMPLES / "ip-naming-hook")
    payload = policy.read_case("camel-case").data
    entry_point = release(scratch / "release", policy)
    bare = write_files(scratch, {"bare.py": BARE}) / "bare.py"

    def answer_ms(script):
        started = time.perf_counter()
        done = subprocess.run(
            [script, "iplv-create"], input=payload, capture_output=True, env=SERVER_ENVIRONMENT
        )
        assert (done.returncode, b"lower_snake_case" in done.stdout) == (1, True), done
        return (time.perf_counter() - started) * 1000

    # By turns, so that a busy spell slows both.
    pairs = [(answer_ms(entry_point), answer_ms(bare)) for _ in range(43)][3:]
    ours, baseline = map(statistics.median, zip(*pairs, strict=True))
    yield Ratio("A released Rego hook, against a bare Python script", ours, baseline, at_most=3)
