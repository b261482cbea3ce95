"""What VCD makes of a webhook server's reply, in each of its three forms."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from email.message import Message

from hookbench.limits import MB
from hookbench.platforms.vcd.exchange.multipart import Parts
from hookbench.platforms.vcd.exchange.task import FINAL, SUCCESS, TASK_TYPE, UNKNOWN, BadReply, Task, updated
from hookbench.platforms.vcd.limits import REPLY_BYTES
from hookbench.platforms.vcd.request import media_type
from hookbench.text import one_line

MULTIPART = "multipart/form-data"


def read_reply(status: int, content_type: str, chunks: Iterable[bytes]) -> Iterator[Task]:
    """The task after each update, as it arrives. The last has ended. `chunks` may raise `BadReply`."""
    task = Task()
    if status != 200:
        yield _refused(status, _bounded(chunks))
        return
    try:
        if media_type(content_type) == MULTIPART:
            for task in _continuous(content_type, _bounded(chunks)):
                yield task
        else:
            task = _applied(task, content_type, b"".join(_bounded(chunks)))
            if not task.ended:
                raise BadReply(
                    f"the status is not acceptable: a single update must set one of {', '.join(FINAL)}"
                )
            yield task
    except BadReply as why:
        yield task.failed(str(why))


def _refused(status: int, chunks: Iterable[bytes]) -> Task:
    task = Task().failed(f"the server answered {status}, and VCD accepts only 200")
    body = bytearray()
    with suppress(BadReply):
        for chunk in chunks:
            body += chunk
    task = task._replace(details=body.decode(errors="replace").strip())
    return task.noting("VCD is assumed not to follow redirects.") if 300 <= status < 400 else task


def _continuous(content_type: str, chunks: Iterable[bytes]) -> Iterator[Task]:
    header = Message()
    header["Content-Type"] = content_type
    if not (boundary := header.get_boundary()):
        raise BadReply("the multipart reply names no boundary")
    task, parts = Task(), Parts(chunks, boundary)
    for part in parts:
        task = _applied(task, *part).noting(*parts.deviations)
        yield task
        if task.ended:
            return
    yield task.noting(*parts.deviations).failed("the task was left incomplete: no part of the reply ended it")


def _applied(task: Task, content_type: str, body: bytes) -> Task:
    text, kind = body.decode(errors="replace"), media_type(content_type)
    if text.encode() != body:
        task = task.noting("The reply is not UTF-8, which VCD is assumed to read.")
    if kind in ("", "text/plain"):
        return task._replace(status=SUCCESS, result=text)
    if kind == TASK_TYPE:
        return updated(task, text)
    why = f"a reply of type {one_line(kind)} is outside VCD's documented contract"
    return task._replace(status=UNKNOWN, error={"message": why}, details=text).noting(
        f"Answer with text/plain, {TASK_TYPE} or {MULTIPART}."
    )


def _bounded(chunks: Iterable[bytes]) -> Iterator[bytes]:
    left = REPLY_BYTES
    for chunk in chunks:
        yield chunk[:left]
        left -= len(chunk)
        if left < 0:
            raise BadReply(f"the reply is larger than hookbench's limit of {REPLY_BYTES // MB} MB")
