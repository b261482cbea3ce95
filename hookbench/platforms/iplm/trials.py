"""Runs a hook on its cases, and on payloads that its author may not have thought of."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from hookbench.diagnostics import Diagnostic, Severity, position
from hookbench.platforms.base import Outcome, Verdict
from hookbench.platforms.iplm.entry_point import NO_DECISION
from hookbench.platforms.iplm.payloads import ADMIN, STARTERS, Payload
from hookbench.platforms.iplm.program import settings_of
from hookbench.platforms.iplm.run_checks import TRACEBACK
from hookbench.platforms.iplm.settings import ALIAS, COPY, CREATE
from hookbench.text import one_line
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

Evaluate = Callable[[Input], Outcome]

_AT_ONCE = 4
_VARIED_CASES = 5
_STRANGER = {"id": "00000000-0000-4000-8000-000000000000", "name": "nobody", "is_admin": False, "groups": []}


def trial_problems(hook: Hook, cases: Mapping[str, Input], evaluate: Evaluate) -> list[Diagnostic]:
    """`cases` have their actions, and their payloads parse."""
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        outcomes = dict(zip(cases, pool.map(evaluate, cases.values()), strict=True))
        trials = _Trials(hook, [(cases[name], outcomes[name]) for name in cases], evaluate)
        by_action = {COPY: trials.copy, ALIAS: trials.unlock, CREATE: trials.add}
        covered = [trial for action, trial in by_action.items() if action in settings_of(hook).actions]
        found = [
            problem for problems in pool.map(lambda trial: list(trial()), covered) for problem in problems
        ]
    finally:
        pool.shutdown(cancel_futures=True)
    return found + _case_problems(hook, outcomes)


def _case_problems(hook: Hook, outcomes: Mapping[str, Outcome]) -> list[Diagnostic]:
    """Each problem once, with the first case that shows it."""
    first: dict[Diagnostic, str] = {}
    for case, outcome in outcomes.items():
        if outcome.verdict != Verdict.ERROR or hook.expectation(case).expect != "error":
            for problem in outcome.diagnostics:
                first.setdefault(problem, case)
    return [
        problem._replace(hint=f"Case {one_line(case)} shows it. {problem.hint}")
        for problem, case in first.items()
    ]


def _crashed(outcome: Outcome) -> bool:
    traceback = any(problem.code == TRACEBACK for problem in outcome.diagnostics)
    return traceback or outcome.verdict == Verdict.ERROR or outcome.message == NO_DECISION


def _without_properties(payload: Payload) -> Payload:
    parts = (name for name in ("ip", "ipv") if isinstance(payload.get(name), dict))
    return payload | {name: payload[name] | {"changed_properties": []} for name in parts}


class _Trials:
    def __init__(self, hook: Hook, tried: list[tuple[Input, Outcome]], evaluate: Evaluate) -> None:
        self._hook, self._tried, self._evaluate = hook, tried, evaluate

    def copy(self) -> Iterator[Diagnostic]:
        payloads = [STARTERS["copy"][1], *self._passing(COPY)]
        for payload in ({key: value for key, value in p.items() if key != "user"} for p in payloads):
            outcome = self._run(COPY, payload)
            if outcome.verdict == Verdict.PASS:
                continue
            needs_user = self._run(COPY, payload | {"user": ADMIN}).verdict == Verdict.PASS
            if needs_user or _crashed(outcome):
                what = "needs a user" if needs_user else "crashes or reaches no decision on a copy"
                message = f"the hook {what}, and iplv-copy has no `user`: every `pi ip copy` is rejected"
                hint = "Look at the action before reading `user`, or leave iplv-copy out of `actions`."
                yield self._about("user", "error", "iplm-copy-crash", message, hint, outcome)
                return

    def unlock(self) -> Iterator[Diagnostic]:
        for payload in (STARTERS["unlock"][1], *self._passing(ALIAS)):
            if self._run(ALIAS, payload | {"operation": "unlock", "user": _STRANGER}).verdict == Verdict.PASS:
                message = "any user may unlock an alias; without a hook, only administrators may"
                hint = "For alias-lock, require `user.is_admin` or a group; or leave it out of `actions`."
                yield self._about(ALIAS, "warning", "iplm-open-unlock", message, hint)
                return

    def add(self) -> Iterator[Diagnostic]:
        passing = self._passing(CREATE)
        outcomes = []
        for payload in (*passing, STARTERS["create"][1]):
            outcomes.append(self._run(CREATE, _without_properties(payload)))
            if outcomes[-1].verdict == Verdict.PASS:
                return
        severity: Severity
        if passing:
            severity, cause = "error", "creation passes only with properties, and the command line sends none"
            hint = "Check properties on iplv-edit, which `pi ip properties` runs afterwards."
        else:
            reads_properties = any(
                "changed_properties" in text for text in self._hook.shipped_sources.values()
            )
            severity = "warning" if reads_properties or _crashed(outcomes[0]) else "info"
            cause = "a typical one, which has no properties, is rejected, and no case shows one that passes"
            hint = "Require no property on iplv-create, and add a case for it that passes."
        message = f"this {'blocks' if passing else 'may block'} every `pi ip add`: {cause}"
        yield self._about("changed_properties", severity, "iplm-blocks-add", message, hint, outcomes[0])

    def _passing(self, action: str) -> list[Any]:
        passed = (given for given, outcome in self._tried if outcome.verdict == Verdict.PASS)
        return [given.value for given in passed if given.action == action and isinstance(given.value, dict)][
            :_VARIED_CASES
        ]

    def _run(self, action: str, payload: Payload) -> Outcome:
        return self._evaluate(Input.from_value(f"<{action}>", payload, action))

    def _about(
        self,
        word: str,
        severity: Severity,
        code: str,
        message: str,
        hint: str,
        outcome: Outcome | None = None,
    ) -> Diagnostic:
        """Placed where the hook crashed, or else where its code first mentions `word`."""
        for crash in outcome.diagnostics if outcome else ():
            if crash.file in self._hook.sources and crash.line > 1:
                return Diagnostic(crash.file, crash.line, crash.column, severity, code, message, hint)
        script = settings_of(self._hook).script
        lines = self._hook.sources.get(script, "").split("\n")
        code_only = "\n".join("" if line.lstrip().startswith("#") else line for line in lines)
        return Diagnostic(
            script, *position(code_only, max(0, code_only.find(word))), severity, code, message, hint
        )
