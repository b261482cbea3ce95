"""VCD's multipart framing, which is not MIME: a part's body follows its one header at once."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

_HEADER = re.compile(rb"(?i)(content-[a-z-]+):(.*)")
_DIFFERS = "VCD's documented framing has none, and whether it accepts that is not known."


class Part(NamedTuple):
    content_type: str
    body: bytes


class Parts:
    """Gives each part once the boundary line after it has come, however the bytes were cut up."""

    def __init__(self, chunks: Iterable[bytes], boundary: str) -> None:
        self._chunks = chunks
        self._opening = b"--" + boundary.encode("latin-1", "replace")
        self.deviations: dict[str, None] = {}
        """Those met so far, in order."""

    def __iter__(self) -> Iterator[Part]:
        held: list[bytes] = []
        opened = False
        for line in _lines(self._chunks):
            mark = line.rstrip(b" \t\r\n")
            if mark not in (self._opening, self._opening + b"--"):
                held.append(line)
                continue
            if mark != self._opening:
                self._note(f"The last boundary ends in --, as in MIME; {_DIFFERS}")
            if any(map(bytes.strip, held)):
                if opened:
                    yield self._part(held)
                else:
                    self._note("Text before the first boundary is ignored here.")
            if mark != self._opening:
                return
            held, opened = [], True
        if any(map(bytes.strip, held)):
            self._note(
                "The last part has no boundary line after it, so it is not applied."
                if opened
                else "The body never has the boundary on a line of its own."
            )

    def _note(self, deviation: str) -> None:
        self.deviations[deviation] = None

    def _part(self, lines: list[bytes]) -> Part:
        content_type, start = None, 0
        while start < len(lines) and (header := _HEADER.match(lines[start])):
            if header[1].lower() != b"content-type":
                self._note(f"A part has a header other than Content-Type; {_DIFFERS}")
            elif content_type is None:
                content_type = header[2].strip().decode("latin-1")
            else:
                break
            start += 1
        if content_type is None:
            self._note("A part has no Content-Type, and is taken for text/plain here.")
        if not b"".join(lines[start : start + 1]).strip(b"\r\n") and start + 1 < len(lines):
            self._note(f"A blank line follows a part's header, as in MIME; {_DIFFERS}")
            start += 1
        return Part(content_type or "", b"".join(lines[start:]).removesuffix(b"\n").removesuffix(b"\r"))


def _lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    unfinished: list[bytes] = []
    for chunk in chain(chunks, [b"\n"]):
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            yield b"".join([*unfinished, end, b"\n"])
            unfinished = []
        unfinished.append(rest)
