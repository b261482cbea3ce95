"""OPA's own documentation of its built-ins."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self


class Parameter(NamedTuple):
    name: str
    type: str
    description: str


class Builtin(NamedTuple):
    name: str
    description: str
    arguments: tuple[Parameter, ...]
    result: Parameter

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> Self:
        arguments = tuple(Parameter(*argument) for argument in found["arguments"])
        return cls(found["name"], found["description"], arguments, Parameter(*found["result"]))

    @property
    def signature(self) -> str:
        arguments = ", ".join(f"{one.name}: {one.type}".removeprefix(": ") for one in self.arguments)
        return f"{self.name}({arguments})" + (f" → {self.result.type}" if self.result.type else "")
