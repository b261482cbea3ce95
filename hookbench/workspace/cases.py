"""Making, renaming and deleting a hook's cases.

Each function changes the case's file and returns what must change in the manifest, for `edit_toml`: the
workbench may hold unsaved edits to that.
"""

import os
import re
from collections.abc import Collection
from typing import Any

from hookbench.errors import HookbenchError
from hookbench.workspace.hook import Hook, case_file
from hookbench.workspace.saving import save_text
from hookbench.workspace.toml_file import Keys, RenameTo

Changes = dict[Keys, Any]


def check_name(name: str, taken: Collection[str], what: str = "case") -> None:
    """Names become file names, on any system that the workspace is cloned to."""
    if not re.fullmatch(r"\w[\w.-]{0,79}", name) or name.endswith(".") or len(name.encode()) > 200:
        hint = "Use up to 80 letters, digits, dots, - and _, starting with a letter or a digit."
        raise HookbenchError(f"`{name}` will not do as the name of a {what}", hint)
    if name.casefold() in {other.casefold() for other in taken}:
        raise HookbenchError(f"there is a {what} named `{name}` already", "Choose another name.")


def free_name(wish: str, taken: Collection[str]) -> str:
    """A valid name as near to `wish` as is not taken."""
    base = re.sub(r"[^\w.-]+", "-", wish)[:60].strip("-.") or "case"
    folded = {name.casefold() for name in taken}
    names = (base if number == 1 else f"{base}-{number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name.casefold() not in folded)


def add_case(hook: Hook, name: str, text: str, settings: dict[str, Any] | None = None) -> Changes:
    """`settings` is the case's table in the manifest."""
    _check_free(hook, name)
    save_text(hook.folder / case_file(name), text)
    return {("cases", name, key): value for key, value in (settings or {}).items()}


def rename_case(hook: Hook, old: str, new: str) -> Changes:
    _check_free(hook, new)
    os.rename(hook.folder / case_file(old), hook.folder / case_file(new))
    return {("cases", old): RenameTo(new)}


def delete_case(hook: Hook, name: str) -> Changes:
    (hook.folder / case_file(name)).unlink(missing_ok=True)
    return {("cases", name): None}


def _check_free(hook: Hook, name: str) -> None:
    on_disk = [name] if os.path.lexists(hook.folder / case_file(name)) else []
    check_name(name, [*hook.cases, *on_disk])
