"""The part of a vcd hook's request that its template decides, for comparing with another."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.errors import FileError
from hookbench.platforms.base import Outcome
from hookbench.text import unified_diff
from hookbench.workspace.strict_json import parse_json


class Rendered(NamedTuple):
    body: str
    headers: Mapping[str, str]
    """Those that the template sets. The rest hold the date and the signature."""
    all_headers: Mapping[str, str]


def rendered(outcome: Outcome) -> Rendered | None:
    """None unless the outcome holds a request. Secrets are masked unless the run revealed them."""
    shown = outcome.detail.to_json() if outcome.detail else {}
    if not isinstance(shown.get("body"), str):
        return None
    return Rendered(shown["body"], shown["template_headers"], shown["headers"])


def body_diff(old: str, new: str, old_name: str, new_name: str) -> str:
    """Empty if they mean the same: JSON is compared as JSON, other text but for its final line ends."""
    if old == new:
        return ""
    try:
        old, new = _canonical(old), _canonical(new)
    except FileError:
        old, new = old.rstrip("\n"), new.rstrip("\n")
    return unified_diff(f"{old}\n", f"{new}\n", old_name, new_name)


def headers_diff(old: Mapping[str, str], new: Mapping[str, str], old_name: str, new_name: str) -> str:
    def lines(headers: Mapping[str, str]) -> str:
        return "".join(sorted(f"{name.lower()}: {value}\n" for name, value in headers.items()))

    return unified_diff(lines(old), lines(new), old_name, new_name)


def _canonical(body: str) -> str:
    return exactjson.dumps(_keys_sorted(parse_json(body, "body")), indent=2)


def _keys_sorted(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _keys_sorted(value[key]) for key in sorted(value)}
    return [_keys_sorted(item) for item in value] if isinstance(value, list) else value
