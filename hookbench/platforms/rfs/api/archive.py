"""A policy as RFS takes it: one text, or a zip within its limits."""

import zipfile
from collections.abc import Mapping
from hashlib import sha256
from io import BytesIO

from hookbench.diagnostics import errors_in
from hookbench.errors import HookbenchError
from hookbench.limits import HOOK_FILES, MB, SOURCE_BYTES
from hookbench.platforms.rfs.checks import BODY_BYTES, POLICY_BYTES, check_size
from hookbench.text import one_line
from hookbench.workspace.hook import Hook

ONLY_FILE = "policy.rego"
"""RFS keeps no name for a policy that is sent as text."""


def policy_files(local: Hook) -> dict[str, bytes]:
    return _named({name: text.encode() for name, text in local.shipped_sources.items()})


def _named(files: dict[str, bytes]) -> dict[str, bytes]:
    return {ONLY_FILE: next(iter(files.values()))} if len(files) == 1 else files


def policy_body(files: Mapping[str, bytes]) -> str | None:
    """None if the policy has to go as a zip."""
    return files[ONLY_FILE].decode() if len(files) == 1 and len(files[ONLY_FILE]) <= BODY_BYTES else None


def object_key(name: str, version: str, archive: bytes) -> str:
    """With the content's hash, so that no upload can change what a published version points to."""
    return f"hookbench/{name}/{version}/{sha256(archive).hexdigest()[:16]}.zip"


def pack(files: Mapping[str, bytes]) -> bytes:
    """The same files give the same bytes on any machine: no clock, no owner, no compressor."""
    for problem in errors_in(check_size({name: data.decode() for name, data in files.items()})):
        raise HookbenchError(problem.message, problem.hint)
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data)
    if buffer.tell() >= POLICY_BYTES:
        message = f"the policy is {buffer.tell():,} bytes as a zip; RFS takes less than {POLICY_BYTES:,}"
        raise HookbenchError(message, "Cut it down, or split it into several hooks.")
    return buffer.getvalue()


def unpack(data: bytes) -> dict[str, bytes]:
    """A downloaded policy, zip or text. The names are as the server gave them, and may be hostile."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _within_limits(1, len(data))
        return {ONLY_FILE: data}
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            _within_limits(len(entries), sum(entry.file_size for entry in entries))
            files = {entry.filename: _read(archive, entry) for entry in entries}
    except HookbenchError:
        raise
    except Exception as error:  # Each decompressor has exceptions of its own.
        raise _unusable(f"its zip cannot be read: {one_line(str(error))}") from None
    if len(files) < len(entries):
        raise _unusable("its zip has two files of one name")
    return _named(files)


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Only these two can be unpacked a bounded piece at a time, whatever size the entry claims.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise _unusable("its zip is neither stored nor deflated")
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _within_limits(files: int, size: int) -> None:
    if files > HOOK_FILES or size > SOURCE_BYTES:
        raise _unusable(f"it has more than the limit of {HOOK_FILES:,} files or {SOURCE_BYTES // MB} MB")


def _unusable(cause: str) -> HookbenchError:
    return HookbenchError(f"the published policy is unusable: {cause}", "Ask whoever published it.")
