"""Failures that users can act on. Front ends show these without a traceback."""

from hookbench.diagnostics import Diagnostic


class HookbenchError(Exception):
    """Something could not be done; `hint` says what to try."""

    exit_code = 2

    def __init__(self, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint


class Refusal(HookbenchError):
    """The request was understood, and declined to keep something safe."""

    exit_code = 1


class FileError(HookbenchError):
    """A file cannot be used, because of what is at one place in it."""

    def __init__(self, file: str, code: str, cause: str, hint: str = "", at: tuple[int, int] = (1, 1)):
        self.diagnostic = Diagnostic(file, *at, "error", code, cause, hint)
        super().__init__(f"{self.diagnostic.place}: {cause}", hint)

    @classmethod
    def of(cls, problem: Diagnostic) -> "FileError":
        return cls(problem.file, problem.code, problem.message, problem.hint, (problem.line, problem.column))


class Cancelled(Exception):
    """The caller no longer wants the result."""
