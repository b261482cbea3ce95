"""The fields of an input that a hook reads."""

import json
from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from hookbench.authoring.probe.documents import ABSENT, Steps
from hookbench.authoring.probe.source import Source
from hookbench.workspace.json_places import Step

Pattern = tuple[str | None, ...]
"""A path with None for each step that the hook reaches by going through a collection."""

_ALIKE = 10


class Field(NamedTuple):
    path: Steps
    pattern: Pattern
    value: Any
    """`ABSENT` for one that the hook looks for and the input lacks."""

    @property
    def is_entry(self) -> bool:
        return self.pattern[-1] is None

    @property
    def keys(self) -> list[str]:
        return [key for key in self.pattern if key is not None]

    @property
    def label(self) -> str:
        return "".join(map(_written, self.pattern)).removeprefix(".")


def _written(key: str | None) -> str:
    if key is None:
        return "[_]"
    return f".{key}" if key.isidentifier() else f"[{json.dumps(key, ensure_ascii=False)}]"


def fields_of(document: Any, source: Source, reads: Collection[Steps] = ()) -> list[Field]:
    """Those that the source names, or that a run is known to have read, each before those inside it.

    Of a collection's entries, only the first few of each `type` are taken.
    """
    read_in: dict[Steps, dict[Step, None]] = {}
    for read in reads:
        for depth, step in enumerate(read):
            read_in.setdefault(read[:depth], {})[step] = None

    def walk(value: Any, path: Steps, pattern: Pattern) -> Iterator[Field]:
        taken: Counter[str] = Counter()
        for step, key, inner in _children(value, source, read_in.get(path, {})):
            field = Field((*path, step), (*pattern, key), inner)
            if field.is_entry:
                taken[type_of(inner)] += 1
                if taken[type_of(inner)] > _ALIKE:
                    continue
            yield field
            yield from walk(inner, field.path, field.pattern)

    return list(walk(document, (), ()))


def type_of(entry: Any) -> str:
    """What sets an entry apart from those of other sorts, such as a resource's type."""
    return str(entry.get("type", entry.get("kind", ""))) if isinstance(entry, dict) else ""


def _children(value: Any, source: Source, read: Collection[Step]) -> list[tuple[Step, str | None, Any]]:
    if isinstance(value, list):
        return [(index, None, item) for index, item in enumerate(value)]
    if not isinstance(value, dict):
        return []
    named = {key for key in value if source.names(key)}
    lacking = [key for key in read if isinstance(key, str) and key not in value]
    children: list[tuple[Step, str | None, Any]] = [
        (key, key if key in named else None, inner)
        for key, inner in value.items()
        if key in named or key in read or not (named or lacking)
    ]
    return [*children, *((key, key, ABSENT) for key in lacking)]
