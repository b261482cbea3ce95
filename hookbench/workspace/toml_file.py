"""TOML settings files: parsing with places, checking keys, and edits that keep comments."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from hookbench.diagnostics import Diagnostic, Severity, position
from hookbench.errors import FileError
from hookbench.text import closest, one_line

Keys = tuple[str, ...]
Expected = type | tuple[type, ...] | frozenset[str]
"""What a value must be: of a type, or one of some words."""

_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}
_KEY = r"""[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""


class TomlFile:
    def __init__(self, name: str, text: str) -> None:
        """Raises `FileError` if the text is not TOML."""
        self.name = name
        self.text = text
        try:
            self.data = tomllib.loads(text)
        except RecursionError:
            raise FileError(name, "toml-syntax", "nested too deeply", "Flatten the value.") from None
        except ValueError as error:
            cause, _, place = str(error).partition(" (at ")
            numbers = [int(number) for number in re.findall(r"\d+", place)]
            at = (numbers[0], numbers[1]) if numbers else position(text, len(text.rstrip()))
            if cause.startswith(("Cannot overwrite", "Cannot declare")):
                cause, hint = "a duplicate key or table", "Keep one of the two."
            else:
                hint = 'Write settings as key = "value", with straight quotes.'
            raise FileError(name, "toml-syntax", f"not valid TOML: {cause}", hint, at) from None

    def table(self, *keys: str) -> dict[str, Any]:
        """The table at `keys`; empty if it is absent or no table."""
        value: Any = self.data
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return value if isinstance(value, dict) else {}

    def keys_written(self) -> Iterator[tuple[Keys, int, list[re.Match[str]]]]:
        """For each header and assignment: its full path, its offset, and the keys that it spells out."""
        dotted = rf"(?:{_KEY})(?:[ \t]*\.[ \t]*(?:{_KEY}))*"
        table: Keys = ()
        for line in re.finditer(
            rf"^[ \t]*(?:\[+[ \t]*({dotted})[ \t]*\]|({dotted})[ \t]*=)", self.text, re.M
        ):
            group = 1 if line[1] else 2
            own = list(re.finditer(_KEY, line[group]))
            path = tuple(key[0].strip("\"'") for key in own)
            table = path if line[1] else table
            yield path if line[1] else table + path, line.start(group), own

    def locate(self, *keys: str) -> tuple[int, int]:
        """The line and column of a key, or else of the nearest table around it."""
        best, found = 0, 0
        for path, offset, _ in self.keys_written():
            shared = min(len(path), len(keys))
            if shared > best and path[:shared] == keys[:shared]:
                best, found = shared, offset
        return position(self.text, found)

    def problem(
        self, keys: Keys, code: str, message: str, hint: str, severity: Severity = "error"
    ) -> Diagnostic:
        return Diagnostic(self.name, *self.locate(*keys), severity, code, message, hint)

    def check_table(self, keys: Keys, schema: Mapping[str, Expected]) -> list[Diagnostic]:
        """The unknown keys and the wrong values in the table at `keys`."""
        problems = []
        for key, value in self.table(*keys).items():
            path = (*keys, key)
            if key not in schema:
                hint = (
                    f"The closest valid key is `{closest(key, schema, cutoff=0)}`."
                    if schema
                    else "Remove it."
                )
                message = f"unknown key `{one_line('.'.join(path))}`"
                problems.append(self.problem(path, "unknown-key", message, hint))
            elif wanted := _unmet(schema[key], value):
                message = f"`{one_line('.'.join(path))}` must be {wanted}"
                problems.append(self.problem(path, "invalid-value", message, f"Set it to {wanted}."))
        return problems


def _unmet(expected: Expected, value: object) -> str:
    """What the value should have been, in words; empty if it is that."""
    if isinstance(expected, frozenset):
        met = isinstance(value, str) and value in expected
        return "" if met else "one of " + ", ".join(f'"{word}"' for word in sorted(expected))
    types = expected if isinstance(expected, tuple) else (expected,)
    return "" if type(value) in types else " or ".join(_TYPE_NAMES[kind] for kind in types)


class RenameTo(NamedTuple):
    key: str


def edit_toml(name: str, text: str, changes: Mapping[Keys, Any]) -> str:
    """`text` with values set, or removed where a change is None, or renamed. Comments and layout stay."""
    import tomlkit

    original = TomlFile(name, text)
    document = tomlkit.parse(text)
    for keys, value in changes.items():
        if (value is None or isinstance(value, RenameTo)) and keys[-1] not in original.table(*keys[:-1]):
            continue
        table: Any = document
        for depth, key in enumerate(keys[:-1], 2):
            if key not in table:
                nested = isinstance(table, tomlkit.items.InlineTable)
                table[key] = tomlkit.inline_table() if nested else tomlkit.table(depth < len(keys))
            table = table[key]
            if not isinstance(table, dict):
                at = original.locate(*keys)
                raise FileError(name, "invalid-value", f"`{key}` must be a table", "Correct it first.", at)
        if value is None:
            del table[keys[-1]]
        elif isinstance(value, RenameTo):
            document = tomlkit.parse(_renamed(TomlFile(name, tomlkit.dumps(document)), keys, value.key))
        else:
            table[keys[-1]] = value
    return tomlkit.dumps(document)


def _renamed(toml: TomlFile, keys: Keys, new: str) -> str:
    """Renames in the text, since tomlkit can only remove a table and add it at the end."""
    import tomlkit

    text = toml.text
    for path, start, own in reversed(list(toml.keys_written())):
        if path[: len(keys)] == keys and (index := len(keys) - 1 - len(path) + len(own)) >= 0:
            text = (
                text[: start + own[index].start()]
                + tomlkit.key(new).as_string()
                + text[start + own[index].end() :]
            )
    if keys[-1] not in TomlFile(toml.name, text).table(*keys[:-1]):
        return text
    # The key is inside an inline table, where there are no comments to keep.
    moved = {keys: None, (*keys[:-1], new): toml.table(*keys[:-1])[keys[-1]]}
    return edit_toml(toml.name, toml.text, moved)
