"""Which lines ran, what they read, and what they cost."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Self

Span = tuple[str, int, int, int]
"""A file, a first line, a column and a last line."""


class Coverage(NamedTuple):
    """By OPA's own measure: a rule's head counts once the rule holds, an expression once it is tried."""

    hit: frozenset[Span] = frozenset()
    missed: frozenset[Span] = frozenset()
    files: frozenset[str] = frozenset()
    """Those that were measured."""

    @classmethod
    def of(cls, files: Mapping[str, Any]) -> Self:
        def spans(kind: str) -> frozenset[Span]:
            return frozenset(
                (name, span["start"]["row"], span["start"].get("col", 0), span["end"]["row"])
                for name, report in files.items()
                for span in report.get(kind, ())
            )

        return cls(spans("covered"), spans("not_covered"), frozenset(files))

    def merged(self, other: "Coverage") -> "Coverage":
        """What the two runs cover together."""
        missed = {span for span in self.missed if span in other.missed or span[0] not in other.files}
        missed |= {span for span in other.missed if span[0] not in self.files}
        return Coverage(self.hit | other.hit, frozenset(missed), self.files | other.files)

    def lines(self, file: str) -> dict[int, bool]:
        """For each line of `file` that can run, whether all of it did."""
        return {
            line: ran
            for spans, ran in ((self.hit, True), (self.missed, False))
            for name, first, _, last in spans
            if name == file
            for line in range(first, last + 1)
        }

    def percent(self, files: Iterable[str]) -> float:
        ran = [ran for file in files for ran in self.lines(file).values()]
        return 100 * sum(ran) / len(ran) if ran else 0.0


class Read(NamedTuple):
    """A value of the input that an expression used, with the first place that did."""

    path: tuple[Any, ...]
    file: str
    line: int
    is_missing: bool
    """The policy looked for it, and the input does not have it."""

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> Self:
        return cls(tuple(found["path"]), found["at"]["file"], found["at"]["line"], found["missing"])


class LineCost(NamedTuple):
    file: str
    line: int
    milliseconds: float
    evaluations: int


def costs_by_line(expressions: Iterable[Mapping[str, Any]]) -> list[LineCost]:
    """The dearest first."""
    nanoseconds: Counter[tuple[str, int]] = Counter()
    evaluations: dict[tuple[str, int], int] = {}
    for one in expressions:
        if one["location"]["file"]:
            line = one["location"]["file"], one["location"]["row"]
            nanoseconds[line] += one["total_time_ns"]
            evaluations[line] = max(evaluations.get(line, 0), one["num_eval"] // max(one["num_gen_expr"], 1))
    return [LineCost(*line, time / 1e6, evaluations[line]) for line, time in nanoseconds.most_common()]
