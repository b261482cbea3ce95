"""What all of VCD's resources share: errors, paging, filters and the identity of a definition."""

import re
from http import HTTPStatus
from typing import Any, TypeVar

import semver
from flask import Response, request

from hookbench.sandbox.service import Rejected, json_reply
from hookbench.sandbox.store import Record, Records

CLOUDAPI = "/cloudapi/1.0.0"

_T = TypeVar("_T")
_TYPE_NAMES = {str: "a string", dict: "an object", list: "an array", bool: "a boolean"}


def error_reply(rejected: Rejected) -> Response:
    code = rejected.code or HTTPStatus(rejected.status).name
    return json_reply(
        {"minorErrorCode": code, "message": rejected.message, "stackTrace": None}, rejected.status
    )


def forbidden(what: str) -> Rejected:
    """VCD does not tell a missing thing from a forbidden one."""
    return Rejected(
        403, f"Either you lack the right, or {what} does not exist", "ACCESS_TO_RESOURCE_IS_FORBIDDEN"
    )


def existing(records: Records, kind: str, key: str, parent: str = "") -> Record:
    if (record := records.get(kind, key, parent)) is None:
        raise forbidden(key)
    return record


def member(body: Record, name: str, kind: type[_T], default: _T | None = None) -> _T:
    """A field of a request's body. Without a default it is required, and may not be empty text."""
    value = body.get(name)
    if value is None and default is not None:
        return default
    if not isinstance(value, kind) or (default is None and value == ""):
        raise Rejected(400, f"{name} must be {_TYPE_NAMES[kind]}{'' if value else ', and is required'}")
    return value


def word(body: Record, name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,128}", value := member(body, name, str)):
        raise Rejected(400, f"{name} must be 1 to 128 letters, digits, _ or -")
    return value


def identity(kind: str, body: Record) -> Record:
    """The id, name, vendor, nss and version of a new interface or type."""
    vendor, nss, version = word(body, "vendor"), word(body, "nss"), member(body, "version", str)
    if not (len(version) <= 128 and semver.Version.is_valid(version) and version == version.strip()):
        raise Rejected(400, "version must be a semantic version")
    urn = f"urn:vcloud:{kind}:{vendor}:{nss}:{version}"
    return {"id": urn, "name": member(body, "name", str), "vendor": vendor, "nss": nss, "version": version}


def triple(urn: str) -> str:
    """The vendor:nss:version that ends the id of an interface, a type or a behavior."""
    return ":".join(urn.split(":")[-3:])


def paged(values: list[Record]) -> Response:
    values = _filtered(values)
    page, size = _number("page", 1, 10**9), _number("pageSize", 25, 128)
    pages = -(-len(values) // size)
    shown: dict[str, Any] = {"resultTotal": len(values), "pageCount": pages, "page": page, "pageSize": size}
    return json_reply(shown | {"values": values[(page - 1) * size : page * size]})


def _number(name: str, default: int, most: int) -> int:
    text = request.args.get(name, str(default))
    if not re.fullmatch(r"[0-9]{1,10}", text) or not 1 <= int(text) <= most:
        raise Rejected(400, f"{name} must be from 1 to {most}")
    return int(text)


def _filtered(values: list[Record]) -> list[Record]:
    for term in filter(None, request.args.get("filter", "").split(";")):
        name, equals, wanted = term.strip("()").partition("==")
        if not equals or name not in ("id", "name", "vendor", "nss", "version"):
            raise Rejected(
                400, f"the sandbox filters only by id, name, vendor, nss or version, with ==: {term}"
            )
        values = [value for value in values if value.get(name) == wanted]
    return values
