"""A hook in Rego: the `hook_result` contract, over the payload plus its action. It fails closed."""

import time

from hookbench.errors import FileError
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.platforms.iplm.entry_point import NO_DECISION, NO_REASON, with_action
from hookbench.platforms.iplm.leaks import Place, leaks
from hookbench.platforms.iplm.program import Program
from hookbench.platforms.iplm.run_checks import FAILS, GOES_AHEAD, REJECTED, timing_problems
from hookbench.platforms.iplm.running import Run
from hookbench.platforms.rego.contract import decide
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


def policy_input(given: Input, action: str) -> Input:
    if not isinstance(given.value, dict):
        raise FileError(given.name, "iplm-payload-shape", "an IPLM payload is an object", "Put it in { }.")
    try:
        return Input(given.name, with_action(given.data, action), action)
    except ValueError:
        cause = "a number has more digits than the released entry point can read"
        raise FileError(given.name, "iplm-payload-shape", cause, "Shorten it, or quote it.") from None


def run_policy(hook: Hook, program: Program, given: Input, action: str, context: Context) -> Outcome:
    settings, document = program.settings, policy_input(given, action)
    sources = {name: hook.sources[name] for name in program.files}
    started = time.monotonic()
    outcome = _closed(decide(sources, document, context))
    milliseconds = (time.monotonic() - started) * 1000
    status = None if milliseconds > settings.execution_timeout else int(outcome.verdict != Verdict.PASS)
    run = Run(action, status, outcome.message, milliseconds)
    found = [*timing_problems(settings, run)]
    if status is None:
        outcome = outcome._replace(verdict=Verdict.ERROR, message=found[0].message, effect=FAILS)
    if outcome.verdict == Verdict.FAIL:
        found += leaks(hook, outcome.message, given.text, Place(settings.script))
    return outcome._replace(diagnostics=(*outcome.diagnostics, *found), detail=run)


def _closed(outcome: Outcome) -> Outcome:
    """What the released entry point makes of the policy's result."""
    if outcome.verdict == Verdict.PASS:
        return outcome._replace(effect=GOES_AHEAD)
    if outcome.verdict == Verdict.ERROR:
        return outcome._replace(effect="the operation is rejected, because the hook is faulty")
    if outcome.verdict == Verdict.NO_DECISION:
        # The verdict no longer shows the gap, so the cause must keep the hook from being published.
        found = (
            d._replace(severity="error") if d.code == Verdict.NO_DECISION else d for d in outcome.diagnostics
        )
        outcome = outcome._replace(message=NO_DECISION, diagnostics=tuple(found))
    return outcome._replace(verdict=Verdict.FAIL, message=outcome.message or NO_REASON, effect=REJECTED)
