"""The user's own folders, for what a cloned workspace must not be able to set or read."""

import os
from pathlib import Path


def config_dir() -> Path:
    """Settings and approvals."""
    from platformdirs import user_config_path

    return _home("config") or user_config_path("hookbench", appauthor=False)


def state_dir() -> Path:
    """Unsaved edits and the sandbox's data."""
    from platformdirs import user_state_path

    return _home("state") or user_state_path("hookbench", appauthor=False)


def _home(part: str) -> Path | None:
    return Path(home, part) if (home := os.environ.get("HOOKBENCH_HOME")) else None
