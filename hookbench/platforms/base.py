"""The one interface behind which every platform stands."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from enum import StrEnum
from threading import Event
from typing import Any, NamedTuple, Protocol

from hookbench.diagnostics import Diagnostic
from hookbench.engines import Engines
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    ERROR = "error"
    NO_DECISION = "no-decision"

    @property
    def exit_code(self) -> int:
        return list(Verdict).index(self)


class Detail(Protocol):
    """What only one platform has to show, such as the signed request."""

    def to_json(self) -> dict[str, Any]: ...


class Outcome(NamedTuple):
    """What the service would do with one hook and one input."""

    verdict: Verdict
    message: str = ""
    """What the service would show; for `error` and `no-decision`, the cause."""
    effect: str = ""
    """What would happen to the operation, in plain words."""
    diagnostics: tuple[Diagnostic, ...] = ()
    output: tuple[str, ...] = ()
    """The lines that the hook printed."""
    unparsed: bool = False
    """The hook or the input does not parse, as while it is being typed."""
    detail: Detail | None = None

    @classmethod
    def broken(cls, diagnostics: list[Diagnostic], unparsed: bool = False) -> "Outcome":
        """An `error`, explained by the first of `diagnostics`."""
        first = diagnostics[0]
        message = f"{first.place}: {first.message}"
        return cls(Verdict.ERROR, message, diagnostics=tuple(diagnostics), unparsed=unparsed)

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "message": self.message,
            "effect": self.effect,
            "diagnostics": [diagnostic.to_json() for diagnostic in self.diagnostics],
            "output": list(self.output),
            **(self.detail.to_json() if self.detail else {}),
        }


class Context(NamedTuple):
    """What a run may use."""

    engines: Engines
    cancel: Event | None = None
    """Once this is set, the run raises `Cancelled`."""
    run_scripts: bool = False
    """The user has consented to this run, whether or not the workspace is trusted."""
    reveal_secrets: bool = False


class Platform(ABC):
    """Callers go through `authoring.evaluate`, which reports `Hook.problems` before any of this runs."""

    title: str

    @abstractmethod
    def check(self, hook: Hook, context: Context) -> list[Diagnostic]:
        """What is wrong with the hook and its settings, whatever the input."""

    @abstractmethod
    def evaluate(self, hook: Hook, given: Input, context: Context) -> Outcome:
        """Its diagnostics include the static ones that need no other input.

        May raise `FileError` for a bad input and `EngineError` for a runaway hook.
        """

    def evaluate_each(self, hook: Hook, inputs: Sequence[Input], context: Context) -> list[Outcome | None]:
        """A shortcut to what `evaluate` gives for the first few inputs. None leaves one to `evaluate`."""
        return []

    @abstractmethod
    def starter(self, name: str) -> Mapping[str, str]:
        """The files of a new hook that passes its checks and cases. One that starts with #! is executable."""

    @abstractmethod
    def blank_case(self, hook: Hook, action: str | None = None) -> Input:
        """The input to start a new case from, and to use when there is no case."""

    def is_live(self, hook: Hook) -> bool:
        """Whether the hook is safe to run half-typed. If not, only what is saved runs."""
        return True

    def is_rego(self, hook: Hook) -> bool:
        """Whether the hook is a Rego policy, so that all the Rego tooling applies to it."""
        return False

    def rego_input(self, hook: Hook, given: Input) -> Input:
        """The document that the policy gets as `input`. What is in `given` keeps its path."""
        return given
