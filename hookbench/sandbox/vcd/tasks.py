"""Tasks: how VCD reports work that it has accepted."""

import time
import uuid

from flask import Blueprint, Response, request

from hookbench.sandbox.service import empty_reply, json_reply, now, service
from hookbench.sandbox.store import Record, Records
from hookbench.sandbox.vcd.conventions import existing

routes = Blueprint("tasks", __name__)

FINAL = ("success", "error", "aborted")

_GRACE_SECONDS = 90


@routes.get("/api/task/<task_id>")
def show_task(task_id: str) -> Response:
    with service().store.reading() as records:
        task = existing(records, "task", task_id)
    if task.pop("abandoned_at") < time.time() and task["status"] not in FINAL:
        task |= {"status": "aborted", "details": "the sandbox that ran this task was stopped"}
    return json_reply(task)


def start_task(records: Records, operation: str, owner: Record, seconds: float = 0) -> str:
    """The new task's UUID. `seconds` is how long it may take."""
    task_id = str(uuid.uuid4())
    task = dict.fromkeys(("progress", "result", "error", "endTime")) | {
        "id": f"urn:vcloud:task:{task_id}",
        "status": "running",
        "operation": operation,
        "details": "",
        "owner": {"id": owner["id"], "name": owner["name"]},
        "startTime": now(),
        "abandoned_at": time.time() + seconds + _GRACE_SECONDS,
    }
    records.put("task", task_id, task)
    return task_id


def update_task(records: Records, task_id: str, changes: Record) -> None:
    ending = {"endTime": now()} if changes.get("status") in FINAL else {}
    records.put("task", task_id, existing(records, "task", task_id) | changes | ending)


def failure(message: str) -> Record:
    error = {"majorErrorCode": 500, "minorErrorCode": "INTERNAL_SERVER_ERROR", "message": message}
    return {"status": "error", "error": error}


def accepted(task_id: str) -> Response:
    return empty_reply(202, {"Location": f"{request.host_url}api/task/{task_id}"})


def finished(records: Records, owner: Record) -> Response:
    """202 for a write that is already done."""
    task_id = start_task(records, f"{request.method} {request.path}", owner)
    update_task(records, task_id, {"status": "success", "progress": 100})
    return accepted(task_id)


def written(records: Records, definition: Record, status: int) -> Response:
    """The answer to a write of a definition."""
    if service().writes_as_tasks:
        return finished(records, definition)
    return empty_reply(status) if status == 204 else json_reply(definition, status)
