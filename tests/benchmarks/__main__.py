"""Run every benchmark, or those named: python -m tests.benchmarks [NAME...]"""

import compileall
import gc
import importlib
import os
import sys
import tempfile
from pathlib import Path

from hookbench.__main__ import COLLECT_AFTER

known = sorted(file.stem.removeprefix("bench_") for file in Path(__file__).parent.glob("bench_*.py"))
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"No benchmark {', '.join(unknown)}. There are: {', '.join(known)}.")

# As an install does, so that no start-up is timed with the compiler in it.
compileall.compile_dir(Path(__file__).parents[2] / "hookbench", quiet=1)
missed = 0
gc.set_threshold(COLLECT_AFTER)
print("| Measure | hookbench | Baseline | Ratio | Target | Result |\n|---|---|---|---|---|---|", flush=True)
for name in sys.argv[1:] or known:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["HOOKBENCH_HOME"] = str(Path(scratch, ".home"))
        for ratio in importlib.import_module(f"tests.benchmarks.bench_{name}").run(Path(scratch)):
            print(ratio, flush=True)
            missed += not ratio.met
sys.exit(1 if missed else 0)
