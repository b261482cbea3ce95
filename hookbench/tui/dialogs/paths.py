"""Ask for a path, completing it as it is typed."""

import asyncio
import os
from collections.abc import Callable
from pathlib import Path

from textual.suggester import Suggester

from hookbench.errors import HookbenchError
from hookbench.tui.dialogs.questions import Prompt


def typed_path(text: str) -> Path:
    return Path(os.path.abspath(os.path.expanduser(text.strip("'\""))))


class _PathSuggester(Suggester):
    def __init__(self) -> None:
        super().__init__(use_cache=False, case_sensitive=True)

    async def get_suggestion(self, value: str) -> str | None:
        folder, start = os.path.split(value)
        try:
            names = sorted(await asyncio.to_thread(os.listdir, typed_path(folder)))
        except (OSError, ValueError):
            return None
        name = next((name for name in names if name.startswith(start) and name.isprintable()), None)
        return value + name[len(start) :] if name and start else None


def path_prompt(title: str, question: str, exists: Callable[[Path], bool] = os.path.isfile) -> Prompt:
    """Pass its answer to `typed_path`."""

    def check(text: str) -> None:
        if not text or not exists(typed_path(text)):
            raise HookbenchError(f"{typed_path(text)}: not found", "→ completes the name.")

    return Prompt(title, question, check=check, suggester=_PathSuggester())
