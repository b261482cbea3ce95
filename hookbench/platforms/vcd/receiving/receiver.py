"""A webhook server on loopback that verifies each request and answers it."""

import socket
import socketserver
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from threading import Thread
from typing import IO, Any, NamedTuple, Self, cast

from hookbench.errors import HookbenchError
from hookbench.limits import MB
from hookbench.platforms.vcd.limits import REQUEST_BYTES
from hookbench.platforms.vcd.receiving.answers import Answer, plain
from hookbench.platforms.vcd.receiving.captured import Captured, dechunked, header_table, is_chunked
from hookbench.platforms.vcd.receiving.verifying import Verification, verify

_HOST = "127.0.0.1"
_IDLE_SECONDS = 30
_STOP_POLL_SECONDS = 0.02
_TLS_HANDSHAKE = b"\x16"


class Arrival(NamedTuple):
    request: Captured
    verification: Verification
    status: int
    """Of the reply."""


def server_context(certificate: Path, key: Path | None = None) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        # With no password given, OpenSSL would ask for one on the terminal.
        context.load_cert_chain(certificate, key, password=b"")
    except OSError as error:
        cause = (
            "no matching, unencrypted PEM key was found"
            if isinstance(error, ssl.SSLError)
            else error.strerror
        )
        hint = "Give a PEM certificate with --cert, and its key with --cert-key."
        raise HookbenchError(f"{certificate}: cannot serve HTTPS with it: {cause}", hint) from None
    return context


class Receiver(socketserver.ThreadingTCPServer):
    """Serves inside its `with` block. `report` gets, on any thread, each arrival or why one failed."""

    daemon_threads = True
    allow_reuse_address = True
    request_queue_size = 128

    def __init__(
        self,
        key: str,
        answer: Answer,
        report: Callable[[Arrival | str], object],
        port: int = 0,
        tls: ssl.SSLContext | None = None,
        pause: float = 0.4,
    ) -> None:
        self.key, self.answer, self.report, self.tls, self.pause = key, answer, report, tls, pause
        try:
            super().__init__((_HOST, port), _Handler)
        except OSError as error:
            hint = "Choose another port; --port 0 takes a free one."
            raise HookbenchError(f"cannot listen on {_HOST}:{port}: {error.strerror}", hint) from None
        self.url = f"{'https' if tls else 'http'}://{_HOST}:{self.server_address[1]}"

    def __enter__(self) -> Self:
        Thread(target=self.serve_forever, args=(_STOP_POLL_SECONDS,), daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.shutdown()
        self.server_close()

    def finish_request(self, request: Any, client_address: Any) -> None:
        """The handshake is here, on the connection's own thread, so that a silent client stalls no other."""
        with suppress(OSError):
            request.settimeout(_IDLE_SECONDS)
            if not (first := request.recv(1, socket.MSG_PEEK)):
                return
            if (first == _TLS_HANDSHAKE) != bool(self.tls):
                spoke = "plain HTTP" if self.tls else "HTTPS"
                self.report(f"a client spoke {spoke}, and this receiver is at {self.url}")
            elif self.tls is None:
                super().finish_request(request, client_address)
            else:
                try:
                    secured = self.tls.wrap_socket(request, server_side=True)
                except OSError:
                    self.report("a client gave up the TLS handshake; it may not trust the certificate")
                    return
                with secured:
                    super().finish_request(secured, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Receiver
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self) -> None:
        # http.server reads headers as Latin-1, and senders write UTF-8.
        headers = header_table(
            (n, v.encode("latin-1").decode(errors="replace")) for n, v in self.headers.items()
        )
        body = self._read_body(headers)
        if isinstance(body, Answer):
            self.server.report(f"a request was refused with {body.status}: {body.pieces[0].decode()}")
            self._write(body)
            return
        # Not self.path, in which http.server has merged leading slashes.
        request = Captured(self.command, self.requestline.split()[1], headers, body)
        verification = verify(request, self.server.key)
        refusal = "not verified: " + "; ".join(f"{part}: {why}" for part, why in verification.faults)
        answer = self.server.answer if verification.valid else plain(401, refusal)
        self.server.report(Arrival(request, verification, answer.status))
        self._write(answer)

    do_GET = do_PUT = do_PATCH = do_DELETE = do_POST

    def _read_body(self, headers: dict[str, str]) -> bytes | Answer:
        too_large = plain(413, f"the body is larger than the limit of {REQUEST_BYTES // MB} MB")
        try:
            if is_chunked(headers):
                body = dechunked(cast(IO[bytes], self.rfile))
                return body if len(body) <= REQUEST_BYTES else too_large
            if (length := int(headers.get("content-length", "0"))) > REQUEST_BYTES:
                return too_large
            if len(body := self.rfile.read(max(0, length))) == length:
                return body
        except (OSError, ValueError):
            pass
        return plain(400, "the body is not as long as its headers say")

    def _write(self, answer: Answer) -> None:
        self.send_response(answer.status)
        self.send_header("Content-Type", answer.content_type)
        self.send_header("Content-Length", str(sum(map(len, answer.pieces))))
        self.send_header("Connection", "close")
        self.end_headers()
        for index, piece in enumerate(answer.pieces):
            time.sleep(self.server.pause if index else 0)
            self.wfile.write(piece)

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal may be the workbench's, and a request line may hold escape codes."""
