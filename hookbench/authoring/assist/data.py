"""What a reference stands for in the hook's cases."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from hookbench.authoring.assist.cursor import NAME, REFERENCE, Cursor, Steps, steps_of
from hookbench.errors import FileError
from hookbench.limits import EDITABLE_BYTES, MB
from hookbench.platforms import platform_for
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.inputs import Input

_MOST_VALUES = 2_000
_MOST_CASES = 30
_MOST_HOPS = 8
# Each pattern has the variable, then what it is bound to; whether that is iterated comes after it.
_BINDINGS = (
    (rf"\b(?:some|every) +(?:{NAME} *, *)?(?P<name>{NAME}) +in +(?P<to>{REFERENCE})", True),
    (rf"<#list +\(?(?P<to>{REFERENCE})\)?(?:![^ ]*)? +as +(?P<name>{NAME})", True),
    (rf"\b(?P<name>{NAME}) *:?= *\(?(?P<to>{REFERENCE})(?![\w(])", False),
)


def bindings(lines: Sequence[str]) -> Iterator[tuple[str, Steps, int]]:
    """Each variable, what it stands for, and the index of its line; the nearest to the end first."""
    for index in reversed(range(len(lines))):
        for pattern, iterates in _BINDINGS:
            for match in re.finditer(pattern, lines[index][:500]):
                yield match["name"], steps_of(match["to"]) + (None,) * iterates, index


def scope(cursor: Cursor) -> tuple[int, list[str]]:
    """The lines whose variables the cursor can see, and the index of the first."""
    lines = [*cursor.lines[: cursor.line - 1], cursor.before]
    starts = (index for index in reversed(range(len(lines))) if lines[index][:1].isalpha())
    first = 0 if cursor.is_template else next(starts, 0)
    return first, lines[first:]


def from_root(cursor: Cursor, steps: Steps) -> Steps:
    """With a leading variable or rule replaced by the part of the input that it holds."""
    lines = scope(cursor)[1]
    for _ in range(_MOST_HOPS):
        if not steps or steps[0] == "input":
            break
        bound = next(((to, index) for name, to, index in bindings(lines) if name == steps[0]), None)
        if bound:
            steps, lines = bound[0] + steps[1:], lines[: bound[1]]
        elif rule := _collected_by(cursor, steps):
            steps, lines = rule
        else:
            break
    return steps


def _collected_by(cursor: Cursor, steps: Steps) -> tuple[Steps, list[str]] | None:
    """Through a rule like `buckets contains item if { ... }` or `changes := input.changes`."""
    name = re.escape(steps[0] or "")
    for text in cursor.hook.sources.values():
        if steps[1:2] == (None,) and (
            rule := re.search(rf"^{name} contains ({NAME}) if \{{(.*?)^\}}", text, re.M | re.S)
        ):
            return (rule[1], *steps[2:]), rule[2].split("\n")
        if rule := re.search(rf"^{name} := ({REFERENCE})$", text, re.M):
            return steps_of(rule[1]) + steps[1:], []
    return None


def values_at(hook: Hook, given: Input | None, steps: Steps) -> list[Any]:
    """Over all cases, `given` first. Rego's references start with `input`; a template's with a model key."""
    if hook.kind != "vcd" and steps[:1] != ("input",):
        return []
    values = list(_roots(hook, given))
    for step in steps:
        values = list(islice((child for value in values for child in _children(value, step)), _MOST_VALUES))
    return values


def _children(value: Any, step: str | None) -> Iterable[Any]:
    if isinstance(value, dict):
        return value.values() if step is None else [value[step]] if step in value else ()
    return value if isinstance(value, list) and step is None else ()


def _roots(hook: Hook, given: Input | None) -> Iterator[Any]:
    for one in _inputs(hook, given):
        with suppress(FileError):
            if hook.kind == "vcd":
                from hookbench.platforms.vcd.model import data_model

                yield data_model(hook, one)
            else:
                yield {"input": platform_for(hook.kind).rego_input(hook, one).value}


def _inputs(hook: Hook, given: Input | None) -> Iterator[Input]:
    if given and len(given.data) <= EDITABLE_BYTES:
        yield given
    for case in hook.cases[:_MOST_CASES]:
        path = hook.folder / case_file(case)
        with suppress(OSError, FileError):
            if (status := path.stat()).st_size <= MB and not (given and given.name == case_file(case)):
                yield _read(path, status.st_mtime_ns, hook.expectation(case).action)


@lru_cache(_MOST_CASES)
def _read(path: Path, modified: int, action: str | None) -> Input:
    return Input.read(path, action=action)
