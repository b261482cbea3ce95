"""Stands between the clients and the sandbox: records each request, and plays the faults that a test sets."""

import io
import socket
from threading import Lock
from typing import NamedTuple

from werkzeug.wrappers import Request, Response


class Seen(NamedTuple):
    method: str
    target: str
    headers: dict
    body: bytes

    @property
    def line(self):
        return f"{self.method} {self.target}"


class Wire:
    def __init__(self, sandbox):
        self.seen = []
        self.faults = []
        self._lock = Lock()
        self._inner = sandbox.app.wsgi_app
        sandbox.app.wsgi_app = self

    @property
    def writes(self):
        return [seen for seen in self.seen if seen.method != "GET" and "/oauth/" not in seen.target]

    def fail(self, when, fault, times=1):
        """`when` is the start of "METHOD /path", or a function of the request."""
        matches = when if callable(when) else lambda seen: seen.line.startswith(when)
        self.faults += [(matches, fault)] * times

    def __call__(self, environ, start_response):
        request = Request(environ)
        seen = Seen(request.method, environ["REQUEST_URI"], dict(request.headers), request.get_data())
        environ["wsgi.input"] = io.BytesIO(seen.body)
        with self._lock:
            self.seen.append(seen)
            due = next((entry for entry in self.faults if entry[0](seen)), None)
            if due:
                self.faults.remove(due)
        if not due:
            return self._inner(environ, start_response)
        return due[1](lambda: Response.from_app(self._inner, environ, True), environ)(environ, start_response)


def drop_before(serve, environ):
    environ["werkzeug.socket"].shutdown(socket.SHUT_RDWR)
    return Response()


def drop_after(serve, environ):
    serve()
    return drop_before(serve, environ)


def answer(status, body="", after=False, headers=None):
    """`after` lets the service do the work first."""

    def fault(serve, environ):
        if after:
            serve()
        return Response(body, status, headers)

    return fault


def meanwhile(action):
    def fault(serve, environ):
        action()
        return serve()

    return fault


PAGE = "<html><title>Sign in to the network</title></html>"
FAULTS = {
    "dropped before": drop_before,
    "dropped after": drop_after,
    "429": answer(429, '{"error_msg": "slow down"}'),
    "500 before": answer(500, '{"error_msg": "broken"}'),
    "500 after": answer(500, '{"error_msg": "broken"}', after=True),
    "html before": answer(200, PAGE),
    "html after": answer(200, PAGE, after=True),
}
