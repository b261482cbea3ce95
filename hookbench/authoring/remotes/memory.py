"""What a workspace last knew of a published hook. It is kept with the user's state, not in the workspace."""

import os
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from hookbench import exactjson
from hookbench.authoring.remotes.places import Link
from hookbench.errors import HookbenchError
from hookbench.limits import MANIFEST_BYTES
from hookbench.platforms.remote import Content, RemoteHook
from hookbench.workspace.reading import read_text
from hookbench.workspace.saving import save_text
from hookbench.workspace.user_dirs import state_dir


class Known(NamedTuple):
    id: str = ""
    digest: str = ""
    """Of the content that was last published or pulled."""


def digest_of(content: Content) -> str:
    files = sorted((name, sha256(data).hexdigest()) for name, data in content.files.items())
    settings = repr(sorted(content.settings.items()))
    return sha256(exactjson.encode([files, settings, sorted(content.executable)])).hexdigest()


def recall(link: Link, name: str) -> Known:
    with suppress(HookbenchError):
        digest, _, id = read_text(_file(link, name), MANIFEST_BYTES).partition(" ")
        return Known(id, digest)
    return Known()


def remember(link: Link, hook: RemoteHook, content: Content | None = None) -> None:
    """Never fails: the remote has changed by now, and that is what the user must hear about."""
    digest = digest_of(content) if content else recall(link, hook.name).digest
    with suppress(HookbenchError):
        save_text(_file(link, hook.name), f"{digest} {hook.id}")


def forget(link: Link, name: str) -> None:
    with suppress(OSError):
        _file(link, name).unlink()


def was_recreated(link: Link, hook: RemoteHook) -> bool:
    return recall(link, hook.name).id not in ("", hook.id)


def _file(link: Link, name: str) -> Path:
    key = exactjson.encode([os.path.realpath(link.root), link.address, link.remote.kind, name])
    return state_dir() / "published" / sha256(key).hexdigest()[:32]
