"""The rules for each parameter of the private-hook operations."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import semver
from flask import request

from hookbench.sandbox.rfs.gateway import MISSING_PARAMETER, UNKNOWN_PARAMETER
from hookbench.sandbox.service import Rejected, json_body
from hookbench.sandbox.store import Record

_CONFIGURATION = {"target_stacks": ("NONE", "ALL"), "failure_mode": ("WARN", "FAIL")}
DEFAULT_CONFIGURATION = {key: choices[0] for key, choices in _CONFIGURATION.items()}


def _is_version(text: str) -> bool:
    if not (text.isascii() and len(text) <= 128 and semver.Version.is_valid(text) and text == text.strip()):
        return False
    version = semver.Version.parse(text)
    return max(version.major, version.minor, version.patch) < 2**64


_Rule = tuple[Callable[[str], object], str]
_VERSION: _Rule = (_is_version, "a semantic version of at most 128 characters")
_DESCRIPTION: _Rule = (lambda text: len(text) <= 1024, "at most 1024 characters")
_RULES: dict[str, _Rule] = {
    "hook_name": (
        re.compile(r"[A-Za-z\u4e00-\u9fa5][A-Za-z0-9\u4e00-\u9fa5_-]{0,127}").fullmatch,
        "1 to 128 Chinese characters, letters, digits, _ or -, starting with a Chinese character or a letter",
    ),
    "hook_version": _VERSION,
    "default_version": _VERSION,
    "hook_description": _DESCRIPTION,
    "hook_version_description": _DESCRIPTION,
    "hook_id": (lambda text: len(text) == 36, "36 characters"),
    "policy_body": (lambda text: 0 < len(text.encode()) <= 51_200, "1 to 51200 bytes"),
    "policy_uri": (lambda text: len(text) <= 2048, "at most 2048 characters"),
    "limit": (lambda text: re.fullmatch(r"[1-9][0-9]{1,2}|1000", text), "from 10 to 1000"),
    "marker": (re.compile(r"(after|before)-[0-9]{1,18}").fullmatch, "one that a reply gave"),
    "sort_key": (lambda text: text == "create_time", "create_time"),
    "sort_dir": (lambda text: text in ("asc", "desc"), "asc or desc"),
}


def check_field(name: str, value: Any) -> None:
    if name == "configuration":
        return _check_configuration(value)
    holds, wanted = _RULES[name]
    if not isinstance(value, str):
        raise Rejected(400, f"{name} must be a string")
    if not holds(value):
        raise Rejected(400, f"{name} must be {wanted}")
    return None


def query(*allowed: str) -> Mapping[str, str]:
    _refuse_unknown(request.args, allowed)
    for name, value in request.args.items(multi=True):
        check_field(name, value)
    return request.args


def body(required: Collection[str], optional: Collection[str]) -> Record:
    """The request's body, checked. A null stands for an omitted field."""
    query()
    given = json_body()
    _refuse_unknown(given, (*required, *optional))
    given = {name: value for name, value in given.items() if value is not None}
    for name in required:
        if name not in given:
            raise Rejected(400, f"missing parameter: {name}", MISSING_PARAMETER)
    for name, value in given.items():
        check_field(name, value)
    return given


def _check_configuration(value: Any) -> None:
    if not isinstance(value, dict):
        raise Rejected(400, "configuration must be an object")
    _refuse_unknown(value, _CONFIGURATION)
    for key, choice in value.items():
        if choice not in _CONFIGURATION[key]:
            raise Rejected(400, f"configuration.{key} must be {' or '.join(_CONFIGURATION[key])}")


def _refuse_unknown(given: Collection[str], allowed: Collection[str]) -> None:
    for name in given:
        if name not in allowed:
            raise Rejected(400, f"unknown parameter: {name}", UNKNOWN_PARAMETER)
