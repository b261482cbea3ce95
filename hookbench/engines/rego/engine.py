"""What can be asked of OPA."""

import os
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from threading import Event
from typing import TYPE_CHECKING, Any

from hookbench.engines.rego.problems import compile_problem
from hookbench.engines.rego.results import Answer, Compiled
from hookbench.engines.supervisor import EngineError, Supervisor
from hookbench.errors import FileError
from hookbench.limits import MB
from hookbench.workspace.inputs import Input

if TYPE_CHECKING:
    from hookbench.engines.rego.library import Builtin
    from hookbench.engines.rego.tests import TestRun
    from hookbench.engines.rego.trace import RuleTrace

Sources = Mapping[str, str]

BRIDGE = os.path.join(os.path.dirname(__file__), "bin", "hookbench-opa" + ".exe" * (os.name == "nt"))

_BASE_MEMORY = 1_000 * MB
# OPA's form of an input takes up to 40 times its text, and two of them may be held at once.
_MEMORY_PER_BYTE = 100
# Reading an input is not the policy's fault, so it does not count against the deadline.
_BYTES_PER_SECOND = 4 * MB
# Below this, sending an input again is quicker than naming it.
_NAMED_FROM_BYTES = 20_000
_LINT_SECONDS = 60.0


class Rego:
    """Safe to share between threads. Every method may raise `EngineError` or `Cancelled`."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        # Go needs SYSTEMROOT on Windows; time zones are the only other thing that it looks up.
        env = {name: os.environ[name] for name in ("SYSTEMROOT", "ZONEINFO") if name in os.environ}
        self._supervisor = Supervisor("Rego", lambda: [BRIDGE], env)
        self._sent: deque[str] = deque(maxlen=16)
        self._largest_input = 0
        self._compiled: tuple[Sources, Compiled] | None = None
        self._builtins: dict[str, Builtin] = {}

    @property
    def pid(self) -> int | None:
        return self._supervisor.pid

    def start(self) -> None:
        self._supervisor.start()

    def close(self) -> None:
        self._supervisor.close()

    def compile(self, sources: Sources, cancel: Event | None = None) -> Compiled:
        return self._compiling({"op": "compile"}, sources, None, cancel)[0]

    def query(
        self,
        sources: Sources,
        query: str,
        given: Input | None,
        *,
        cancel: Event | None = None,
        within: str = "",
        data: Mapping[str, Any] | None = None,
        cover: bool = False,
        profile: bool = False,
        reads: bool = False,
    ) -> Answer:
        """`within` names the source whose package and imports the query may use.

        Raises `FileError` if `given` is not JSON.
        """
        request = {"op": "eval", "query": query, "within": within}
        flags = {"cover": cover, "profile": profile, "reads": reads}
        extra = {} if data is None else {"data": data}
        return Answer(*self._compiling(request | flags | extra, sources, given, cancel))

    def query_each(
        self, sources: Sources, query: str, inputs: Sequence[Input], cancel: Event | None = None
    ) -> list[Answer | None]:
        """For as many of the first inputs as take a moment in all; None for one that is not JSON."""
        request = {"op": "each", "query": query, "sizes": [len(given.data) for given in inputs]}
        # With no name, the bridge does not keep it.
        joined = Input("", b"".join(given.data for given in inputs))
        compiled, reply = self._compiling(request, sources, joined, cancel)
        return [one and Answer(compiled, one) for one in reply.get("answers", ())]

    def trace(
        self,
        sources: Sources,
        rule: str,
        given: Input | None,
        *,
        every_rule: bool,
        cancel: Event | None = None,
    ) -> "list[RuleTrace]":
        """What each rule definition did on the way to `rule`, such as "data.policy.deny"."""
        from hookbench.engines.rego.trace import RuleTrace

        reply = self._call({"op": "trace", "query": rule, "all": every_rule}, sources, given, cancel)
        return [RuleTrace.of(found) for found in reply.get("rules", ())]

    def test(self, sources: Sources, *, cancel: Event | None = None, cover: bool = False) -> "TestRun":
        """Run the `test_` rules with OPA's own runner."""
        from hookbench.engines.rego.tests import TestRun

        return TestRun.of(*self._compiling({"op": "test", "cover": cover}, sources, None, cancel))

    def format(self, name: str, text: str) -> str:
        """As `opa fmt` does; v0 is upgraded. Raises `FileError` if the text does not parse."""
        reply = self._call({"op": "format"}, {name: text}, None, None)
        for problem in map(compile_problem, reply["errors"]):
            raise FileError.of(problem._replace(file=name))
        formatted: str = reply["texts"][name]
        return formatted

    def builtins(self) -> "Mapping[str, Builtin]":
        from hookbench.engines.rego.library import Builtin

        if not self._builtins:
            found = self._call({"op": "builtins"}, {}, None, None)["builtins"]
            self._builtins = {one["name"]: Builtin.of(one) for one in found}
        return self._builtins

    def lint(
        self, sources: Sources, config: str, off: Iterable[str], cancel: Event | None = None
    ) -> tuple[list[dict[str, Any]], list[str]]:
        """Regal's findings, and the keys of its YAML `config` that were left unused."""
        request = {"op": "lint", "config": config, "off": sorted(off)}
        reply = self._call(request, sources, None, cancel, _LINT_SECONDS)
        return reply["findings"], reply["ignored"]

    def _compiling(
        self, request: Mapping[str, Any], sources: Sources, given: Input | None, cancel: Event | None
    ) -> tuple[Compiled, dict[str, Any]]:
        last = self._compiled
        known = last[1] if last and last[0] == sources else None
        if known and request["op"] == "compile":
            return known, {}
        reply = self._call({**request, "outline": not known}, sources, given, cancel)
        if not known:
            known = Compiled(reply)
            self._compiled = dict(sources), known
        return known, reply

    def _call(
        self,
        request: Mapping[str, Any],
        sources: Sources,
        given: Input | None,
        cancel: Event | None,
        deadline: float | None = None,
    ) -> dict[str, Any]:
        size = len(given.data) if given else 0
        self._largest_input = max(self._largest_input, size)
        name = given.digest if given and given.name and size >= _NAMED_FROM_BYTES else ""
        held = name in self._sent
        while True:
            try:
                reply: dict[str, Any] = self._supervisor.call(
                    {**request, "modules": dict(sources), "input": name},
                    payload=given.data if given and not held else None,
                    deadline=(deadline or self._deadline) + size // _BYTES_PER_SECOND,
                    memory_cap=_BASE_MEMORY + _MEMORY_PER_BYTE * self._largest_input,
                    cancel=cancel,
                )
            except EngineError as error:
                if error.code == "unknown-input" and held:
                    held = False
                    continue
                if error.code == "bad-input" and given:
                    # Python's parser raises with the place and a cause that people understand.
                    _ = given.value
                    raise FileError(given.name, "json-syntax", error.message, "Correct the JSON.") from None
                raise
            if name and not held:
                self._sent.append(name)
            return reply
