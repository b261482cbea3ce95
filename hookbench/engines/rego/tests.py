"""The results of OPA's test runner."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.measures import Coverage
from hookbench.engines.rego.problems import compile_problem
from hookbench.engines.rego.results import Compiled


class RegoTest(NamedTuple):
    file: str
    line: int
    package: str
    """As "data.policy_test"."""
    name: str
    """A second test of one name gets "#01" after it."""
    status: str
    """"pass", "fail", "error" or "skip"."""
    error: str
    failed_cases: tuple[str, ...]
    """For a parameterized test, the cases that failed."""
    output: str
    seconds: float

    @classmethod
    def of(cls, found: Mapping[str, Any]) -> Self:
        errors = [compile_problem(error) for error in found["errors"]]
        status = "error" if errors else "skip" if found["skipped"] else "fail" if found["failed"] else "pass"
        return cls(
            found["at"]["file"],
            found["at"]["line"],
            found["package"],
            found["name"],
            status,
            "; ".join(f"{error.place}: {error.message}" for error in errors),
            tuple(found["failed_cases"]),
            found["output"],
            float(str(found["seconds"])),
        )


class TestRun(NamedTuple):
    errors: list[Diagnostic]
    """Why no test could run."""
    tests: list[RegoTest]
    coverage: Coverage

    @classmethod
    def of(cls, compiled: Compiled, reply: Mapping[str, Any]) -> Self:
        return cls(
            compiled.errors or [compile_problem(error) for error in reply["errors"]],
            sorted(map(RegoTest.of, reply.get("tests", ()))),
            Coverage.of(reply.get("coverage", {})),
        )
