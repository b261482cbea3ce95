"""What every benchmark shares. Each `bench_*.py` defines `run(scratch)`, which yields `Ratio`s."""

import statistics
import subprocess
import time
from typing import NamedTuple


class Ratio(NamedTuple):
    """One comparison from one run. Give `at_least` (baseline / ours) or `at_most` (ours / baseline)."""

    name: str
    ours: float
    baseline: float
    unit: str = "ms"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def value(self):
        return self.baseline / self.ours if self.at_least else self.ours / self.baseline

    @property
    def met(self):
        return self.value >= self.at_least if self.at_least else self.value <= self.at_most

    def __str__(self):
        target = f"at least {self.at_least:g}x faster" if self.at_least else f"within {self.at_most:g}x"
        figures = f"{self.ours:,.1f} {self.unit} | {self.baseline:,.1f} {self.unit} | {self.value:.2f}x"
        return f"| {self.name} | {figures} | {target} | {'met' if self.met else 'MISSED'} |"


def median_ms(action, runs=15, warm_up=2):
    """`action` gets the run's number, so that it can make each run a different edit."""
    times = []
    for number in range(warm_up + runs):
        started = time.perf_counter()
        action(number)
        times.append((time.perf_counter() - started) * 1000)
    return statistics.median(times[warm_up:])


def process_ms(command, runs=15, codes=(0,), warm_up=2, **options):
    def once(_):
        done = subprocess.run([str(part) for part in command], capture_output=True, check=False, **options)
        assert done.returncode in codes, done.stderr or done.stdout

    return median_ms(once, runs, warm_up)


def interleaved_ms(*commands, runs, codes=(0,)):
    """The median for each command. They take turns, so that a slow moment hits all alike."""
    times = [
        [process_ms(command, runs=1, codes=codes, warm_up=number == 0) for command in commands]
        for number in range(runs)
    ]
    return [statistics.median(column) for column in zip(*times, strict=True)]
