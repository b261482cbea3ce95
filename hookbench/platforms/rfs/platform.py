"""RFS behind the platform interface."""

from collections.abc import Mapping, Sequence

from hookbench.diagnostics import Diagnostic
from hookbench.errors import HookbenchError
from hookbench.platforms.base import Context, Outcome, Platform, Verdict
from hookbench.platforms.rego.checks import check_policy
from hookbench.platforms.rego.contract import decide, decide_each
from hookbench.platforms.rfs import checks
from hookbench.platforms.rfs.settings import effect_on_stack
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

DEFAULT_MESSAGE = "Validate private hook failed"


class Rfs(Platform):
    title = "Huawei Cloud RFS private hook"

    def check(self, hook: Hook, context: Context) -> list[Diagnostic]:
        return [
            *check_policy(hook.sources, context),
            *checks.check_settings(hook),
            *_own_checks(hook, context),
        ]

    def evaluate(self, hook: Hook, given: Input, context: Context) -> Outcome:
        if wrong := checks.check_settings(hook):
            return Outcome.broken(wrong, unparsed=True)
        outcome = decide(hook.shipped_sources, given, context, DEFAULT_MESSAGE)
        return _on_stack(outcome, effect_on_stack(hook, outcome.verdict), _own_checks(hook, context))

    def evaluate_each(self, hook: Hook, inputs: Sequence[Input], context: Context) -> list[Outcome | None]:
        if checks.check_settings(hook):
            return []
        outcomes = decide_each(hook.shipped_sources, inputs, context, DEFAULT_MESSAGE)
        own = _own_checks(hook, context)
        effects = {verdict: effect_on_stack(hook, verdict) for verdict in Verdict}
        return [outcome and _on_stack(outcome, effects[outcome.verdict], own) for outcome in outcomes]

    def starter(self, name: str) -> Mapping[str, str]:
        from hookbench.platforms.rfs.starter import files

        if not checks.is_valid_name(name):
            hint = "Use letters, Chinese characters, digits, _ and -, and start with a letter."
            raise HookbenchError(f"RFS would refuse the name `{name}`", hint)
        return files()

    def blank_case(self, hook: Hook, action: str | None = None) -> Input:
        from hookbench.platforms.rfs.starter import plan

        return Input.from_text("input", plan("create"))

    def is_rego(self, hook: Hook) -> bool:
        return True


def _on_stack(outcome: Outcome, effect: str, own: list[Diagnostic]) -> Outcome:
    return outcome._replace(effect=effect, diagnostics=(*outcome.diagnostics, *own))


def _own_checks(hook: Hook, context: Context) -> list[Diagnostic]:
    sources = hook.shipped_sources
    compiled = context.engines.rego.compile(sources, context.cancel)
    return [*checks.check_manifest(hook), *checks.check_size(sources), *checks.check_dialect(compiled)]


PLATFORM = Rfs()
