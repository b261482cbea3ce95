"""How two versions differ, and how the working copy stands to what is published."""

from typing import NamedTuple

from hookbench import exactjson
from hookbench.authoring.remotes.memory import digest_of, recall, was_recreated
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.versions import fetch_version, rank
from hookbench.platforms.remote import Content, RemoteHook
from hookbench.text import unified_diff
from hookbench.workspace.hook import Hook

WORKING_COPY = "working copy"


def content_diff(old: Content, new: Content, old_title: str, new_title: str) -> str:
    """Empty only when the two are the same."""
    parts = []
    for name in sorted({*old.files, *new.files}):
        before, after = old.files.get(name), new.files.get(name)
        names = (
            "/dev/null" if before is None else f"{name} ({old_title})",
            "/dev/null" if after is None else f"{name} ({new_title})",
        )
        diff = "" if before == after else unified_diff(text_of(before), text_of(after), *names)
        if not diff and before != after:
            diff = f"--- {names[0]}\n+++ {names[1]}\n"
        if None not in (before, after) and (name in old.executable) != (name in new.executable):
            diff += f"{name} is {'now' if name in new.executable else 'no longer'} executable\n"
        parts.append(diff)
    settings = (_settings_text(old), _settings_text(new))
    return "".join(parts) + unified_diff(*settings, f"settings ({old_title})", f"settings ({new_title})")


def text_of(data: bytes | None) -> str:
    try:
        return (data or b"").decode()
    except UnicodeDecodeError:
        return (
            f"(not text: {len(data or b''):,} bytes, digest {digest_of(Content({'': data or b''}))[:16]})\n"
        )


def _settings_text(content: Content) -> str:
    return "".join(f"{key} = {exactjson.dumps(value)}\n" for key, value in sorted(content.settings.items()))


def unknown_part(link: Link) -> str:
    """For beside a diff: what it cannot show."""
    hidden = link.remote.write_only
    return f"{hidden}: unknown. They cannot be read back, and every write sends them again." if hidden else ""


class Standing(NamedTuple):
    word: str
    """"same", "ahead", "behind" or "diverged"."""
    detail: str


def standing_of(link: Link, hook: RemoteHook, local: Hook) -> Standing:
    """Against the default version, or the newest where there is no default."""
    version, published = fetch_version(link, hook)
    mine, own_version = link.remote.content_of(local), local.manifest.version
    if mine == published:
        return Standing("same", f"The working copy is the same as {version}.")
    if rank(own_version) > rank(version):
        return Standing("ahead", f"The working copy, {own_version}, is ahead of {version}.")
    if (own_version != version or link.remote.can_replace) and is_unedited(link, hook, local):
        return Standing("behind", f"The working copy, {own_version}, is behind {version}: pull it.")
    if own_version == version:
        return Standing("ahead", f"The working copy has changes that {version} lacks.")
    return Standing("diverged", f"The working copy is {own_version} with changes, and {version} is newer.")


def is_unedited(link: Link, hook: RemoteHook, local: Hook) -> bool:
    """Whether the working copy is just as it was published or pulled."""
    mine = link.remote.content_of(local)
    if digest_of(mine) == recall(link, hook.name).digest and not was_recreated(link, hook):
        return True
    return link.remote.fetch(hook, local.manifest.version) == mine


def compare(link: Link, hook: RemoteHook, old: str, new: str | Hook) -> tuple[str, str, str]:
    """The titles of two versions, of which the second may be a working copy, and their diff."""
    old, before = fetch_version(link, hook, old)
    if isinstance(new, str):
        title, after = fetch_version(link, hook, new)
    else:
        title, after = WORKING_COPY, link.remote.content_of(new)
    return old, title, content_diff(before, after, old, title)
