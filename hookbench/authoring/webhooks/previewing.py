"""The signed request for a hook and a case, with another address, key or date if wanted."""

from hookbench.authoring.evaluate import engine_problem
from hookbench.diagnostics import errors_in, ordered
from hookbench.engines.supervisor import EngineError
from hookbench.errors import FileError, HookbenchError
from hookbench.platforms.base import Context, Outcome
from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.preview import Overrides, Preview, preview
from hookbench.platforms.vcd.request import http_date
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


def require_webhook(hook: Hook) -> Hook:
    if hook.kind != "vcd" and not hook.problems:
        hint = "Name a hook of kind vcd, or a .ftl file."
        raise HookbenchError(f"{hook.name} is an {hook.kind} hook, not a webhook behavior", hint)
    return hook


def render(hook: Hook, given: Input, context: Context, overrides: Overrides) -> Outcome:
    """As `evaluate`. It raises only for an override that will not do."""
    if overrides.href is not None:
        parse_href(overrides.href)
    if overrides.date is not None:
        overrides = overrides._replace(date=http_date(overrides.date))
    if hook.problems:
        return Outcome.broken(hook.problems)
    try:
        outcome = preview(hook, given, context, overrides)
    except FileError as error:
        return Outcome.broken([error.diagnostic])
    except EngineError as error:
        return Outcome.broken([engine_problem(hook, error)])
    return outcome._replace(diagnostics=tuple(ordered(outcome.diagnostics)))


def preview_in(outcome: Outcome) -> Preview | None:
    return outcome.detail if isinstance(outcome.detail, Preview) else None


def required_preview(outcome: Outcome) -> Preview:
    if preview := preview_in(outcome):
        return preview
    hint = next((problem.hint for problem in errors_in(outcome.diagnostics)), "")
    raise HookbenchError(f"there is no request: {outcome.message}", hint)
