"""What each rule did in one evaluation, in the author's own terms. Values are short Rego previews."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

Path = tuple[str | int, ...]


class Missing(NamedTuple):
    keys: tuple[Any, ...]
    """The rest of the reference, from the first key that is not there."""
    holder: str
    """The type of the value that lacks it."""
    siblings: tuple[str, ...]


class Operand(NamedTuple):
    """A variable, reference or call inside an expression."""

    line: int
    column: int
    text: str
    value: str
    """Empty if it is undefined."""
    is_scalar: bool
    path: Path | None
    """Where the value is in the input; if a key is missing, where it was looked for."""
    rule: str
    """The rule that it refers to, as "data.policy.deny"."""
    missing: Missing | None

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> Self:
        path, gap = found["path"], found["missing"]
        return cls(
            found["line"],
            found["column"],
            found["text"],
            found["value"],
            found["scalar"],
            None if path is None else tuple(path),
            found["rule"],
            gap and Missing(tuple(gap["keys"]), gap["in"], tuple(gap["siblings"])),
        )


class Failure(NamedTuple):
    """An expression that did not hold, with the operands of one such time."""

    file: str
    line: int
    column: int
    text: str
    times: int
    is_inner: bool
    """Inside a comprehension or an `every`."""
    in_every: bool
    operands: tuple[Operand, ...]

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> Self:
        operands = tuple(map(Operand.of, found["values"]))
        return cls(*_place(found), found["text"], found["count"], found["inner"], found["in_every"], operands)


class Firing(NamedTuple):
    value: str
    operands: tuple[Operand, ...]


class RuleTrace(NamedTuple):
    """One definition of a rule, or one `else` branch."""

    file: str
    line: int
    column: int
    name: str
    ref: str
    is_default: bool
    is_function: bool
    value: str
    """Of the whole rule, over all its definitions; empty if it is undefined."""
    entered: bool
    reached: bool
    """The traced rule needed it."""
    fired: int
    firings: tuple[Firing, ...]
    """The first few."""
    failures: tuple[Failure, ...]
    """In the order of evaluation."""

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> Self:
        return cls(
            *_place(found),
            found["name"],
            found["ref"],
            found["default"],
            found["function"],
            found["value"],
            found["entered"],
            found["reached"],
            found["fired"],
            tuple(Firing(one["value"], tuple(map(Operand.of, one["values"]))) for one in found["firings"]),
            tuple(map(Failure.of, found["failures"])),
        )

    @property
    def stopped_at(self) -> Failure | None:
        """Where the attempt that came furthest failed."""
        return next((failure for failure in reversed(self.failures) if not failure.is_inner), None)


def _place(found: Mapping[str, Any]) -> tuple[str, int, int]:
    return found["at"]["file"], found["at"]["line"], found["at"]["column"]
