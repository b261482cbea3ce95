"""What the three APIs share: the running sandbox's parts, refusals, and JSON in and out."""

import ipaddress
from datetime import UTC, datetime
from typing import Any

from flask import Response, current_app, request

from hookbench import exactjson
from hookbench.engines import Engines
from hookbench.errors import FileError
from hookbench.sandbox.store import Record, Store
from hookbench.sandbox.vault import Vault
from hookbench.workspace.strict_json import parse_json

CLOCK_SKEW_SECONDS = 15 * 60


class Service:
    def __init__(self, store: Store, engines: Engines) -> None:
        self.store = store
        self.engines = engines
        self.vault = Vault()
        self.writes_as_tasks = False


class Rejected(Exception):
    """Each API words this in its own error format, with its usual code unless one is given."""

    def __init__(self, status: int, message: str, code: str = "") -> None:
        super().__init__(message)
        self.status = status
        self.message = message
        self.code = code


def service() -> Service:
    running: Service = current_app.extensions["sandbox"]
    return running


def json_body() -> Record:
    if request.mimetype != "application/json":
        raise Rejected(400, "Content-Type must be application/json")
    try:
        body = parse_json(request.get_data().decode(), "body")
        # JSON can spell half a surrogate pair, which is no text.
        exactjson.dumps(body).encode()
    except UnicodeError:
        raise Rejected(400, "the body is not valid Unicode in UTF-8") from None
    except FileError as error:
        raise Rejected(400, error.message) from None
    if not isinstance(body, dict):
        raise Rejected(400, "the body must be a JSON object")
    return body


def json_reply(value: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(exactjson.encode(value), status, headers, content_type="application/json")


def empty_reply(status: int, headers: dict[str, str] | None = None) -> Response:
    reply = Response(b"", status, headers)
    del reply.headers["Content-Type"]
    return reply


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def is_recent(moment: datetime) -> bool:
    return abs((datetime.now(UTC) - moment).total_seconds()) <= CLOCK_SKEW_SECONDS


def is_loopback(host: str | None) -> bool:
    """By its spelling alone: no name is ever looked up."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False
