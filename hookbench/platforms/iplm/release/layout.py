"""What the files of a release folder hold. Nothing here touches one."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hookbench.errors import HookbenchError
from hookbench.platforms.iplm import entry_point
from hookbench.platforms.iplm.entry_point import FILES, FORMAT, RELEASE
from hookbench.platforms.iplm.program import File, Program
from hookbench.platforms.iplm.release.engine import Engine
from hookbench.platforms.iplm.settings import Settings
from hookbench.text import one_line

ENTRY_POINT = "run_hooks.py"
CONF = "neo4j.conf.lines"
ABOUT = "hook.json"


def is_folder_name(name: str) -> bool:
    """Whether a hook or a version can have a folder of that name."""
    return bool(re.fullmatch(r"\w[\w.+-]{0,127}", name)) and len(name.encode()) <= 255


def check_folder_name(name: str) -> None:
    if not is_folder_name(name):
        hint = "Use up to 128 letters, digits, dots, + - and _, starting with a letter or a digit."
        raise HookbenchError(f"`{one_line(name)}` will not do as a name in a release folder", hint)


def check_server_path(path: str) -> None:
    """The folder as the server sees it, which goes into neo4j.conf."""
    hint = "Give the remote a `server_path`: the folder's absolute path on the server."
    if "~" in path:
        raise HookbenchError(f"IPLM does not accept the `~` in {one_line(path)} [iplm-tilde]", hint)
    if not path.startswith("/") or not path.isprintable() or "\\" in path:
        raise HookbenchError(f"`{one_line(path)}` will not do as a path in neo4j.conf", hint)


def json_file(fields: dict[str, Any]) -> File:
    return File(json.dumps(fields, indent=2).encode() + b"\n")


def entry_point_file() -> File:
    # A checkout on Windows may have carriage returns, which would break the #! line.
    return File(Path(entry_point.__file__).read_bytes().replace(b"\r\n", b"\n"), executable=True)


def version_files(program: Program, engine: Engine | None, **about: str) -> dict[str, File]:
    """A version's folder. `about` is its version, its description and when it was made."""
    release = {
        "format": FORMAT,
        **about,
        **program.settings._asdict(),
        "engine": engine and engine.path,
        "files": sorted(program.files),
        "executable": sorted(name for name, file in program.files.items() if file.executable),
    }
    return {RELEASE: json_file(release)} | {f"{FILES}/{name}": file for name, file in program.files.items()}


def conf_lines(server_path: str, current: Iterable[Settings]) -> str:
    """The server has one pair of timeouts, so it gets the longest that a current hook asks for."""
    wanted = list(current) or [Settings()]
    return (
        f"mdx.hook_script={server_path.rstrip('/')}/{ENTRY_POINT}\n"
        f"mdx.hook_execution_timeout={max(settings.execution_timeout for settings in wanted)}\n"
        f"mdx.hook_lock_wait_timeout={max(settings.lock_wait_timeout for settings in wanted)}\n"
    )


def conf_file(lines: str) -> File:
    advice = (
        "# Add these lines to neo4j.conf on every node, and restart Neo4j.\n"
        "# If you copy this folder, keep its run bits, and correct the path.\n"
        "# Newer servers may keep the three settings in piserver.yml instead.\n"
    )
    return File((advice + lines).encode())
