"""Hooks and loopback servers for the webhook tests."""

import json
import socket
import time
from contextlib import contextmanager, suppress
from threading import Thread

from hookbench.platforms.vcd.exchange.task import TASK_TYPE
from hookbench.platforms.vcd.receiving.answers import answer_in
from hookbench.platforms.vcd.receiving.receiver import Receiver
from tests.support import write_files

KEY = "example-key"
TOKEN = "t0ken-s3cret-value"
DATE = "Thu, 02 Jan 2025 03:04:05 GMT"
HREF = "https://hooks.example.com:8443/vcd/notify?a=1"
JSON_TYPE = '<#assign header_Content\\-Type = "application/json">'
TEXT_TYPE = '<#assign header_Content\\-Type = "text/plain">'
WITH_TOKEN = '[vcd.execution_properties]\n_secure_token = { env = "VCD_TICKET_TOKEN" }\n'


def behavior(folder, template=JSON_TYPE + "{}", settings="", case=None, href=HREF, top=""):
    """A hook folder with one case. `settings` continues its [vcd] table."""
    manifest = f'kind = "vcd"\n{top}[vcd]\n' + (f"href = {json.dumps(href)}\n" if href else "") + settings
    files = {"hook.toml": manifest, "cases/one.json": json.dumps({} if case is None else case)}
    return write_files(folder / "notify", files | ({} if template is None else {"payload.ftl": template}))


def update_part(**fields):
    return f"Content-Type: {TASK_TYPE}\n{json.dumps(fields)}\n--cut\n".encode()


STREAM_HEAD = b"HTTP/1.1 200 OK\r\nContent-Type: multipart/form-data; boundary=cut\r\n\r\n--cut\n"


@contextmanager
def receiver(form="simple", fail=False, key=KEY, tls=None):
    """Its `arrivals` has what came."""
    arrivals = []
    with Receiver(key, answer_in(form, fail), arrivals.append, tls=tls, pause=0) as server:
        server.arrivals = arrivals
        yield server


@contextmanager
def raw_server(pieces):
    """Gives its URL and the bytes that it gets. It answers once: bytes are sent, and a function is called."""
    received = bytearray()

    def serve():
        with suppress(OSError), listener.accept()[0] as connection, connection.makefile("rb") as stream:
            length = 0
            while (line := stream.readline()).strip():
                received.extend(line)
                length = int(line[15:]) if line.lower().startswith(b"content-length:") else length
            received.extend(line + stream.read(length))
            for piece in pieces:
                piece() if callable(piece) else connection.sendall(piece)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}", received


def dripping(first, drop):
    yield first
    while True:
        yield drop
        time.sleep(0.05)
