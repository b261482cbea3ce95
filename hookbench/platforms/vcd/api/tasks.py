"""Following a VCD task to its end."""

import re
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from hookbench.errors import HookbenchError
from hookbench.platforms.remote import Unconfirmed
from hookbench.platforms.replies import Reply, table_in, text_in
from hookbench.platforms.vcd.api.session import Session

TASK_SECONDS = 300.0
_LONGEST_POLL = 3.0


class Task(NamedTuple):
    id: str
    status: str
    progress: int | None
    operation: str
    details: str
    result: str
    error: str

    @property
    def has_ended(self) -> bool:
        return self.status in ("success", "error", "aborted")


def follow(
    session: Session,
    accepted: Reply,
    seconds: float = TASK_SECONDS,
    told: Callable[[Task], object] | None = None,
) -> Task:
    """`told` hears of each change. Raises `Unconfirmed` if the end is not seen."""
    # Only the id is taken from the reply: the token goes to our endpoint, whatever host is named there.
    found = re.search(r"/api/task/([0-9A-Za-z-]{1,64})$", accepted.headers.get("Location", ""))
    if not found:
        raise Unconfirmed("VCD accepted the request, but named no task", "Look at its recent tasks.")
    give_up, wait, last = time.monotonic() + seconds, 0.05, None
    while True:
        try:
            task = _read(session, found[1])
        except HookbenchError as error:
            raise Unconfirmed(
                f"the task {found[1]} cannot be followed: {error.message}", error.hint
            ) from None
        if told and task != last:
            told(task)
        if task.has_ended:
            return task
        if time.monotonic() > give_up:
            raise Unconfirmed(f"the task {found[1]} has not ended after {seconds:g} s", "It goes on in VCD.")
        time.sleep(wait)
        wait, last = min(wait * 1.5, _LONGEST_POLL), task


def _read(session: Session, id: str) -> Task:
    reply = session.call("GET", f"/api/task/{id}")
    if not reply.ok:
        raise reply.error()
    body: dict[str, Any] = reply.json()
    if not text_in(body, "status"):
        raise reply.unexpected("without a `status`")
    return Task(
        id=id,
        status=body["status"],
        progress=body["progress"] if type(body.get("progress")) is int else None,
        operation=text_in(body, "operation"),
        details=text_in(body, "details"),
        result=text_in(table_in(body, "result"), "resultContent"),
        error=reply.without_secrets(text_in(table_in(body, "error"), "message", "minorErrorCode")),
    )
