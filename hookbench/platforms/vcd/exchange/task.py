"""VCD's task, and the updates that a webhook server may make to it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from hookbench.errors import FileError
from hookbench.text import one_line
from hookbench.workspace.strict_json import parse_json

TASK_TYPE = "application/vnd.vmware.vcloud.task+json"
SUCCESS, ERROR, ABORTED = FINAL = ("success", "error", "aborted")
UNKNOWN = "unknown"
"""Not a status of VCD's: the reply is outside its contract, so nobody can say."""

_UNFINISHED = ("pending", "pre-running", "running", "canceled", "expectingAction")
_FIELDS = {"status": str, "details": str, "operation": str, "progress": int, "result": dict, "error": dict}
_ERROR_FIELDS = {"majorErrorCode": (int, str), "minorErrorCode": (str,), "message": (str,)}
_TYPE_NAMES = {str: "text", int: "a whole number", dict: "an object"}
_MOST_NOTES = 20


class BadReply(Exception):
    """Its text is why VCD would end the task in error."""


class Task(NamedTuple):
    status: str = "running"
    progress: int | None = None
    operation: str = ""
    details: str = ""
    result: str | None = None
    error: Mapping[str, int | str] = {}
    notes: tuple[str, ...] = ()
    """What the server's author should know: deviations, and what is assumed about them."""

    @property
    def ended(self) -> bool:
        return self.status in (*FINAL, UNKNOWN)

    @property
    def summary(self) -> str:
        """The result, or else the error with its codes."""
        codes = " ".join(str(value) for name, value in self.error.items() if name != "message")
        failure = f"{self.error.get('message', '')}{f' [{codes}]' if codes else ''}".strip()
        return (self.result or "") if self.status == SUCCESS else failure or self.result or ""

    def noting(self, *notes: str) -> "Task":
        return self._replace(notes=tuple(dict.fromkeys((*self.notes, *notes)))[:_MOST_NOTES])

    def failed(self, why: str) -> "Task":
        return self._replace(status=ERROR, error={"message": why})

    def with_texts(self, change: Callable[[str], str]) -> "Task":
        """With `change` applied to all that the server wrote."""
        return self._replace(
            operation=change(self.operation),
            details=change(self.details),
            result=self.result and change(self.result),
            error={
                name: change(value) if isinstance(value, str) else value for name, value in self.error.items()
            },
            notes=tuple(map(change, self.notes)),
        )

    def to_json(self) -> dict[str, Any]:
        result = None if self.result is None else {"resultContent": self.result}
        return {
            **self._asdict(),
            "result": result,
            "error": dict(self.error) or None,
            "notes": list(self.notes),
        }


def updated(task: Task, text: str) -> Task:
    """Fields that the update leaves out, or sets to null, keep their value."""
    try:
        update = parse_json(text, "")
    except FileError as error:
        fault = error.diagnostic
        raise BadReply(
            f"a task update is not valid JSON at {fault.line}:{fault.column}: {fault.message}"
        ) from None
    if not isinstance(update, dict):
        raise BadReply("a task update is not a JSON object")
    changes = {name: update[name] for name in _FIELDS if update.get(name) is not None}
    for name, value in changes.items():
        _require(name, value, _FIELDS[name])
    if not 0 <= changes.get("progress", 0) <= 100:
        raise BadReply("a task update's `progress` is not from 0 to 100")
    if changes.get("status", SUCCESS) not in (*FINAL, *_UNFINISHED):
        raise BadReply(
            f"the status `{one_line(changes['status'])}` is not acceptable: VCD has no such status"
        )
    if "result" in changes:
        changes["result"] = _require("result.resultContent", changes["result"].get("resultContent"), str)
    if "error" in changes:
        given = {name: value for name in _ERROR_FIELDS if (value := changes["error"].get(name)) is not None}
        changes["error"] = {
            name: _require(f"error.{name}", given[name], *_ERROR_FIELDS[name]) for name in given
        }
    strangers = (
        f"A task has no field `{one_line(name)}`; it is ignored here."
        for name in update
        if name not in _FIELDS
    )
    return task._replace(**changes).noting(*strangers)


def _require(name: str, value: Any, *kinds: type) -> Any:
    if value is not None and type(value) not in kinds:
        raise BadReply(f"a task update's `{name}` is not {' or '.join(_TYPE_NAMES[kind] for kind in kinds)}")
    return value
