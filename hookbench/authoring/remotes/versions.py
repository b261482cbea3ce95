"""Finding a hook and its versions on a remote."""

from collections.abc import Iterable

from semver import Version

from hookbench.authoring.remotes.places import Link
from hookbench.errors import HookbenchError
from hookbench.platforms.remote import Content, RemoteHook, RemoteVersion
from hookbench.text import one_line
from hookbench.workspace.hook import Hook

BUMPS = ("patch", "minor", "major")
DEFAULT = "default"
"""In place of a version: the one in use, or the newest where none is."""


def is_version(text: str) -> bool:
    return text.isascii() and text.isprintable() and len(text) <= 128 and Version.is_valid(text)


def check_version(text: str) -> None:
    if not is_version(text):
        raise HookbenchError(
            f"`{one_line(text)}` is not a semantic version", "Write it like 1.2.0, with no v."
        )


def rank(version: str) -> tuple[bool, Version, str]:
    """Semver order. What is no version at all comes below every one that is."""
    valid = is_version(version)
    return valid, Version.parse(version) if valid else Version(0), version


def bumps(taken: Iterable[str]) -> dict[str, str]:
    """The next patch, minor and major after the newest of `taken`."""
    newest = max(map(rank, taken), default=rank("0.0.0"))[1].replace(build=None)
    following = {part: newest.next_version(part) for part in BUMPS}
    return {part: str(version) for part, version in following.items()}


def versions_of(link: Link, hook: RemoteHook) -> list[RemoteVersion]:
    """Newest first."""
    return sorted(link.remote.versions(hook), key=lambda found: rank(found.version), reverse=True)


def require_hook(link: Link, name: str) -> RemoteHook:
    if hook := link.remote.hook(name):
        return hook
    hint = "`hookbench list` shows what is there; `hookbench publish` adds a hook."
    raise HookbenchError(f"{link.title} has no hook named `{one_line(name)}`", hint)


def fetch_version(link: Link, hook: RemoteHook, version: str = DEFAULT) -> tuple[str, Content]:
    if version == DEFAULT:
        version = hook.default or next((found.version for found in versions_of(link, hook)), "")
    check_version(version)
    if (content := link.remote.fetch(hook, version)) is None:
        raise no_such_version(link, hook, version)
    return version, content


def no_such_version(link: Link, hook: RemoteHook, version: str) -> HookbenchError:
    there = ", ".join(found.version for found in versions_of(link, hook))
    message = f"{one_line(hook.name)} has no version {one_line(version)} on {link.title}"
    return HookbenchError(message, f"Its versions: {one_line(there) or 'none'}.")


def published_hook(link: Link, local: Hook, version: str = DEFAULT) -> tuple[str, Hook]:
    """A published version, ready to run on the cases of `local`, and its number."""
    version, content = fetch_version(link, require_hook(link, link.remote.name_of(local)), version)
    return version, link.remote.as_hook(local, content)
