"""Sends a webhook to a server on this machine: no proxy, no redirect, one deadline over it all."""

import http.client
import socket
import ssl
from collections.abc import Callable
from contextlib import closing, suppress
from threading import Event, Timer
from urllib.parse import quote, urlsplit

from hookbench.errors import HookbenchError
from hookbench.sandbox.service import is_loopback
from hookbench.sandbox.store import Record
from hookbench.sandbox.vcd.replies import read_reply
from hookbench.sandbox.vcd.webhook import Webhook


def require_loopback(href: str) -> None:
    if not is_loopback(host := urlsplit(href).hostname):
        raise HookbenchError(
            f"the sandbox delivers only to this machine, not to {host}: "
            "start `hookbench listen`, and publish the behavior with its address as href"
        )


def deliver(webhook: Webhook, seconds: float, report: Callable[[Record], None]) -> Record:
    """The update that ends the task. Earlier updates go to `report` as they arrive."""
    require_loopback(webhook.href)
    late = Event()
    try:
        ending = _exchange(webhook, seconds, report, late)
    except (OSError, http.client.HTTPException, HookbenchError) as error:
        if isinstance(error, TimeoutError) or late.is_set():
            raise HookbenchError(f"the webhook server did not finish within {seconds:g} s") from None
        if isinstance(error, HookbenchError):
            raise
        cause = getattr(error, "strerror", None) or type(error).__name__
        raise HookbenchError(f"the webhook to {urlsplit(webhook.href).netloc} failed: {cause}") from None
    return ending


def _exchange(webhook: Webhook, seconds: float, report: Callable[[Record], None], late: Event) -> Record:
    parts = urlsplit(webhook.href)
    host = "127.0.0.1" if parts.hostname == "localhost" else str(parts.hostname)
    if parts.scheme == "https":
        # The peer is this machine, and its certificate is usually one that `listen` has just made.
        unchecked = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        unchecked.check_hostname, unchecked.verify_mode = False, ssl.CERT_NONE
        connection: http.client.HTTPConnection = http.client.HTTPSConnection(
            host, parts.port or 443, timeout=seconds, context=unchecked
        )
    else:
        connection = http.client.HTTPConnection(host, parts.port or 80, timeout=seconds)
    with closing(connection):
        connection.connect()
        timer = Timer(seconds, _hang_up, (connection.sock, late))
        timer.daemon = True
        timer.start()
        try:
            target = quote(
                (parts.path or "/") + (f"?{parts.query}" if parts.query else ""), "%/?&=:@+,;!$'()*"
            )
            headers = {name: value.encode("utf-8", "replace") for name, value in webhook.headers.items()}
            connection.request("POST", target, webhook.body, headers)
            with connection.getresponse() as response:
                ending = read_reply(response, report)
        finally:
            timer.cancel()
    if late.is_set():
        raise TimeoutError
    return ending


def _hang_up(connection: socket.socket, late: Event) -> None:
    late.set()
    with suppress(OSError):
        socket.socket.shutdown(connection, socket.SHUT_RDWR)
