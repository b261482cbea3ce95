"""Small helpers for text that people will read."""

from collections.abc import Iterable

# One character for one, so that columns stay true. C0 controls have pictures; the rest have none.
_VISIBLE = {code: 0x2400 + code for code in range(0x20) if chr(code) not in "\n\t"} | {0x7F: 0x2421}
_VISIBLE |= dict.fromkeys(
    (*range(0x80, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A), *range(0xD800, 0xE000)), 0xFFFD
)


def printable(text: str) -> str:
    """`text` with nothing left that a terminal would obey: escape codes, direction overrides."""
    return text if text.isprintable() else text.translate(_VISIBLE)


def one_line(text: str, limit: int = 200) -> str:
    """`text` fit for a table cell or a title."""
    line = printable(" ".join(text[: limit * 4].split()))
    return line if len(line) <= limit and len(text) <= limit * 4 else line[: limit - 1] + "…"


def cells(text: str) -> int:
    """How wide a terminal shows it: a Chinese character takes two."""
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(one) else 1 + (east_asian_width(one) in "WF") for one in text)


def padded(text: str, width: int) -> str:
    return text + " " * (width - cells(text))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` was most likely meant to be."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def unified_diff(old: str, new: str, old_name: str, new_name: str) -> str:
    """Empty only when the texts are the same."""
    import difflib
    from io import StringIO

    # StringIO splits at line feeds alone; splitlines() also would at form feeds and U+2028.
    lines = difflib.unified_diff(StringIO(old).readlines(), StringIO(new).readlines(), old_name, new_name)
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
    )
