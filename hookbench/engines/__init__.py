"""The real OPA and the real FreeMarker, each in a child process that starts on first use."""

from threading import Lock
from typing import TYPE_CHECKING, Self

from hookbench.limits import DEADLINE_SECONDS

if TYPE_CHECKING:
    from hookbench.engines.freemarker.engine import FreeMarker
    from hookbench.engines.rego.engine import Rego


class Engines:
    """Safe to share between threads."""

    def __init__(self, deadline: float = DEADLINE_SECONDS) -> None:
        self.deadline = deadline
        self._lock = Lock()
        self._rego: Rego | None = None
        self._freemarker: FreeMarker | None = None

    @property
    def rego(self) -> "Rego":
        from hookbench.engines.rego.engine import Rego

        with self._lock:
            self._rego = self._rego or Rego(self.deadline)
            return self._rego

    @property
    def freemarker(self) -> "FreeMarker":
        from hookbench.engines.freemarker.engine import FreeMarker

        with self._lock:
            self._freemarker = self._freemarker or FreeMarker(self.deadline)
            return self._freemarker

    def close(self) -> None:
        for engine in (self._rego, self._freemarker):
            if engine:
                engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
