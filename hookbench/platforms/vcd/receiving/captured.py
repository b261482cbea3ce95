"""A request as it arrived: from a socket, from a file of raw HTTP, or from what `render --json` prints."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from io import BytesIO
from typing import IO, Any, NamedTuple

from hookbench.errors import FileError, HookbenchError
from hookbench.limits import MB
from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.limits import REQUEST_BYTES
from hookbench.platforms.vcd.signing import DIGEST_HEADER, digest_of
from hookbench.workspace.inputs import Input
from hookbench.workspace.reading import decode_exactly, detect_encoding

_FORM = (
    "Give the request line, the headers, a blank line and the body; `listen --save DIR` writes such files."
)
_MOST_HEAD_BYTES = 1 * MB


class Captured(NamedTuple):
    method: str
    target: str
    headers: Mapping[str, str]
    """By lower-case name. The values of a repeated header are joined with commas."""
    body: bytes
    notes: tuple[str, ...] = ()

    def to_bytes(self) -> bytes:
        headers = {**self.headers, "content-length": str(len(self.body))}
        lines = (f"{name}: {value}" for name, value in headers.items() if name != "transfer-encoding")
        return "\r\n".join([f"{self.method} {self.target} HTTP/1.1", *lines, "", ""]).encode() + self.body


def header_table(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    values: dict[str, list[str]] = {}
    for name, value in pairs:
        values.setdefault(name.lower(), []).append(value.strip())
    return {name: ", ".join(parts) for name, parts in values.items()}


def is_chunked(headers: Mapping[str, str]) -> bool:
    return headers.get("transfer-encoding", "").lower() == "chunked"


def dechunked(stream: IO[bytes]) -> bytes:
    """Up to one byte past the limit. Raises OSError if the chunks are malformed."""
    from werkzeug.serving import DechunkedInput

    body, chunks = bytearray(), DechunkedInput(stream)
    try:
        while len(body) <= REQUEST_BYTES and (chunk := chunks.read(1 << 16)):
            body += chunk
    except ValueError:
        raise OSError("the last chunk is cut short") from None
    return bytes(body[: REQUEST_BYTES + 1])


def parse_capture(data: bytes, name: str) -> Captured:
    codec, mark = detect_encoding(data)
    if mark or codec != "utf-8":
        data = decode_exactly(data, name).encode()
    if data.lstrip().startswith(b"{"):
        return _from_json(Input.from_bytes(name, data))
    skipped = data[: len(data) - len(data := data.lstrip())].count(b"\n")
    if not (first := re.match(rb"([A-Za-z]+)[ \t]+(\S+)(?:[ \t]+HTTP/[\d.]+)?[ \t]*\r*\n", data)):
        raise FileError(
            name, "vcd-capture", "this does not start as a request does: POST /path HTTP/1.1", _FORM
        )
    gap = re.search(rb"\n[ \t]*\r*\n", data[:_MOST_HEAD_BYTES])
    if not gap and len(data) > _MOST_HEAD_BYTES:
        raise FileError(name, "vcd-capture", "no blank line ends the headers within 1 MB", _FORM)
    head, body = (data[: gap.start()], data[gap.end() :]) if gap else (data.rstrip(), b"")
    pairs = []
    for number, line in enumerate(head.decode(errors="replace").split("\n")[1:], skipped + 2):
        if not (header := re.fullmatch(r"([\w!#$%&'*+.^`|~-]+):(.*)", line)):
            raise FileError(name, "vcd-capture", "this line is not a header, NAME: VALUE", _FORM, (number, 1))
        pairs.append((header[1], header[2]))
    captured = Captured(first[1].decode(), first[2].decode(errors="replace"), header_table(pairs), body)
    if is_chunked(captured.headers):
        # Most tools print the body with the chunks already joined.
        with suppress(OSError):
            return captured._replace(body=dechunked(BytesIO(body)))
    return _undamaged(captured)


def _undamaged(captured: Captured) -> Captured:
    """Undo what an editor does to line ends, but only where the length and the digest both prove it."""
    stated = captured.headers.get("content-length", "")
    if not re.fullmatch(r"[0-9]{1,9}", stated) or int(stated) == len(captured.body):
        return captured
    length, feeds = int(stated), re.sub(rb"\r{1,2}\n", b"\n", captured.body)
    for body in (captured.body, feeds, feeds.replace(b"\n", b"\r\n")):
        for whole in (body, body + b"\n", body + b"\r\n"):
            fits = len(whole) >= length and not whole[length:].strip(b"\r\n")
            if fits and digest_of(whole[:length]) == captured.headers.get(DIGEST_HEADER):
                note = "The file's line ends were changed after the capture; the body is read as it was sent."
                return captured._replace(body=whole[:length], notes=(note,))
    note = f"The body has {len(captured.body):,} bytes, but content-length says {length:,}."
    return captured._replace(notes=(note,))


def _from_json(given: Input) -> Captured:
    fields: dict[str, Any] = given.value
    headers, body, url = (fields.get(key) for key in ("headers", "body", "url"))
    if not (
        isinstance(headers, dict) and all(isinstance(text, str) for text in (body, url, *headers.values()))
    ):
        cause = "a request in JSON needs `url`, `headers` and `body`, all of them text"
        raise FileError(given.name, "vcd-capture", cause, _FORM)
    try:
        href = parse_href(str(url))
    except HookbenchError as error:
        raise FileError(given.name, "vcd-capture", error.message, error.hint) from None
    table = {"host": href.authority} | header_table(headers.items())
    return Captured("POST", href.target, table, str(body).encode("utf-8", "replace"))
