"""Two IPLM operations on one object, which stays locked for as long as its hook runs."""

from typing import Any, NamedTuple

from hookbench.authoring.evaluate import evaluate
from hookbench.diagnostics import errors_in
from hookbench.errors import FileError, HookbenchError
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.platforms.iplm.program import is_policy, settings_of
from hookbench.platforms.iplm.running import Run
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

ERROR = "ServerHookConcurrencyError"

Part = str | tuple[str, str]

_LABEL = len("second  ")


class Operation(NamedTuple):
    """Times are in milliseconds, from the moment that the first operation arrives."""

    arrives: float
    waits: float
    runs: float = 0
    verdict: Verdict | None = None
    """None if it gave up waiting, so that its hook never ran."""

    @property
    def ends(self) -> float:
        return self.arrives + self.waits + self.runs

    def to_json(self) -> dict[str, Any]:
        times = {f"{name}_ms": round(getattr(self, name)) for name in ("arrives", "waits", "runs")}
        return {**times, "verdict": self.verdict and self.verdict.value}


class Race(NamedTuple):
    first: Operation
    second: Operation
    lock_wait: int

    @property
    def collides(self) -> bool:
        return self.second.verdict is None

    def to_json(self) -> dict[str, Any]:
        operations = {"first": self.first.to_json(), "second": self.second.to_json()}
        return {"concurrency_error": self.collides, "lock_wait_ms": self.lock_wait, **operations}

    def describe(self, width: int) -> list[Part]:
        """A time line of at most `width` columns and what it means, as text and the tone to show it in."""
        scale = max(10, width - _LABEL - 1) / max(self.first.ends, self.second.ends, 1)
        parts: list[Part] = []
        for label, operation in (("first", self.first), ("second", self.second)):
            parts += [(label.ljust(_LABEL), "bold"), *_bar(operation, scale), "\n" + " " * _LABEL]
            parts += [*_story(operation), "\n"]
        return [*parts, "\n", *self._conclusion()]

    def _conclusion(self) -> list[Part]:
        held, wait = self.first.runs, _duration(self.lock_wait)
        if self.collides:
            advice = f"Make the hook faster, or raise the lock wait above {_duration(held)}."
            return [
                (f"The second operation fails with {ERROR}", "fail"),
                f" after the lock wait of {wait}. {advice}",
            ]
        if held > self.lock_wait:
            margin = f"One that came within {_duration(held - self.lock_wait)} of the first would not."
        else:
            most = int(self.lock_wait // max(held, 1)) + 1
            margin = f"At this speed, about {most:,} could arrive at once before one failed."
        return [("The second operation gets the lock", "pass"), f" within the wait of {wait}. {margin}"]


def race(hook: Hook, given: Input, context: Context, after: int = 0) -> Race:
    """The same operation twice, `after` milliseconds apart. The hook really runs; the lock is worked out."""
    if hook.kind != "iplm":
        raise HookbenchError(
            f"{hook.name} is of kind {hook.kind}", "Only IPLM locks an object while a hook runs."
        )
    if is_policy(hook):
        # So that starting the workbench's own engine is not counted as the hook's time.
        evaluate(hook, given, context)
    lock_wait = settings_of(hook).lock_wait_timeout
    first = _operation(evaluate(hook, given, context), 0, 0)
    waits = max(0, first.ends - after)
    if waits > lock_wait:
        return Race(first, Operation(after, lock_wait), lock_wait)
    return Race(first, _operation(evaluate(hook, given, context), after, waits), lock_wait)


def _operation(outcome: Outcome, arrives: float, waits: float) -> Operation:
    if outcome.unparsed or not isinstance(outcome.detail, Run):
        raise FileError.of(errors_in(outcome.diagnostics)[0])
    return Operation(arrives, waits, outcome.detail.milliseconds, outcome.verdict)


def _bar(operation: Operation, scale: float) -> list[Part]:
    start, locked, end = (
        round(at * scale) for at in (operation.arrives, operation.ends - operation.runs, operation.ends)
    )
    ending = ("█" * max(1, end - locked), "info") if operation.verdict else ("✗", "fail")
    return [" " * start, ("░" * (locked - start), "warning"), ending]


def _story(operation: Operation) -> list[Part]:
    steps = [f"arrives after {_duration(operation.arrives)}"] if operation.arrives else []
    steps += [f"waits {_duration(operation.waits)}"] if operation.waits else []
    if operation.verdict is None:
        return [(", ".join([*steps, "gives up: "]), "dim"), (ERROR, "fail")]
    steps.append(f"holds the lock for {_duration(operation.runs)}; verdict: ")
    return [(", ".join(steps), "dim"), (operation.verdict.value, operation.verdict.value)]


def _duration(milliseconds: float) -> str:
    return f"{round(milliseconds / 1000, 2):g} s" if milliseconds >= 1000 else f"{milliseconds:.0f} ms"
