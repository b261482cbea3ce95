"""A hook as the server gets it: bytes and run bits, which `Hook.sources` does not keep."""

import os
from collections.abc import Mapping
from hashlib import sha256
from typing import NamedTuple

from hookbench.errors import FileError
from hookbench.limits import MB
from hookbench.platforms.iplm.settings import Settings, read_settings
from hookbench.text import closest, one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import MANIFEST
from hookbench.workspace.reading import decode, read_bytes

PROGRAM_BYTES = 128 * MB

_USUAL_NAMES = ("hook", "hook.py", "hook.sh", "policy.rego")
# ELF, then Mach-O for one and for several processors.
NATIVE = (b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")


def is_program(data: bytes) -> bool:
    return data.startswith((b"#!", *NATIVE))


class File(NamedTuple):
    data: bytes
    executable: bool = False

    @property
    def digest(self) -> str:
        return sha256(self.data).hexdigest()

    @property
    def mode(self) -> int:
        """Read-only, and open to the server's account."""
        return 0o555 if self.executable else 0o444


class Program(NamedTuple):
    files: Mapping[str, File]
    settings: Settings
    """Its `script` always names one of `files`."""

    @property
    def is_policy(self) -> bool:
        return self.settings.script.endswith(".rego")

    def texts(self) -> dict[str, str]:
        """For `Hook.with_sources`: whichever hook gets these runs as this program."""
        return {name: _Pinned(_text_of(name, file), file, self.settings) for name, file in self.files.items()}


class _Pinned(str):
    """A source's text that remembers the file and the settings of the version it came from."""

    file: File
    settings: Settings

    def __new__(cls, text: str, file: File, settings: Settings) -> "_Pinned":
        pinned = super().__new__(cls, text)
        pinned.file, pinned.settings = file, settings
        return pinned


def settings_of(hook: Hook) -> Settings:
    """With `script` filled in, if one file stands out. Reads no file."""
    for text in hook.sources.values():
        if isinstance(text, _Pinned):
            return text.settings
    settings = read_settings(hook.manifest)
    return settings._replace(script=settings.script.removeprefix("./") or _evident_script(hook))


def is_policy(hook: Hook) -> bool:
    return settings_of(hook).script.endswith(".rego")


def program_of(hook: Hook) -> Program:
    settings, names = settings_of(hook), _names(hook)
    if settings.script not in names:
        raise _no_script(hook, settings.script)
    if is_policy(hook):
        policies = [name for name in names if name.endswith(".rego")]
        for name in hook.unreadable.keys() & policies:
            raise FileError.of(hook.unreadable[name])
        return Program({name: File(hook.sources[name].encode()) for name in policies}, settings)
    files, size = {}, 0
    for name in names:
        files[name] = _file(hook, name)
        if (size := size + len(files[name].data)) > PROGRAM_BYTES:
            cause = f"the hook's files together are larger than the limit of {PROGRAM_BYTES // MB} MB"
            raise FileError(name, "file-too-large", cause, "Move what the script does not need elsewhere.")
    return Program(files, settings)


def _names(hook: Hook) -> list[str]:
    return [*hook.shipped_sources, *(name for name in hook.unreadable if name != MANIFEST)]


def _evident_script(hook: Hook) -> str:
    names = _names(hook)
    for candidates in (
        [name for name in _USUAL_NAMES if name in names][:1],
        [name for name, text in hook.sources.items() if text.startswith("#!")]
        or [name for name in names if name.endswith(".rego")][:1],
        list(hook.unreadable),
        names,
    ):
        if len(candidates) == 1:
            return candidates[0]
    return ""


def _no_script(hook: Hook, script: str) -> FileError:
    at, names = hook.manifest.toml.locate("iplm", "script"), _names(hook)
    if "~" in script:
        hint = "Put the script in the hook's folder, and name it without `~`."
        return FileError(MANIFEST, "iplm-tilde", "IPLM does not expand or accept `~` in a path", hint, at)
    if script:
        cause = f"`{one_line(script)}` is not a file in the hook's folder"
    else:
        cause = "it is not clear which file to run" if names else "the hook has no script or policy"
    example = closest(script, names, cutoff=0)
    hint = f'Under [iplm], write script = "{example}".' if example else "Add hook.py or policy.rego."
    return FileError(MANIFEST, "iplm-no-script", cause, hint, at)


def _file(hook: Hook, name: str) -> File:
    """From disk if that is what the hook's text came from; else the text is an edit or another version."""
    text, path = hook.sources.get(name), hook.folder / name
    if isinstance(text, _Pinned):
        return text.file
    try:
        saved = File(read_bytes(path, PROGRAM_BYTES, name), os.access(path, os.X_OK))
        if text is None or decode(saved.data, name) == text:
            return saved
    except FileError:
        if text is None:
            raise
    return File(text.encode("utf-8", "replace"), text.startswith("#!"))


def _text_of(name: str, file: File) -> str:
    try:
        return decode(file.data, name)
    except FileError:
        return f"(not text: {len(file.data):,} bytes, SHA-256 {file.digest})\n"
