"""What the user has allowed a workspace to do. It is kept outside every workspace."""

import os
from hashlib import sha256
from pathlib import Path

from hookbench import exactjson
from hookbench.workspace.saving import save_bytes
from hookbench.workspace.user_dirs import config_dir


def is_granted(root: Path, permission: str) -> bool:
    """`permission` is any short phrase, such as "run scripts", and is compared exactly."""
    return _record(root, permission)[0].is_file()


def grant(root: Path, permission: str) -> None:
    save_bytes(*_record(root, permission), mode=0o600)


def revoke(root: Path, permission: str) -> None:
    _record(root, permission)[0].unlink(missing_ok=True)


def _record(root: Path, permission: str) -> tuple[Path, bytes]:
    # One file each, so that two processes never overwrite each other's answer.
    content = exactjson.encode({"workspace": os.path.realpath(root), "permission": permission}) + b"\n"
    return config_dir() / "consent" / f"{sha256(content).hexdigest()[:32]}.json", content
