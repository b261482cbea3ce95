"""IPLM behind the platform interface."""

from collections.abc import Mapping
from functools import partial

from hookbench.diagnostics import Diagnostic, errors_in
from hookbench.errors import FileError
from hookbench.platforms.base import Context, Outcome, Platform, Verdict
from hookbench.platforms.iplm import trust
from hookbench.platforms.iplm.actions import action_of
from hookbench.platforms.iplm.entry_point import uncovered_rejection
from hookbench.platforms.iplm.program import Program, is_policy, program_of, settings_of
from hookbench.platforms.iplm.run_checks import GOES_AHEAD, REJECTED, judge
from hookbench.platforms.iplm.running import Run, run_script
from hookbench.platforms.iplm.script_checks import script_problems
from hookbench.platforms.iplm.settings import setting_problems
from hookbench.platforms.iplm.shapes import shape_problems
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

_NOT_RUN = "the script was not run"


class Iplm(Platform):
    title = "Helix IPLM server-side hook"

    def check(self, hook: Hook, context: Context) -> list[Diagnostic]:
        """Runs the hook too, where that is allowed: most of what bites shows only then."""
        from hookbench.platforms.iplm.trials import trial_problems
        from hookbench.platforms.rego.checks import check_policy

        if wrong := setting_problems(hook.manifest):
            return wrong
        program = program_of(hook)
        static = (
            check_policy(_policies(hook), context) if program.is_policy else script_problems(hook, program)
        )
        cases, about_cases = _runnable_cases(hook)
        if errors_in(static):
            return static + about_cases
        if not trust.may_run(hook, context):
            return [
                *static,
                *about_cases,
                trust.untrusted(hook, _NOT_RUN, "info"),
            ]
        tried = trial_problems(hook, cases, partial(_run, hook, program, context))
        known = {problem._replace(hint="") for problem in static}
        return static + about_cases + [problem for problem in tried if problem._replace(hint="") not in known]

    def evaluate(self, hook: Hook, given: Input, context: Context) -> Outcome:
        if wrong := setting_problems(hook.manifest):
            return Outcome.broken(wrong, unparsed=True)
        program = program_of(hook)
        given, found = _with_action(hook, given)
        static = [] if program.is_policy else script_problems(hook, program)
        if errors := errors_in(static):
            outcome = Outcome.broken(errors)._replace(effect="assume that every operation is rejected")
        elif not trust.may_run(hook, context):
            refusal = trust.untrusted(hook, _NOT_RUN, "error")
            outcome = Outcome(Verdict.ERROR, refusal.message, diagnostics=(refusal,))
        else:
            outcome = _run(hook, program, context, given)
            outcome = outcome._replace(effect=f"{given.action}: {outcome.effect}")
        return outcome._replace(diagnostics=(*outcome.diagnostics, *static, *found))

    def starter(self, name: str) -> Mapping[str, str]:
        from hookbench.platforms.iplm.starter import starter_files

        return starter_files()

    def blank_case(self, hook: Hook, action: str | None = None) -> Input:
        from hookbench.platforms.iplm.payloads import STARTERS, starter_input

        wanted = (action, settings_of(hook).actions[0])
        return starter_input(
            next(name for one in wanted for name, (its, _) in STARTERS.items() if its == one)
        )

    def is_live(self, hook: Hook) -> bool:
        return is_policy(hook)

    def is_rego(self, hook: Hook) -> bool:
        return is_policy(hook)

    def rego_input(self, hook: Hook, given: Input) -> Input:
        from hookbench.platforms.iplm.policy import policy_input

        return policy_input(given, action_of(hook, given)[0])


def _policies(hook: Hook) -> dict[str, str]:
    return {name: text for name, text in hook.sources.items() if name.endswith(".rego")}


def _with_action(hook: Hook, given: Input) -> tuple[Input, list[Diagnostic]]:
    """The input with its action settled, and how it departs from that action's documented shape."""
    action, notes = action_of(hook, given)
    notes += shape_problems(given, action)
    return (given if given.action else Input(given.name, given.data, action)), notes


def _runnable_cases(hook: Hook) -> tuple[dict[str, Input], list[Diagnostic]]:
    cases, found = {}, []
    for case in hook.cases:
        try:
            cases[case], notes = _with_action(hook, hook.read_case(case))
        except FileError as error:
            notes = [error.diagnostic]
        found += notes
    return cases, found


def _run(hook: Hook, program: Program, context: Context, given: Input) -> Outcome:
    action = str(given.action)
    if action not in program.settings.actions:
        return _uncovered(hook, given, action)
    if program.is_policy:
        from hookbench.platforms.iplm.policy import run_policy

        return run_policy(hook, program, given, action, context)
    return judge(
        hook, program.settings, run_script(hook, program, action, given.data, context.cancel), given.text
    )


def _uncovered(hook: Hook, given: Input, action: str) -> Outcome:
    """What a release with only this hook in it would do."""
    message = f"{action} is not among the hook's `actions`, so the hook is not run for it"
    note = hook.manifest.toml.problem(
        ("iplm", "actions"), "iplm-not-covered", message, "Add it there, if the hook should see it.", "info"
    )
    reason = uncovered_rejection(action, given.data)
    run = Run(action, int(reason is not None), reason or "", 0)
    verdict, effect = (Verdict.FAIL, REJECTED) if reason else (Verdict.PASS, GOES_AHEAD)
    return Outcome(verdict, run.output, effect, (note,), detail=run)


PLATFORM = Iplm()
