"""What could be typed next."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.authoring.assist.cursor import NAME, Cursor, Steps
from hookbench.authoring.assist.data import bindings, from_root, scope, values_at
from hookbench.engines import Engines
from hookbench.text import count, one_line
from hookbench.workspace.inputs import Input

_MOST = 200
_KEYWORDS = (
    "contains",
    "default",
    "else",
    "every",
    "false",
    "import",
    "input",
    "null",
    "package",
    "some",
    "true",
)
TEMPLATE_BUILT_INS = {
    "json_string": "Escapes a string for use between quotes in JSON.",
    "c": "Prints a number or a boolean for a computer: 16384, not 16,384.",
    "has_content": "Whether the value is there and not empty.",
    "size": "The number of items in a list or a map.",
    "keys": "The keys of a map.",
    "join": 'Joins a list into a string: ?join(", ")',
    "then": 'Chooses by a boolean: ?then("yes", "no")',
    "lower_case": "The string in lower case.",
    "upper_case": "The string in upper case.",
    "trim": "The string without white space around it.",
    "replace": 'Replaces each occurrence: ?replace("a", "b")',
    "is_string": "Whether the value is a string.",
    "is_number": "Whether the value is a number.",
}


class Completion(NamedTuple):
    label: str
    kind: str
    """"key", "variable", "rule", "built-in" or "keyword"."""
    detail: str
    text: str
    """What to put in place of the `replaces` characters before the cursor."""
    replaces: int
    description: str = ""


def completions(cursor: Cursor, given: Input | None, engines: Engines) -> list[Completion]:
    if cursor.is_template and (asked := re.search(r"\?(\w*)$", cursor.before)):
        return [
            Completion(name, "built-in", "", name, len(asked[1]), description)
            for name, description in TEMPLATE_BUILT_INS.items()
            if name.startswith(asked[1])
        ]
    if (typed := cursor.typed) is None:
        return []
    steps, start = typed
    found = [*_keys(cursor, given, steps, start)]
    if not steps:
        found += [
            Completion(name, kind, "", name, len(start))
            for name, kind in _names(cursor)
            if name.startswith(start)
        ]
    if not cursor.is_template and None not in steps:
        written = ".".join((*map(str, steps), start))
        found += [
            Completion(
                name, "built-in", one.signature.removeprefix(name), name, len(written), one.description
            )
            for name, one in sorted(engines.rego.builtins().items())
            if name.startswith(written)
        ]
    return list({one.label: one for one in found}.values())[:_MOST]


def describe(value: Any) -> str:
    if isinstance(value, dict | list):
        return (
            f"{{{count(len(value), 'key')}}}" if isinstance(value, dict) else f"[{count(len(value), 'item')}]"
        )
    return one_line(exactjson.dumps(value[:100] if isinstance(value, str) else value), 60)


def _keys(cursor: Cursor, given: Input | None, steps: Steps, start: str) -> Iterator[Completion]:
    examples: dict[str, Any] = {}
    for value in values_at(cursor.hook, given, from_root(cursor, steps)):
        for key in value if isinstance(value, dict) else ():
            if key.startswith(start) and examples.get(key) is None:
                examples[key] = value[key]
    for key, example in examples.items():
        if key.isascii() and key.isidentifier():
            yield Completion(key, "key", describe(example), key, len(start))
        elif steps:
            # The brackets take the place of the dot.
            yield Completion(
                key, "key", describe(example), f"[{json.dumps(key, ensure_ascii=False)}]", len(start) + 1
            )


def _names(cursor: Cursor) -> Iterator[tuple[str, str]]:
    lines = scope(cursor)[1]
    yield from ((name, "variable") for name, _, _ in bindings(lines))
    if cursor.is_template:
        yield from ((name, "variable") for name in re.findall(rf"<#assign +({NAME}) *=", "\n".join(lines)))
        return
    yield from ((name, "variable") for name in re.findall(rf"\s({NAME}) :=", "\n".join(lines[1:])))
    package = re.compile(r"^package +(\S+)", re.M)
    ours = package.findall(cursor.hook.sources[cursor.file])
    head = rf"^(?:default +)?({NAME})(?=[(\[.]| +(?::?=|if\b|contains\b|\{{))"
    for text in cursor.hook.sources.values():
        if package.findall(text) == ours:
            yield from ((name, "rule") for name in re.findall(head, text, re.M))
    yield from ((word, "keyword") for word in _KEYWORDS)
