"""Reads a webhook server's reply into task updates, in any of the three forms."""

from collections.abc import Callable, Iterator
from http.client import HTTPResponse

from werkzeug.http import parse_options_header

from hookbench.errors import FileError, HookbenchError
from hookbench.limits import MB
from hookbench.sandbox.store import Record
from hookbench.sandbox.vcd.tasks import FINAL
from hookbench.workspace.strict_json import parse_json

REPLY_BYTES = 4 * MB

_TASK = "application/vnd.vmware.vcloud.task+json"
_FIELDS = {"status": str, "details": str, "operation": str, "progress": int, "result": dict, "error": dict}


def read_reply(response: HTTPResponse, report: Callable[[Record], None]) -> Record:
    """The update that ends the task. Earlier updates go to `report`."""
    if response.status != 200:
        raise HookbenchError(f"the webhook server answered {response.status}, and only 200 counts")
    media_type, options = parse_options_header(response.getheader("Content-Type"))
    if media_type.lower() != "multipart/form-data":
        update = _update(media_type, b"".join(_lines(response)))
        if update.get("status") not in FINAL:
            raise HookbenchError(f"task status {update.get('status')} is not acceptable in a single update")
        return update
    if not options.get("boundary"):
        raise HookbenchError("the multipart reply names no boundary")
    for part_type, body in _parts(_lines(response), options["boundary"].encode()):
        update = _update(part_type, body)
        if update.get("status") in FINAL:
            return update
        report(update | {"status": "running"})
    raise HookbenchError("the webhook server left the task incomplete")


def _lines(response: HTTPResponse) -> Iterator[bytes]:
    left = REPLY_BYTES
    while line := response.readline(left + 1):
        left -= len(line)
        if left < 0:
            raise HookbenchError(f"the reply is larger than the limit of {REPLY_BYTES // MB} MB")
        yield line


def _parts(lines: Iterator[bytes], boundary: bytes) -> Iterator[tuple[str, bytes]]:
    """VCD's framing is not MIME: a part's body follows its header at once."""
    part: list[bytes] | None = None
    for line in lines:
        if line.strip() in (b"--" + boundary, b"--" + boundary + b"--"):
            if part and any(text.strip() for text in part):
                yield _split_part(part)
            part = []
        elif part is not None:
            part.append(line)


def _split_part(lines: list[bytes]) -> tuple[str, bytes]:
    media_type, start = "", 0
    while start < len(lines) and lines[start].lower().startswith((b"content-type:", b"content-disposition:")):
        name, _, value = lines[start].decode("latin-1").partition(":")
        if name.lower() == "content-type":
            media_type = parse_options_header(value.strip())[0]
        start += 1
    if start < len(lines) and not lines[start].strip():
        start += 1
    return media_type, b"".join(lines[start:]).removesuffix(b"\n").removesuffix(b"\r")


def _update(media_type: str, body: bytes) -> Record:
    text = body.decode(errors="replace")
    if media_type.lower() in ("", "text/plain"):
        return {"status": "success", "result": {"resultContent": text}}
    if media_type.lower() != _TASK:
        raise HookbenchError(f"a reply of type {media_type} is outside VCD's documented contract")
    try:
        given = parse_json(text, "task update")
    except FileError as error:
        raise HookbenchError(error.message) from None
    if not isinstance(given, dict):
        raise HookbenchError("a task update must be a JSON object")
    update: Record = {name: given[name] for name in _FIELDS if given.get(name) is not None}
    for name, value in update.items():
        if type(value) is not _FIELDS[name] or (name == "progress" and value not in range(101)):
            raise HookbenchError(f"the task update's {name} is not valid")
    return update
