"""Renders templates with the real FreeMarker, in a child process that starts on first use."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.engines.freemarker.failures import failure_from
from hookbench.engines.freemarker.outline import Node, node_from
from hookbench.engines.freemarker.places import Places
from hookbench.engines.supervisor import EngineError, Supervisor
from hookbench.limits import DEADLINE_SECONDS, MB

BODY_BYTES = 16 * MB

_JAR = Path(__file__).parent / "lib" / "freemarker.jar"
_MEMORY_CAP = 600 * MB
# These would change the child's Java, or load other code into it.
_JAVA_VARIABLES = ("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVA_OPTIONS", "CLASSPATH")


class Rendered(NamedTuple):
    body: str
    headers: Mapping[str, str | None]
    """The `header_` variables, prefix removed. None for one that is no text, number or boolean."""


class FreeMarker:
    """Safe to share between threads.

    Calls raise `TemplateError` for the template's faults, and `EngineError` at the deadline.
    """

    def __init__(self, deadline: float = DEADLINE_SECONDS) -> None:
        self._deadline = deadline
        env = {name: value for name, value in os.environ.items() if name not in _JAVA_VARIABLES}
        self._supervisor = Supervisor("FreeMarker", _command, env)
        self._outlined: tuple[str, Node] | None = None

    @property
    def pid(self) -> int | None:
        return self._supervisor.pid

    def render(self, source: str, model: Mapping[str, Any], cancel: Event | None = None) -> Rendered:
        """`model` holds JSON values; null is a missing value."""
        variables = b"\n".join(exactjson.encode({name: value}) for name, value in model.items())
        result = self._call({"op": "render", "source": source, "limit": BODY_BYTES}, variables, cancel)
        return Rendered(result["body"], result["headers"])

    def outline(self, source: str, cancel: Event | None = None) -> Node:
        """Parse without rendering."""
        last = self._outlined
        if last is None or last[0] != source:
            found = self._call({"op": "outline", "source": source}, None, cancel)["outline"]
            last = self._outlined = source, node_from(found, Places(source))
        return last[1]

    def close(self) -> None:
        self._supervisor.close()

    def _call(self, request: dict[str, Any], payload: bytes | None, cancel: Event | None) -> Any:
        result = self._supervisor.call(
            request, deadline=self._deadline, memory_cap=_MEMORY_CAP, payload=payload, cancel=cancel
        )
        if "failure" in result:
            raise failure_from(result["failure"], request["source"], BODY_BYTES // MB)
        return result


def _command() -> list[str]:
    if not _JAR.is_file():
        raise EngineError("engine-missing", f"the FreeMarker jar is missing: {_JAR}", "Reinstall hookbench.")
    # -P keeps the current folder, which may be anyone's workspace, off the module path.
    return [sys.executable, "-P", "-m", f"{__package__}.child", str(_JAR)]
