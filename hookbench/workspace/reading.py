"""The one place where files become text, however they were saved."""

import codecs
import os
import stat
from pathlib import Path
from typing import NamedTuple

from hookbench.diagnostics import position
from hookbench.errors import FileError
from hookbench.limits import MB, SOURCE_BYTES

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Encoding(NamedTuple):
    codec: str = "utf-8"
    mark: bytes = b""


def detect_encoding(data: bytes) -> Encoding:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return Encoding(codec, mark)
    # All our formats start with ASCII, so unmarked UTF-16 shows as every other byte being zero.
    zeros = tuple(byte == 0 for byte in data[:4])
    if zeros == (False, True, False, True):
        return Encoding("utf-16-le")
    if zeros == (True, False, True, False):
        return Encoding("utf-16-be")
    return Encoding()


def decode_exactly(data: bytes, name: str) -> str:
    """The text with its line ends as they are."""
    codec, mark = detect_encoding(data)
    body = data[len(mark) :]
    try:
        text = body.decode(codec)
    except UnicodeDecodeError as error:
        before = body[: error.start].decode(codec)
        raise FileError(
            name,
            "file-encoding",
            f"byte 0x{body[error.start]:02X} is not valid {codec.upper()}: "
            "the file is in a legacy code page, or damaged",
            "Save it as UTF-8; hookbench does not guess code pages.",
            position(before, len(before)),
        ) from None
    if "\0" in text:
        at = position(text, text.index("\0"))
        raise FileError(name, "file-encoding", "a NUL byte: this is not a text file", "Save it as UTF-8.", at)
    # A tool that adds a mark without looking for one leaves two.
    return text.lstrip("\ufeff")


def decode(data: bytes, name: str) -> str:
    """The text, with line feeds for line ends."""
    text = decode_exactly(data, name)
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")


def too_large(name: str, limit: int) -> FileError:
    return FileError(
        name, "file-too-large", f"larger than the limit of {limit // MB} MB", "Split it, or cut it down."
    )


def read_bytes(path: Path | str, limit: int = SOURCE_BYTES, name: str | None = None) -> bytes:
    """Errors call the file `name`, or else its path."""
    name = name or str(path)
    try:
        with open(path, "rb") as file:
            status = os.fstat(file.fileno())
            if status.st_size > limit:
                raise too_large(name, limit)
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise FileError(name, "file-unreadable", cause, "Check the path and its permissions.") from None
    if len(data) > limit:
        raise too_large(name, limit)
    return data


def read_text(path: Path, limit: int = SOURCE_BYTES, name: str | None = None) -> str:
    return decode(read_bytes(path, limit, name), name or str(path))
