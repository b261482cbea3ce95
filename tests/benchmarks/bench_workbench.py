"""The workbench as a real process on a pseudo-terminal: from a key going in to the text coming out."""

import json
import shutil
import statistics
import sys
import time

import psutil

from hookbench.workspace.saving import save_text
from tests.benchmarks.harness import Ratio, process_ms
from tests.benchmarks.plans import plan, plan_of
from tests.benchmarks.tools import opa_eval
from tests.rego_support import ENDLESS, MANIFEST
from tests.support import SAMPLES, write_files
from tests.terminal import Terminal

BARE_APP = """
from textual.app import App
from textual.widgets import TextArea

class Bare(App):
    def compose(self):
        yield TextArea("package policy")

Bare().run()
"""
BUCKETS = (SAMPLES / "private-buckets-hook/policy.rego").read_text()
# The message shows the last line's tag and the input's, in capitals, so it cannot be taken for either editor.
TAGGED = BUCKETS + '\ndeny contains upper(concat("", ["<", tag, input.tag, ">"]))\n\ntag := "p"'
TO_POLICY_TAG = "\x1b[1;5F\x1b[D"
TO_INPUT_TAG = "\x1bi", "\x1b[B\x1b[F\x1b[D\x1b[D"
KEYS = 15


def run(scratch):
    samples = shutil.copytree(SAMPLES, scratch / "samples")
    (scratch / "bare.py").write_text(BARE_APP)
    first, bare = _first_frames([(samples,), (scratch / "bare.py", [sys.executable])])
    yield Ratio("First frame, against a bare Textual app with one TextArea", first, bare, at_most=2)
    yield from _memory(samples)
    yield _many_hooks(scratch)
    yield from _to_verdict(scratch)
    yield from _typing(scratch)


def _first_frames(starts, shows="package"):
    def once(path, command=None):
        with Terminal(path, **({"command": command} if command else {})) as terminal:
            return (terminal.sees(shows) - terminal.started) * 1000

    times = [[once(*start) for start in starts] for _ in range(10)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def _memory(samples):
    def total():
        everyone = [psutil.Process(terminal.process.pid), *terminal.children]
        return sum(process.memory_info().rss for process in everyone) / 1e6

    with Terminal(samples) as terminal:
        terminal.sees("FAIL")
        yield Ratio(
            "Memory of all processes on the samples, at the first verdict", total(), 150, "MB", at_most=1
        )
        time.sleep(3)
        for key in "# a few keys ":
            terminal.send(key)
            time.sleep(0.4)
        yield Ratio(
            "The same after typing, with Regal loaded, which may add 50 MB", total(), 200, "MB", at_most=1
        )
        _save_and_quit(terminal)


def _save_and_quit(terminal):
    terminal.send("\x13\x11")
    terminal.process.wait(30)


def _many_hooks(scratch):
    for number in range(1000):
        for size in (1000, 10)[: 1 + (number < 10)]:
            shutil.copytree(SAMPLES / "private-buckets-hook", scratch / f"of-{size}" / f"hook-{number:04}")
    times = _first_frames([(scratch / "of-1000",), (scratch / "of-10",)], shows="FAIL")
    return Ratio("Start to first verdict with 1,000 hooks, against 10", *times, at_most=1.5)


def _hook(folder, policy, plan_text):
    tagged = plan_text.replace("{\n", '{\n  "tag": "i",\n', 1)
    assert json.loads(tagged)["tag"] == "i"
    return write_files(folder, {"hook.toml": MANIFEST, "policy.rego": policy, "cases/plan.json": tagged})


def _median_ms(terminal, act, shows, pause):
    """`act(n)` makes the nth change and returns when; `shows(n)` is the text that it brings."""
    times = []
    for number in range(1, KEYS + 1):
        time.sleep(pause)
        terminal.forget()
        sent = act(number)
        times.append((terminal.sees(shows(number)) - sent) * 1000)
    return statistics.median(times)


def _go(terminal, *keys):
    for key in keys:
        time.sleep(0.5)
        terminal.send(key)


def _to_verdict(scratch):
    hook = _hook(scratch / "large", TAGGED, plan_of(3))
    baseline = process_ms(opa_eval(hook / "policy.rego", hook / "cases/plan.json"))
    plan_text = (hook / "cases/plan.json").read_text()

    def save(file, text):
        save_text(hook / file, text)
        return time.perf_counter()

    def key(_):
        return terminal.send("x")

    last = f"P{KEYS}"
    steps = {
        "A save of the policy": (
            (),
            lambda n: save("policy.rego", TAGGED.replace('"p"', f'"p{n}"')),
            lambda n: f"<P{n}I>",
        ),
        "A save of the plan": (
            (),
            lambda n: save("cases/plan.json", plan_text.replace('"i"', f'"i{n}"', 1)),
            lambda n: f"<{last}I{n}>",
        ),
        "A key in the policy": ((TO_POLICY_TAG,), key, lambda n: f"<{last}{'X' * n}I"),
        "A key in the plan": (TO_INPUT_TAG, key, lambda n: f"I{KEYS}{'X' * n}>"),
    }
    with Terminal(hook) as terminal:
        terminal.sees("<PI>")
        time.sleep(3)
        for name, (keys, act, shows) in steps.items():
            _go(terminal, *keys)
            ours = _median_ms(terminal, act, shows, pause=0.9)
            yield Ratio(
                f"{name} to the verdict on screen, 3 MB plan, against `opa eval`", ours, baseline, at_least=1
            )
        _save_and_quit(terminal)


def _typing(scratch):
    filler = "".join(f'deny contains "no {n}" if {{\n\tinput.tag == "{n}"\n}}\n\n' for n in range(292))
    long_policy = TAGGED.replace("# Fail closed", filler + "# Fail closed")
    endless = TAGGED.replace("# Fail closed", f'deny contains "slow" if {ENDLESS} > 0\n\n# Fail closed')
    long_input = plan(525)
    assert long_policy.count("\n") >= 1_200
    assert long_input.count("\n") >= 20_000

    def typing(name, policy, text, keys, tag):
        with Terminal(_hook(scratch / name, policy, text)) as terminal:
            terminal.sees("package")
            time.sleep(3)
            _go(terminal, *keys)
            ours = _median_ms(
                terminal, lambda _: terminal.send("x"), lambda n: f'"{tag}{"x" * n}"', pause=0.12
            )
            _save_and_quit(terminal)
        return ours

    baseline = typing("policy", long_policy, plan(3), [TO_POLICY_TAG], "p")
    name = "A key in a 20,000-line input, against a 1,200-line policy"
    yield Ratio(name, typing("input", TAGGED, long_input, TO_INPUT_TAG, "i"), baseline, at_most=1.5)
    ours = typing("busy", endless, long_input, TO_INPUT_TAG, "i")
    yield Ratio("The same while an evaluation runs", ours, baseline, at_most=1.5)
