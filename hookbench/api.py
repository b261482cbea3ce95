"""The public Python API. Import its names from `hookbench`."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from hookbench.authoring.evaluate import check, evaluate
from hookbench.diagnostics import Diagnostic
from hookbench.engines import Engines
from hookbench.errors import HookbenchError
from hookbench.limits import DEADLINE_SECONDS
from hookbench.platforms.base import Context, Verdict
from hookbench.workspace.hook import load_hook
from hookbench.workspace.inputs import Input

__all__ = ["Diagnostic", "HookbenchError", "Result", "Session", "Verdict"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """What the service would do, as `hookbench eval --json` reports it."""

    verdict: Verdict
    message: str
    effect: str
    diagnostics: tuple[Diagnostic, ...]
    output: tuple[str, ...]


class Session:
    """Keeps the engines warm between calls, until it is closed. Safe to share between threads.

    `deadline` is in seconds. An iplm script runs only if its workspace is trusted, or `run_scripts` is set.
    """

    def __init__(self, *, deadline: float = DEADLINE_SECONDS, run_scripts: bool = False) -> None:
        self._context = Context(Engines(deadline), run_scripts=run_scripts)

    def evaluate(self, hook: str | os.PathLike[str], input: Any, *, action: str | None = None) -> Result:
        """Run a hook folder or a bare file on a JSON value, or on the bytes of a JSON file.

        A faulty hook gives the verdict `error`. Raises `HookbenchError` if there is no hook at the path,
        or if `input` cannot be read as text.
        """
        make = Input.from_bytes if isinstance(input, bytes) else Input.from_value
        found = evaluate(load_hook(Path(hook)), make("<input>", input, action), self._context)
        return Result(
            verdict=found.verdict,
            message=found.message,
            effect=found.effect,
            diagnostics=found.diagnostics,
            output=found.output,
        )

    def check(self, hook: str | os.PathLike[str]) -> list[Diagnostic]:
        """What `hookbench check --no-lint` finds. File names are relative to the hook's folder."""
        return check(load_hook(Path(hook)), self._context)

    def close(self) -> None:
        self._context.engines.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
