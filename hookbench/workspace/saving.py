"""Saves that happen whole or not at all."""

import os
import re
import stat
from collections import Counter
from contextlib import suppress
from pathlib import Path

from hookbench.errors import FileError, HookbenchError
from hookbench.workspace.reading import decode_exactly, detect_encoding


def save_bytes(path: Path, data: bytes, mode: int | None = None) -> None:
    """Replace the file in one step, through any symlink. It keeps its mode unless `mode` is given."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.tmp")
    try:
        before = target.stat() if target.exists() else None
        if before and not (before.st_mode & 0o222 and os.access(target, os.W_OK)):
            raise HookbenchError(
                f"{path}: not saved: the file is read-only", "Make it writable, and save again."
            )
        if before and mode is None:
            mode = stat.S_IMODE(before.st_mode)
        target.parent.mkdir(parents=True, exist_ok=True)
        first_mode = 0o666 if mode is None else 0o600
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, first_mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if before and hasattr(os, "chown"):
            with suppress(PermissionError):
                os.chown(temporary, before.st_uid, before.st_gid)
        if mode is not None:
            temporary.chmod(mode)
        temporary.replace(target)
    except OSError as error:
        raise HookbenchError(f"{path}: not saved: {error.strerror}", "The file is as it was.") from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def save_text(path: Path, text: str) -> None:
    """Save text that has line feeds, in the encoding and with the line ends that the file has now."""
    try:
        data = path.read_bytes()
        before = decode_exactly(data, str(path))
    except (OSError, FileError):
        data, before = b"", ""
    codec, mark = detect_encoding(data)
    save_bytes(path, mark + _with_line_ends_of(before, text).encode(codec, "replace"))


def _with_line_ends_of(before: str, text: str) -> str:
    if "\r" not in before:
        return text
    if "\n" not in before:
        return text.replace("\n", "\r")
    parts = re.split(r"(\r*\n)", before)
    ends = parts[1::2]
    usual = Counter(ends).most_common(1)[0][0]
    # Where ends are mixed, each surviving line keeps its own, so that a diff shows only the edit.
    own_ends: dict[str, list[str]] = {}
    for line, end in reversed(list(zip(parts[::2], ends, strict=False))):
        own_ends.setdefault(line, []).append(end)
    *lines, last = text.split("\n")
    return "".join(line + (own_ends[line].pop() if own_ends.get(line) else usual) for line in lines) + last
