"""The ways in which one field is varied."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.authoring.probe.documents import ABSENT, with_value
from hookbench.authoring.probe.fields import Field

WORDS = {
    "unknown": "known only after apply",
    "replaced": 'that of a replacement, such as ["delete", "create"]',
    "deleted": "null, as when the resource is deleted",
    "created": "null, as when the resource is new",
    "removed": "absent",
    "null": "null",
    "empty": "empty",
    "type": "of another type",
    "quotes": "text with quotes",
    "line-break": "text with a line break",
    "non-ascii": "non-ASCII text",
    "large-number": "a number over 999",
}
"""Each variation's id, and words to follow "when the field is". The likeliest to happen come first."""

MISSING = ("removed", "null", "empty")

_NUMBERS = (int, float, exactjson.ExactNumber)
_ADDED_TEXT = {"quotes": ' "quoted" C:\\x', "line-break": "\nsecond line", "non-ascii": " naïve 云 🙂"}
# With its separator, 1,024 is not JSON even inside an array, where 1,234 would pass for two numbers.
_LARGE_NUMBER = 1024


class Variant(NamedTuple):
    variation: str
    document: Any


def for_decisions(document: Any, field: Field) -> Iterator[Variant]:
    """An entry is left as it is: to take one away is to take away what was to be judged."""
    if field.is_entry:
        return
    value = field.value
    empty = (
        type(value)() if isinstance(value, str | list | dict) else "" if value in (None, ABSENT) else value
    )
    values = {"removed": ABSENT, "null": None, "empty": empty, "type": _of_another_type(value)}
    yield from _variants(document, field, values)


def for_templates(document: Any, field: Field) -> Iterator[Variant]:
    value = field.value
    values: dict[str, Any] = {} if field.is_entry else {"removed": ABSENT, "null": None}
    if isinstance(value, str):
        values |= {variation: value + added for variation, added in _ADDED_TEXT.items()}
    elif isinstance(value, list) and not field.is_entry:
        values["empty"] = []
    elif type(value) in _NUMBERS:
        values["large-number"] = _LARGE_NUMBER
    yield from _variants(document, field, values)


def with_other_text(document: Any, field: Field) -> Any:
    """A harmless change to a string: it shows whether the hook minds that very value."""
    return with_value(document, field.path, f"other{field.value}other")


def _variants(document: Any, field: Field, values: dict[str, Any]) -> Iterator[Variant]:
    for variation, value in values.items():
        if type(value) is not type(field.value) or value != field.value:
            yield Variant(variation, with_value(document, field.path, value))


def _of_another_type(value: Any) -> Any:
    """With the same meaning where it can be kept, as another producer might write it."""
    if isinstance(value, str):
        return int(value) if value.isascii() and value.isdecimal() and len(value) < 10 else [value]
    if isinstance(value, list):
        return value[0] if value and isinstance(value[0], str | dict) else "text"
    if isinstance(value, dict):
        return [value]
    return value if value is None or value is ABSENT else exactjson.dumps(value)
