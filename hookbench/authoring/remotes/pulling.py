"""Bringing a published version into a hook folder, without losing an edit or leaving the folder."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from hookbench.authoring.remotes import memory
from hookbench.authoring.remotes.comparing import is_unedited
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.versions import fetch_version
from hookbench.errors import HookbenchError, Refusal
from hookbench.platforms.remote import Content, RemoteHook
from hookbench.text import one_line
from hookbench.workspace.cases import free_name
from hookbench.workspace.discovery import WORKSPACE_FILE
from hookbench.workspace.hook import Hook, load_hook
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.saving import save_bytes, save_text
from hookbench.workspace.toml_file import edit_toml

_ELSEWHERE = "Pull into another folder with --out DIR, and merge by hand."
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)


class Pull(NamedTuple):
    link: Link
    hook: RemoteHook
    version: str
    content: Content
    folder: Path
    local: Hook | None
    writes: Mapping[str, bytes]
    removals: list[str]
    manifest: str | None
    """Its new text, if it changes."""

    @property
    def written(self) -> list[str]:
        return [*self.writes, *([MANIFEST] if self.manifest is not None else [])]

    def run(self) -> None:
        if self.local and _texts(load_hook(self.local.path)) != _texts(self.local):
            raise Refusal(f"{self.folder} changed meanwhile: nothing was pulled", "Pull again.")
        for name, data in self.writes.items():
            save_bytes(self.folder / name, data, 0o755 if name in self.content.executable else None)
        for name in self.removals:
            (self.folder / name).unlink(missing_ok=True)
        # Last: a watcher takes the folder for a hook as soon as the manifest is there.
        if self.manifest is not None:
            save_text(self.folder / MANIFEST, self.manifest)
        memory.remember(self.link, self.hook, self.content)


def _texts(hook: Hook) -> object:
    return hook.sources, hook.manifest.toml.text


def folder_for(hook: RemoteHook, parent: Path) -> Path:
    """The name is the server's, so it may be anything."""
    return parent / free_name(hook.name.rpartition(":")[2], ())


def plan_pull(link: Link, hook: RemoteHook, version: str, target: Path) -> Pull:
    """`target` is the hook's working copy, or a folder that is new or empty."""
    remote = link.remote
    version, content = fetch_version(link, hook, version)
    _check_names(content)
    is_new = not os.path.lexists(target) or (target.is_dir() and not any(target.iterdir()))
    local = None if is_new else load_hook(target)
    if local:
        _require_no_edits(link, hook, local, content)
    folder = local.folder if local else target
    old, new = _on_disk(remote.content_of(local) if local else Content({}), content, local)
    if local and local.is_bare and new.keys() != old.keys():
        raise Refusal(f"{version} does not fit into the one file {local.path.name}", _ELSEWHERE)
    writes = {name: data for name, data in new.items() if old.get(name) != data}
    removals = [name for name in old if name not in new]
    for name in (*writes, *removals):
        _check_place(folder, name, name in old)
    manifest = None if local and local.is_bare else _manifest(link, hook, version, content, folder, local)
    return Pull(link, hook, version, content, folder, local, writes, removals, manifest)


def _require_no_edits(link: Link, hook: RemoteHook, local: Hook, content: Content) -> None:
    if local.problems:
        raise Refusal(f"{local.folder / local.problems[0].place}: {local.problems[0].message}", _ELSEWHERE)
    if local.kind != link.remote.kind or link.remote.name_of(local) != hook.name:
        raise Refusal(f"{local.path} holds another hook, {local.name}", "Name another folder with --out DIR.")
    if link.remote.content_of(local) != content and not is_unedited(link, hook, local):
        raise Refusal(f"{local.path} has edits that are not published: nothing was pulled", _ELSEWHERE)


def _on_disk(
    old: Content, new: Content, local: Hook | None
) -> tuple[Mapping[str, bytes], Mapping[str, bytes]]:
    """By their names in the folder. A service may keep no name for a hook's only file."""
    if not local or len(local.shipped_sources) != 1 or len(old.files) != 1 or local.unreadable:
        return old.files, new.files
    (own,), ((published, data),) = local.shipped_sources, old.files.items()
    return {own: data}, {own: new.files[published]} if new.files.keys() == {published} else new.files


def _check_names(content: Content) -> None:
    folded = {name.casefold() for name in content.files}
    for name in content.files:
        parts = name.split("/")
        parents = {"/".join(parts[:depth]).casefold() for depth in range(1, len(parts))}
        if len(folded) < len(content.files) or parents & folded or not all(map(_is_plain, parts)):
            message = f"nothing was pulled: the version has a file with the unsafe name `{one_line(name)}`"
            raise Refusal(message, "Look at it with `hookbench show`, and ask whoever published it.")


def _is_plain(part: str) -> bool:
    """On any system. Hidden names are out too: .git/hooks would run code, and .. would leave the folder."""
    return (
        part.isprintable()
        and 0 < len(part.encode()) <= 255
        and not re.search(r'^\.|[. ]$|[\\:*?"<>|]', part)
        and not _DEVICES.fullmatch(part)
        and part.casefold() not in (MANIFEST, WORKSPACE_FILE)
    )


def _check_place(folder: Path, name: str, is_published: bool) -> None:
    path = folder / name
    if os.path.realpath(path) != os.path.join(os.path.realpath(folder), *name.split("/")):
        raise Refusal(f"nothing was pulled: {path} is reached through a symbolic link", _ELSEWHERE)
    if not is_published and os.path.lexists(path):
        raise Refusal(f"nothing was pulled: it would overwrite {path}, which is not published", _ELSEWHERE)


def _manifest(
    link: Link, hook: RemoteHook, version: str, content: Content, folder: Path, local: Hook | None
) -> str | None:
    remote = link.remote
    changes = remote.to_manifest(hook, content, local)
    head = {("kind",): remote.kind, ("name",): changes.pop(("name",), None), ("version",): version}
    if local:
        del head[("name",)]
    else:
        head[("name",)] = None if head[("name",)] == folder.name else head[("name",)]
        head[("description",)] = hook.description or None
        changes |= {(remote.kind, key): value for key, value in hook.configuration.items()}
    toml = local.manifest.toml if local else None
    wanted = {
        keys: value
        for keys, value in (head | changes).items()
        if not toml or toml.table(*keys[:-1]).get(keys[-1]) != value
    }
    if not wanted:
        return None
    if (folder / MANIFEST).is_symlink():
        raise Refusal(f"nothing was pulled: {folder / MANIFEST} is a symbolic link", _ELSEWHERE)
    try:
        return edit_toml(MANIFEST, toml.text if toml else "", wanted)
    except (TypeError, ValueError):
        hint = "Look at it with `hookbench show`."
        raise HookbenchError(f"{version} has a setting that TOML cannot hold, such as a null", hint) from None
