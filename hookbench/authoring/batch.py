"""Running one hook on many inputs: on all cores, in order, holding only a few inputs at a time."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Event
from typing import NamedTuple, TypeVar

from hookbench.authoring.evaluate import evaluate
from hookbench.diagnostics import Diagnostic, ordered
from hookbench.engines.supervisor import EngineError
from hookbench.errors import Cancelled, FileError, HookbenchError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context, Outcome
from hookbench.text import count, one_line
from hookbench.workspace.hook import CASES, Hook, case_file
from hookbench.workspace.inputs import Input

T = TypeVar("T")
R = TypeVar("R")

INPUT_FILES = 1_000_000

_AHEAD_PER_WORKER = 8
_TICK_SECONDS = 0.05
_NAMED = 3
_BATCH_INPUTS = 50
_BATCH_BYTES = 1_000_000

Progress = Callable[[int, int], object]
"""Told how many are done, and of how many. Called on the thread that does the work."""


class Sample(NamedTuple):
    """An input that is read only when its turn comes."""

    name: str
    read: Callable[[], Input]

    def held(self) -> tuple["Sample", Input | None]:
        """The sample read now, so that several runs see the same bytes; and its input, if it has one."""
        try:
            given = self.read()
        except FileError:
            return self, None
        return Sample(self.name, lambda: given), given

    def run(self, hook: Hook, context: Context) -> Outcome:
        try:
            return evaluate(hook, self.read(), context)
        except FileError as error:
            # A list of results shows no diagnostics, so the way out goes with the message.
            outcome = Outcome.broken([error.diagnostic], unparsed=True)
            return outcome._replace(message=f"{outcome.message}. {error.hint}")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(
    work: Callable[[T, Context], R], items: Iterable[T], context: Context, workers: int | None = None
) -> Generator[R, None, None]:
    """The result for each item. Stopping early, or Ctrl-C, cancels the work that is under way."""
    workers = workers or cores()
    stop = Event()
    inner = context._replace(cancel=stop)
    pending: deque[Future[R]] = deque()

    def oldest() -> R:
        future = pending.popleft()
        while not (context.cancel and context.cancel.is_set()):
            try:
                future.exception(_TICK_SECONDS)
            except TimeoutError:
                continue
            return future.result()
        raise Cancelled

    pool = ThreadPoolExecutor(workers, "batch")
    try:
        for item in items:
            pending.append(pool.submit(work, item, inner))
            if len(pending) >= workers * _AHEAD_PER_WORKER:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


class Batch:
    """A few inputs in memory. The Rego engine answers many in one request far sooner than one by one."""

    def __init__(self) -> None:
        self.samples: list[Sample] = []
        self._inputs: list[Input | None] = []
        self.size = 0

    def add(self, sample: Sample) -> None:
        held, given = sample.held()
        self.samples.append(held)
        self._inputs.append(given)
        self.size += len(given.data) if given else 0

    def run(self, hook: Hook, context: Context) -> list[Outcome]:
        waiting = [(at, given) for at, given in enumerate(self._inputs) if given and not hook.problems]
        quick: dict[int, Outcome | None] = {}
        # After a runaway, the rest go one by one, so that it takes no other input's verdict with it.
        with suppress(EngineError):
            while len(waiting) > 1 and (
                outcomes := platform_for(hook.kind).evaluate_each(
                    hook, [given for _, given in waiting], context
                )
            ):
                quick.update(zip((at for at, _ in waiting), outcomes, strict=False))
                del waiting[: len(outcomes)]
        return [
            found._replace(diagnostics=tuple(ordered(found.diagnostics)))
            if (found := quick.get(at))
            else sample.run(hook, context)
            for at, sample in enumerate(self.samples)
        ]


def in_batches(
    work: Callable[[Batch, Context], Iterable[R]],
    hook: Hook,
    samples: Sequence[Sample],
    context: Context,
    workers: int | None = None,
) -> Iterator[R]:
    """As `in_order`, for work on a few samples at a time."""
    length = max(1, min(_BATCH_INPUTS, len(samples) // (4 * cores()))) if hook.kind == "rfs" else 1
    # One more than there are cores, so that the engine has work while a batch is read or taken apart.
    workers = workers or cores() + (length > 1)

    def run(start: int, context: Context) -> list[R]:
        results: list[R] = []
        batch = Batch()
        for sample in samples[start : start + length]:
            batch.add(sample)
            if batch.size >= _BATCH_BYTES:
                results += work(batch, context)
                batch = Batch()
        return [*results, *work(batch, context)] if batch.samples else results

    for results in in_order(run, range(0, len(samples), length), context, workers):
        yield from results


def case_samples(hook: Hook, unsaved: Mapping[str, str] | None = None) -> list[Sample]:
    """The hook's cases by name. `unsaved` holds the text of those that differ from their files."""
    unsaved = unsaved or {}
    return [
        Sample(case, partial(Input.from_text, case_file(case), unsaved[case], hook.expectation(case).action))
        if case in unsaved
        else Sample(case, partial(hook.read_case, case))
        for case in sorted({*hook.cases, *unsaved})
    ]


class InputFolder(NamedTuple):
    samples: list[Sample]
    skipped: list[str]
    """Files that are not named *.json."""

    @property
    def note(self) -> str:
        if not self.skipped:
            return ""
        return f"{count(len(self.skipped), 'file')} left out, not being *.json: {first_few(self.skipped)}"


def read_folder(hook: Hook, folder: Path, action: str | None = None) -> InputFolder:
    """Every *.json file at any depth, but for hidden ones. The hook's own cases keep their actions."""
    if not folder.is_dir():
        raise HookbenchError(f"{folder}: not a folder", "--inputs takes a folder of *.json files.")
    own = Path(os.path.abspath(folder)) == hook.folder / CASES
    found = InputFolder([], [])
    for parent, children, names in os.walk(folder, onerror=_unlistable):
        children[:] = sorted(name for name in children if name[0] != ".")
        for name in sorted(name for name in names if name[0] != "."):
            path = os.path.join(parent, name)
            if name.lower().endswith(".json"):
                its_action = action or (hook.expectation(name[:-5]).action if own else None)
                found.samples.append(Sample(path, partial(_read_file, path, its_action)))
            else:
                found.skipped.append(path)
        if len(found.samples) + len(found.skipped) > INPUT_FILES:
            cause = f"{folder}: more than the limit of {INPUT_FILES:,} files"
            raise HookbenchError(cause, "Name one of the folders in it.")
    if not found.samples:
        hint = "Inputs are JSON; `terraform show -json PLAN > plan.json` makes one from a plan."
        raise HookbenchError(f"{folder}: no *.json files", hint)
    return found


def _read_file(path: str, action: str | None) -> Input:
    # Opening a named pipe would wait for ever.
    if not os.path.isfile(path) and os.path.exists(path):
        raise FileError(path, "file-unreadable", "not a regular file", "Move it out of the folder.")
    return Input.read(path, path, action)


def _unlistable(error: OSError) -> None:
    raise HookbenchError(f"{error.filename}: cannot be listed: {error.strerror}", "Check its permissions.")


def first_few(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return one_line(", ".join(names[:_NAMED]), 600) + more


def require_runnable(hook: Hook, context: Context) -> None:
    for problem in obstacles(hook, context):
        raise FileError.of(problem._replace(file=str(hook.folder / problem.file)))


def obstacles(hook: Hook, context: Context) -> list[Diagnostic]:
    """What keeps the hook from being run on any input."""
    if hook.problems or hook.kind != "iplm":
        return hook.problems
    from hookbench.platforms.iplm import trust

    return [] if trust.may_run(hook, context) else [trust.untrusted(hook, "the script was not run", "error")]
