"""Sends one request: no redirect, no retry, and one deadline over the whole exchange."""

import socket
import ssl
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event, Thread

from hookbench.errors import Cancelled
from hookbench.platforms.vcd.exchange.connection import connection_to
from hookbench.platforms.vcd.exchange.reply import read_reply
from hookbench.platforms.vcd.exchange.task import Task
from hookbench.platforms.vcd.href import Href
from hookbench.platforms.vcd.request import SignedRequest

_TICK_SECONDS = 0.05


def deliver(
    request: SignedRequest, seconds: float, ca_bundle: Path | None = None, cancel: Event | None = None
) -> Iterator[Task]:
    """The task after each update. The last has ended, in error if the exchange failed."""
    exchange = _Exchange(connection_to(request.href, seconds, ca_bundle), request)
    deadline, task = time.monotonic() + seconds, Task()
    # On a thread, since neither a name lookup nor a server that drips its headers obeys a socket's timeout.
    Thread(target=exchange.run, daemon=True).start()
    try:
        while not task.ended:
            if cancel and cancel.is_set():
                raise Cancelled
            try:
                late = time.monotonic() > deadline
                news = TimeoutError() if late else exchange.news.get(timeout=_TICK_SECONDS)
            except Empty:
                continue
            task = news if isinstance(news, Task) else _broken(task, news, request.href, seconds)
            yield task
    finally:
        exchange.hang_up()


class _Exchange:
    def __init__(self, connection: HTTPConnection, request: SignedRequest) -> None:
        self.news: SimpleQueue[Task | Exception] = SimpleQueue()
        self._connection = connection
        self._request = request
        self._socket: socket.socket | None = None
        self._abandoned = False

    def run(self) -> None:
        try:
            with closing(self._connection) as connection:
                connection.connect()
                self._socket = connection.sock
                if self._abandoned:
                    return
                # A server may answer, and close, before it has read the whole body.
                with suppress(BrokenPipeError, ConnectionResetError):
                    self._write(connection)
                with connection.getresponse() as response:
                    content_type = response.getheader("Content-Type", "")
                    for task in read_reply(response.status, content_type, _chunks(response)):
                        self.news.put(task)
        except (OSError, HTTPException, ValueError) as error:
            self.news.put(error)

    def _write(self, connection: HTTPConnection) -> None:
        connection.putrequest("POST", self._request.href.target, skip_host=True, skip_accept_encoding=True)
        for name, value in self._request.headers.items():
            connection.putheader(name, value.encode())
        connection.endheaders(self._request.body.encode())

    def hang_up(self) -> None:
        self._abandoned = True
        if self._socket:
            with suppress(OSError):
                socket.socket.shutdown(self._socket, socket.SHUT_RDWR)


def _chunks(response: HTTPResponse) -> Iterator[bytes]:
    while chunk := response.read1(1 << 16):
        yield chunk
    if response.length:
        raise IncompleteRead(b"")


def _broken(task: Task, error: Exception, href: Href, seconds: float) -> Task:
    place = href.authority
    if isinstance(error, TimeoutError):
        why = f"{place} did not end the task within the invocation_timeout of {seconds:g} s"
        return task.failed(why).noting(
            "The timeout is assumed to bound the whole exchange, updates included."
        )
    if isinstance(error, ssl.SSLCertVerificationError):
        return task.failed(f"the certificate of {place} is not trusted: {error.verify_message}").noting(
            "Give its CA with --ca-bundle or REQUESTS_CA_BUNDLE. In VCD, the user's org must trust it."
        )
    if isinstance(error, ssl.SSLError):
        return task.failed(f"TLS with {place} failed: {error.reason}").noting("Check that it speaks HTTPS.")
    if isinstance(error, ConnectionRefusedError) and href.is_loopback:
        return task.failed(f"nothing listens at {place}").noting("`hookbench listen HOOK` starts a receiver.")
    if isinstance(error, HTTPException | ConnectionResetError):
        return task.failed(f"{place} broke off, or its reply is not HTTP")
    return task.failed(f"no exchange with {place} was possible: {getattr(error, 'strerror', None) or error}")
