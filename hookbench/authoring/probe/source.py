"""What a hook's text tells of the fields that it reads, in any language."""

import json
import re
from collections.abc import Sequence
from functools import lru_cache

from hookbench.diagnostics import position
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import MANIFEST

Place = tuple[str, int, int]

_TEMPLATE_COMMENT = re.compile(r"<#--.*?(?:-->|\Z)", re.DOTALL)
_LINE_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#|//) [^\n\"']*$|^[ \t]*(?:#|//).*", re.MULTILINE)
_IGNORE = re.compile(r"probe ignore:[ \t]*(\S+)((?:[ \t]+[a-z][a-z-]*)*)")


class Source:
    def __init__(self, hook: Hook) -> None:
        comment = _TEMPLATE_COMMENT if hook.kind == "vcd" else _LINE_COMMENT
        texts = hook.shipped_sources
        self._code = {name: comment.sub(_blanked, text) for name, text in texts.items()}
        self._all = "\n".join(self._code.values())
        self._words = set(re.findall(r"\w+", self._all))
        self._ignored = [
            (match[1], match[2].split()) for text in texts.values() for match in _IGNORE.finditer(text)
        ]
        self.opaque = bool(hook.unreadable) or not texts
        """Part of it is a compiled program, which may read any field."""

    def names(self, key: str) -> bool:
        if self.opaque or key in self._words:
            return True
        if not key or (key.isidentifier() and key.isascii()):
            return False
        return json.dumps(key) in self._all or bool(_mention(key).search(self._all))

    def indexes(self, key: str) -> bool:
        """Whether it takes a fixed element, as of a Terraform block, rather than going through them all."""
        return bool(re.search(rf"""{_mention(key).pattern}["'\]]*\[\d+\]""", self._all))

    def ignores(self, field: str, variation: str) -> bool:
        """By a comment `probe ignore: END_OF_FIELD [VARIATION...]`."""
        return any(
            (field == end or field.endswith(f".{end}")) and (not only or variation in only)
            for end, only in self._ignored
        )

    def place_of(self, keys: Sequence[str], read_at: tuple[str, int] | None = None) -> Place:
        """Where the last of `keys` is written: on the line that read it, or that has most of the others."""
        if read_at and read_at[0] in self._code:
            line = self._code[read_at[0]].split("\n")[read_at[1] - 1]
            written = keys and _mention(keys[-1]).search(line)
            return *read_at, 1 + (written.start() if written else len(line) - len(line.lstrip()))
        best, place = 0, (next(iter(self._code), MANIFEST), 1, 1)
        for name, code in self._code.items() if keys else ():
            for match in _mention(keys[-1]).finditer(code):
                before = code[max(code.rfind("\n", 0, match.start()), match.start() - 200, 0) : match.start()]
                score = 1 + before.endswith((".", '["', "['", '("', "('"))
                score += 2 * sum(key in before for key in keys[-3:-1])
                if score > best:
                    best, place = score, (name, *position(code, match.start()))
        return place


@lru_cache(1000)
def _mention(key: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w){re.escape(key)}(?!\w)")


def _blanked(comment: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", comment[0])
