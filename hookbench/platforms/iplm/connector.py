"""Opening a release folder as a remote."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from hookbench.errors import HookbenchError
from hookbench.platforms.connector import Connector, Destination, Settings
from hookbench.platforms.remote import Remote


class FolderConnector(Connector):
    keys: ClassVar = {"path": str, "server_path": str}

    def destination(self, settings: Settings) -> Destination:
        given = settings.given.get("endpoint")
        path = given or settings.get("path")
        if not path:
            raise HookbenchError("the remote has no `path`", 'Add path = "/mnt/iplm/hooks", or any folder.')
        if "://" in path or not path.isprintable():
            raise HookbenchError("IPLM has no upload API, so its remote is a folder", "Give a folder's path.")
        if path.startswith("~"):
            raise HookbenchError("a `~` in the release folder's path is not expanded", "Write the path out.")
        root = Path(os.path.abspath(path if given else settings.root / path))
        # Links are followed, or a workspace could point one at any folder of the user's.
        real = Path(os.path.realpath(root))
        is_users_choice = given or real.is_relative_to(os.path.realpath(settings.root))
        return Destination(
            str(root),
            lambda: _folder(real, settings.get("server_path") or str(root)),
            "" if is_users_choice else f"read and write releases in {real}",
        )

    def in_sandbox(self, data: Path, serve: Callable[[], str]) -> Remote:
        root = data.absolute() / "iplm"
        return _folder(root, str(root))


def _folder(root: Path, server_path: str) -> Remote:
    from hookbench.platforms.iplm.release.remote import ReleaseFolder

    return ReleaseFolder(root, server_path)


CONNECTOR = FolderConnector()
