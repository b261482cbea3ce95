"""JSON in which numbers keep every digit, as they do in OPA."""

import json
import os
import re
from typing import Any


class ExactNumber:
    """A number that `int` or `float` would round or spell differently."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactNumber) and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)


def _fraction(text: str) -> float | ExactNumber:
    return value if repr(value := float(text)) == text else ExactNumber(text)


def _integer(text: str) -> int | ExactNumber:
    # Python refuses to convert very long integers.
    return int(text) if len(text) < 600 and text != "-0" else ExactNumber(text)


def loads(text: str | bytes, **options: Any) -> Any:
    return json.loads(text, parse_float=_fraction, parse_int=_integer, **options)


def dumps(value: Any, *, indent: int | None = None, ensure_ascii: bool = False) -> str:
    """Compact unless `indent` is given."""
    # The encoder cannot write raw text, so exact numbers pass through it as marked strings.
    marks: list[str] = []

    def mark(number: object) -> str:
        if not isinstance(number, ExactNumber):
            raise TypeError(f"{type(number).__name__} is not JSON")
        if not marks:
            marks.append(os.urandom(16).hex())
        return marks[0] + number.text

    separators = (",", ":") if indent is None else None
    text = json.dumps(value, indent=indent, ensure_ascii=ensure_ascii, separators=separators, default=mark)
    return re.sub(f'"{marks[0]}([^"]+)"', r"\1", text) if marks else text


def encode(value: Any, *, indent: int | None = None) -> bytes:
    """As UTF-8. Half a surrogate pair, which UTF-8 cannot hold, becomes its JSON escape."""
    return dumps(value, indent=indent).encode("utf-8", "backslashreplace")
