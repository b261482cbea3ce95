"""A receiver's replies, in each of the forms that VCD reads."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.platforms.vcd.exchange.reply import MULTIPART
from hookbench.platforms.vcd.exchange.task import ERROR, SUCCESS, TASK_TYPE

_BOUNDARY = "hookbench"
_STEPS = {25: "signature verified", 50: "payload read", 75: "nearly done"}
_RESULT = "received and verified by hookbench listen"
_FAILURE = {"majorErrorCode": 500, "minorErrorCode": "ON_PURPOSE", "message": "failed on purpose"}


class Answer(NamedTuple):
    status: int
    content_type: str
    pieces: Sequence[bytes]
    """To be written with a pause between one and the next."""


def plain(status: int, text: str) -> Answer:
    return Answer(status, "text/plain; charset=utf-8", [text.encode("utf-8", "replace")])


def answer_in(form: str, fail: bool) -> Answer:
    """`form` is "simple", "single" or "continuous"."""
    if form == "simple":
        return plain(500, str(_FAILURE["message"])) if fail else plain(200, _RESULT)
    ending: dict[str, Any] = {"progress": 100, "result": {"resultContent": _RESULT}, "details": "done"}
    last = {"status": ERROR, "error": _FAILURE} if fail else {"status": SUCCESS, **ending}
    if form == "single":
        return Answer(200, TASK_TYPE, [exactjson.encode(last)])
    updates = [*({"progress": progress, "details": details} for progress, details in _STEPS.items()), last]
    first, *others = (
        f"Content-Type: {TASK_TYPE}\n{exactjson.dumps(update)}\n--{_BOUNDARY}\n" for update in updates
    )
    pieces = [piece.encode() for piece in (f"--{_BOUNDARY}\n{first}", *others)]
    return Answer(200, f"{MULTIPART}; boundary={_BOUNDARY}", pieces)
