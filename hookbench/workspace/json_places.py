"""Where things are in JSON text, which the parser does not tell."""

import json
import re
from collections.abc import Iterator, Sequence

from hookbench.diagnostics import position

Step = str | int

_TOKEN = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|[{}\[\],:]|[^\s{}\[\],:"]++')


def places(text: str) -> Iterator[tuple[list[Step], int]]:
    """The path of each value with the offset of its key, or of itself. The list is reused."""
    path: list[Step] = []
    in_object: list[bool] = []
    previous = ""
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in ("}", "]"):
            del path[-1:], in_object[-1:]
        elif token == ",":
            if path and isinstance(path[-1], int):
                path[-1] += 1
        elif token != ":":
            if previous != ":":
                if in_object and in_object[-1]:
                    path[-1] = _key(token)
                yield path, match.start()
            if token in ("{", "["):
                in_object.append(token == "{")
                path.append("" if token == "{" else 0)
        previous = token


def _key(token: str) -> str:
    try:
        return str(json.loads(token)) if "\\" in token else token[1:-1]
    except ValueError:
        return token


def locate(text: str, wanted: Sequence[Step]) -> tuple[int, int]:
    """The line and column of the value at a path, or of as much of the path as there is."""
    steps = list(wanted)
    found = depth = 0
    for path, offset in places(text):
        if 0 < len(path) <= depth:
            break
        if len(path) == depth + 1 and path == steps[: depth + 1]:
            found, depth = offset, depth + 1
        if depth == len(steps):
            break
    return position(text, found)


def path_text(root: str, path: Sequence[object]) -> str:
    """As Rego writes it: input.tags["cost center"][0]"""
    return root + "".join(
        f".{step}"
        if isinstance(step, str) and step.isascii() and step.isidentifier()
        else f"[{json.dumps(step, ensure_ascii=False, default=str)}]"
        for step in path
    )
