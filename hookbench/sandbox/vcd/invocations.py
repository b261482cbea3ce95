"""Runs one invocation of a behavior in the background, and keeps its task up to date."""

import sqlite3
import uuid
from contextlib import suppress
from threading import Thread

from flask import g

from hookbench.errors import Cancelled, HookbenchError
from hookbench.sandbox.service import Service, service
from hookbench.sandbox.store import Record
from hookbench.sandbox.vcd.behaviors import properties_of, timeout_of
from hookbench.sandbox.vcd.conventions import member
from hookbench.sandbox.vcd.delivery import deliver, require_loopback
from hookbench.sandbox.vcd.sessions import open_session
from hookbench.sandbox.vcd.tasks import failure, start_task, update_task
from hookbench.sandbox.vcd.webhook import build_request


def invoke(behavior: Record, entity: Record | None, body: Record) -> str:
    """The UUID of the task."""
    execution = behavior["execution"]
    model: Record = {"entityId": entity["id"], "typeId": entity["entityType"]} if entity else {}
    model["arguments"] = member(body, "arguments", dict, {})
    model["_metadata"] = metadata = {
        "executionId": execution["id"],
        "executionType": execution["type"],
        "behaviorId": behavior["id"],
        "invocationId": str(uuid.uuid4()),
        "requestId": str(uuid.uuid4()),
        "apiVersion": g.api_version,
        "execution": {"href": execution["href"]},
        "invocation": member(body, "metadata", dict, {}),
    }
    if entity:
        model["entity"] = entity["entity"]
    with service().store.writing() as records:
        operation = f"Invoking {behavior['name']}"
        metadata["taskId"] = start_task(records, operation, entity or behavior, timeout_of(execution))
        if properties_of(execution).get("actAsToken"):
            metadata["actAsToken"] = open_session(records, g.session["org"])
    Thread(target=_run, args=(service(), behavior, model), name="sandbox-task", daemon=True).start()
    return str(metadata["taskId"])


def _run(running: Service, behavior: Record, model: Record) -> None:
    metadata = model["_metadata"]
    # If the sandbox stops or its data goes away meanwhile, the task is later shown as aborted.
    with suppress(Cancelled, sqlite3.Error):
        ending = _call_webhook(running, behavior, model)
        with running.store.writing() as records:
            records.delete("session", metadata.get("actAsToken", ""))
            update_task(records, metadata["taskId"], ending)


def _call_webhook(running: Service, behavior: Record, model: Record) -> Record:
    """The update that ends the task."""

    def report(changes: Record) -> None:
        with running.store.writing() as records:
            update_task(records, model["_metadata"]["taskId"], changes)

    try:
        require_loopback(behavior["execution"]["href"])
        execution = running.vault.open(behavior["sealed"])
        return deliver(build_request(execution, model, running.engines), timeout_of(execution), report)
    except HookbenchError as error:
        return failure(error.message)
