"""Runs the sandbox inside this process, on loopback, without printing or logging anything."""

import socket
import socketserver
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Any, Self

from werkzeug.serving import ThreadedWSGIServer, WSGIRequestHandler

from hookbench.engines import Engines
from hookbench.errors import HookbenchError
from hookbench.sandbox.app import create_app
from hookbench.sandbox.rfs.hooks import add_hook, add_version
from hookbench.sandbox.service import Service
from hookbench.sandbox.store import Store
from hookbench.sandbox.vcd.entities import add_demo_entity

_HOST = "127.0.0.1"
_STOP_POLL_SECONDS = 0.02
_SEEDED_POLICY = b'package policy\n\nimport rego.v1\n\n# %b\nhook_result := {"is_passed": true}\n'


class _Handler(WSGIRequestHandler):
    timeout = 60
    disable_nagle_algorithm = True

    def log(self, type: str, message: str, *args: Any) -> None:
        """A request line may hold a pre-signed URL, and the terminal may be the workbench's."""


class _Server(ThreadedWSGIServer):
    def log(self, type: str, message: str, *args: Any) -> None:
        """As for the handler."""

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Only a broken connection gets this far: the application answers its own failures."""


class Sandbox:
    """Serves from the moment it is made until `stop`. `app.wsgi_app` may be wrapped at any time."""

    def __init__(self, data: Path, port: int = 0, engines: Engines | None = None) -> None:
        self._own_engines = engines is None
        self._service = Service(Store(data), engines or Engines())
        with self._service.store.writing() as records:
            add_demo_entity(records)
        self.app = create_app(self._service)
        # Bound here, because the server's own binding prints and exits when the port is taken.
        with _listen(port) as listener:
            self.url = f"http://{_HOST}:{listener.getsockname()[1]}"
            self._server = _Server(_HOST, port, self.app, _Handler, fd=listener.fileno())
        serve = socketserver.BaseServer.serve_forever
        Thread(target=serve, args=(self._server, _STOP_POLL_SECONDS), name="sandbox", daemon=True).start()

    def stop(self) -> None:
        self._server.shutdown()
        with suppress(OSError):
            self._server.server_close()
        if self._own_engines:
            self._service.engines.close()

    def seed_hooks(self, hooks: int, versions: int = 1) -> None:
        """Add hook-0000, hook-0001 and so on at 1.0.0. The first has `versions` versions, 1.0.0 upwards."""
        with self._service.store.writing() as records:
            for number in range(hooks):
                name = f"hook-{number:04}"
                hook = add_hook(records, {"hook_name": name, "hook_version": "1.0.0"})
                for patch in range(1 if number else versions):
                    policy = _SEEDED_POLICY % f"{name} 1.0.{patch}".encode()
                    add_version(records, hook, {"hook_version": f"1.0.{patch}"}, policy)

    def expire_sessions(self) -> None:
        with self._service.store.writing() as records:
            records.delete_all("session")

    def answer_writes_with_tasks(self, enabled: bool) -> None:
        """VCD may answer any write with 202 and a task; this makes it do so for definitions."""
        self._service.writes_as_tasks = enabled

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port), backlog=128)
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        hint = "Choose another port; --port 0 takes a free one."
        raise HookbenchError(f"the sandbox cannot listen on {_HOST}:{port}: {cause}", hint) from None
