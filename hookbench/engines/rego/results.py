"""The bridge's replies to compiling and querying. Each part is unpacked only if it is wanted."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.outline import Module
from hookbench.engines.rego.problems import builtin_problem, compile_problem

if TYPE_CHECKING:
    from hookbench.engines.rego.measures import Coverage, LineCost, Read

QUERY = "<query>"
"""The file name in a diagnostic about the query itself."""


class Compiled:
    def __init__(self, reply: Mapping[str, Any]) -> None:
        errors = [compile_problem(found) for found in reply["errors"]]
        # The parser reports each reading that it tried; the first at a place says the most.
        first = {error.place: error for error in reversed(errors)}
        self.errors = [e for e in errors if e.code != "rego-parse-error" or first[e.place] is e]
        self.modules = {name: Module(name, found) for name, found in reply["modules"].items()}
        """Those that parse."""

    @property
    def unparsed(self) -> bool:
        return any(error.code == "rego-parse-error" for error in self.errors)


class Answer:
    def __init__(self, compiled: Compiled, reply: Mapping[str, Any]) -> None:
        self.compiled = compiled
        self._reply = reply
        self.results: list[dict[str, Any]] = reply.get("results", [])
        """Each has "bindings" and "expressions". There are none if the query is undefined."""
        self.output: list[str] = reply.get("output", [])

    @cached_property
    def errors(self) -> list[Diagnostic]:
        """Why the query could not be answered."""
        failures = map(compile_problem, self._reply.get("failures", ()))
        return [*self.compiled.errors, *(found._replace(file=found.file or QUERY) for found in failures)]

    @cached_property
    def warnings(self) -> list[Diagnostic]:
        """The errors of built-ins, which only make their expression undefined."""
        problems = map(builtin_problem, self._reply.get("builtin_errors", ()))
        return [found._replace(file=found.file or QUERY) for found in problems]

    @property
    def coverage(self) -> "Coverage":
        from hookbench.engines.rego.measures import Coverage

        return Coverage.of(self._reply.get("coverage", {}))

    @property
    def profile(self) -> "list[LineCost]":
        from hookbench.engines.rego.measures import costs_by_line

        return costs_by_line(self._reply.get("profile") or ())

    @property
    def reads(self) -> "list[Read]":
        from hookbench.engines.rego.measures import Read

        return [Read.of(found) for found in self._reply.get("reads", ())]
