"""Parse JSON, refusing whatever two readers could take differently, with the place and the cause."""

import json
import re
from typing import Any, NoReturn

from hookbench import exactjson
from hookbench.diagnostics import position
from hookbench.errors import FileError
from hookbench.limits import JSON_DEPTH
from hookbench.text import one_line
from hookbench.workspace.json_places import places


class _Ambiguous(Exception):
    """The parser's hooks are not told where they are, so the place is found afterwards."""


def parse_json(text: str, name: str) -> Any:
    try:
        value = exactjson.loads(text, object_pairs_hook=_unique, parse_constant=_refuse)
    except json.JSONDecodeError as error:
        cause, hint, offset = _explain(text, error)
        raise FileError(name, "json-syntax", cause, hint, position(text, offset)) from None
    except (_Ambiguous, RecursionError):
        raise _find_fault(text, name) from None
    if _too_deep(value):
        raise _find_fault(text, name)
    return value


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _Ambiguous
    return members


def _refuse(constant: str) -> NoReturn:
    raise _Ambiguous


def _too_deep(value: Any) -> bool:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(JSON_DEPTH):
        if not level:
            break
        level = [
            child
            for parent in level
            for child in (parent.values() if type(parent) is dict else parent)
            if type(child) is dict or type(child) is list
        ]
    return bool(level)


def _find_fault(text: str, name: str) -> FileError:
    siblings: list[dict[str | int, int]] = []
    opener = re.compile(r'(?:"(?:[^"\\]|\\.)*+"\s*:\s*)?[\[{]')
    for path, offset in places(text):
        if len(path) >= JSON_DEPTH and opener.match(text, offset):
            cause = f"nested deeper than the limit of {JSON_DEPTH} levels"
            return FileError(name, "json-too-deep", cause, "Flatten the data.", position(text, offset))
        del siblings[len(path) :]
        if len(siblings) < len(path):
            siblings.append({})
        if path and isinstance(key := path[-1], str):
            first = siblings[-1].setdefault(key, offset)
            if first != offset:
                cause = f'duplicate key "{one_line(key)}", first on line {position(text, first)[0]}'
                hint = "Keep one of them: readers disagree on which one counts."
                return FileError(name, "json-duplicate-key", cause, hint, position(text, offset))
    word = next(m for m in re.finditer(r'"(?:[^"\\]|\\.)*+"|(NaN|-?Infinity)', text) if m[1])
    at = position(text, word.start())
    return FileError(name, "json-syntax", f"{word[0]} is not a JSON number", "Use null, or a string.", at)


def _explain(text: str, error: json.JSONDecodeError) -> tuple[str, str, int]:
    """The cause, the way out and the offset, for the ways in which people really get JSON wrong."""
    offset = error.pos
    rest, before = text[offset : offset + 40], text[:offset].rstrip()
    if not text.strip():
        return "empty: there is no JSON value", "Write {} for an empty input.", 0
    if rest.startswith(("//", "/*", "#")):
        return "a comment, which JSON does not allow", "Remove the comment.", offset
    if "trailing comma" in error.msg or (before.endswith(",") and rest.startswith(("}", "]"))):
        comma = offset if rest.startswith(",") else len(before) - 1
        return "a trailing comma, which JSON does not allow", "Remove the comma.", comma
    if error.msg == "Extra data" and rest.startswith(("{", "[")):
        return "a second JSON value, as in JSON Lines", "Put each input in a file of its own.", offset
    if rest.startswith(("'", "“", "”", "‘")):
        return f"a string in {rest[0]} quotes", 'JSON takes only straight double quotes: ".', offset
    if word := re.match(r"(True|False|None)\b", rest):
        spelling = "null" if word[0] == "None" else word[0].lower()
        return f"{word[0]} is Python, not JSON", f"Write {spelling}.", offset
    if not rest.strip():
        return "the JSON ends before it is complete", "Close every {, [ and string.", len(before)
    if not rest[0].isascii() and not rest[0].isalnum():
        return f"unexpected character U+{ord(rest[0]):04X}", "Delete it, or retype it as ASCII.", offset
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"not valid JSON: {cause[0].lower()}{cause[1:]}", "Correct the JSON here.", offset
