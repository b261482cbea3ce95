"""What a Rego file declares and calls, as OPA parsed it."""

from collections.abc import Mapping
from typing import Any

from hookbench.diagnostics import Diagnostic, Severity


class Placed:
    def __init__(self, found: Mapping[str, Any]) -> None:
        self.file: str = found["file"]
        self.line: int = found["line"]
        self.column: int = found["column"]

    def problem(self, severity: Severity, code: str, message: str, hint: str, length: int = 0) -> Diagnostic:
        return Diagnostic(self.file, self.line, self.column, severity, code, message, hint, length)


class Named(Placed):
    def __init__(self, found: Mapping[str, Any]) -> None:
        super().__init__(found)
        self.name: str = found["name"]


class Shape(Placed):
    """What the source shows of a value without evaluating it."""

    def __init__(self, found: Mapping[str, Any]) -> None:
        super().__init__(found)
        self.type: str = found["type"]
        """Empty if it is not known."""
        fields = found["fields"]
        self.fields = None if fields is None else {key: Shape(value) for key, value in fields.items()}
        """None unless the value is written as an object, and all its keys as strings."""


class Rule(Named):
    """One definition, with its `else` branches."""

    def __init__(self, found: Mapping[str, Any], package: str) -> None:
        super().__init__(found)
        self.ref = f"data.{package}.{self.name}"
        self.end_line: int = found["end_line"]
        self.arguments: list[str] = found["arguments"]
        self.is_default: bool = found["default"]
        self._values = found["values"]

    @property
    def values(self) -> list[Shape]:
        return [Shape(value) for value in self._values]


class Module:
    def __init__(self, file: str, found: Mapping[str, Any]) -> None:
        self.file = file
        self.is_v0: bool = found["v0"]
        self.package = Named(found["package"])
        self.imports: dict[str, str] = {one["name"]: one["alias"] for one in found["imports"]}
        """The name by which the file knows each imported path."""
        self.rules = [Rule(rule, self.package.name) for rule in found["rules"]]
        self.calls = [Named(call) for call in found["calls"]]
