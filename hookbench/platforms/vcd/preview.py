"""From a hook and a case to the signed request, and to the form of it that is safe to show."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.diagnostics import Diagnostic, errors_in, ordered
from hookbench.engines.freemarker.failures import TemplateError
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.platforms.vcd.checks.escaping import unescaped_values
from hookbench.platforms.vcd.checks.manifest import check_manifest, malformed_settings
from hookbench.platforms.vcd.checks.payload import Template, check_payload
from hookbench.platforms.vcd.checks.template import template_problem
from hookbench.platforms.vcd.href import PLACEHOLDER, parse_href
from hookbench.platforms.vcd.model import TOKEN, Model, build_model, read_case, unknown_parts, without_token
from hookbench.platforms.vcd.request import Payload, SignedRequest, sign
from hookbench.platforms.vcd.secrets import MASK, hide, masked, read_secrets, variables_of
from hookbench.platforms.vcd.settings import INTERNAL, Secret, Settings, read_settings
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input

_NOTHING_SENT = "the task fails and nothing is sent"
_REVEAL = "Reveal secrets to see the details."


class Overrides(NamedTuple):
    href: str | None = None
    key_variable: str | None = None
    date: str | None = None
    environ: Mapping[str, str] | None = None
    """Where secrets come from, if not from this process's environment."""


class Preview(NamedTuple):
    """An outcome's detail. But for `exact` and `secrets`, it is masked unless secrets were revealed."""

    request: SignedRequest
    template_headers: Mapping[str, str | None]
    model: Model
    notes: tuple[str, ...]
    settings: Settings
    exact: SignedRequest
    secrets: Mapping[str, str]
    """The values that are set, by variable."""
    missing: tuple[Secret, ...]

    def __repr__(self) -> str:
        return f"Preview({self.request.href.url})"

    @property
    def text(self) -> str:
        return f"{self.request.head}\n\n{self.request.body}"

    def to_json(self) -> dict[str, Any]:
        return {
            "url": self.request.href.url,
            "body": self.request.body,
            "headers": dict(self.request.headers),
            "template_headers": dict(self.template_headers),
            "signing_string": self.request.signing_string,
            "notes": list(self.notes),
        }


class _Run(NamedTuple):
    payload: Payload | None
    problems: list[Diagnostic]


def static_checks(
    hook: Hook, settings: Settings, context: Context
) -> tuple[Template | None, list[Diagnostic]]:
    """The template, if there is one that parses, and what is wrong whatever the input."""
    problems, file = check_manifest(hook, settings), settings.template_file
    if not file:
        return None, problems
    source = hook.sources[file]
    try:
        outline = context.engines.freemarker.outline(source, context.cancel)
    except TemplateError as error:
        return None, [template_problem(file, source, error, {}), *problems]
    return Template(file, source, outline), [*problems, *unescaped_values(file, source, outline)]


def preview(hook: Hook, given: Input, context: Context, overrides: Overrides | None = None) -> Outcome:
    if malformed := malformed_settings(hook):
        return Outcome.broken(malformed, unparsed=True)
    overrides = overrides or Overrides()
    settings = read_settings(hook).with_key_variable(overrides.key_variable)
    settings = settings._replace(href=overrides.href or settings.href)
    case = read_case(given)
    template, problems = static_checks(hook, settings, context)
    if (settings.template_file and not template) or any(p.code == "vcd-href-invalid" for p in problems):
        return Outcome.broken([*errors_in(problems), *problems], unparsed=True)
    problems += unknown_parts(given)

    found = read_secrets(settings, overrides.environ)
    source, values = template.source if template else None, {**masked(settings), **found}
    model = build_model(settings, source, case, values)
    exact = shown = _run(template, model, given, context)
    visible = [value for secret, value in found.items() if template and not secret.name.startswith(INTERNAL)]
    visible += [str(token)] if (token := case.get("_metadata", {}).get(TOKEN)) else []
    notes = []
    if visible and not context.reveal_secrets:
        # Rendering again with masks hides a secret however the template reworks it; replacing it would not.
        model = build_model(settings, source, without_token(case), masked(settings))
        shown = _reconciled(exact, _run(template, model, given, context))
        notes += _masking_notes(exact.payload, shown.payload, visible)
    problems += shown.problems
    if exact.payload is None or shown.payload is None:
        return _failed(shown.problems[0], problems)

    missing = tuple(secret for secret in settings.secrets if secret not in found)
    notes += _placeholder_notes(missing, settings, bool(token))
    request = sign(
        exact.payload, parse_href(settings.href or PLACEHOLDER), values[settings.key], overrides.date
    )
    by_variable = {secret.variable: value for secret, value in found.items()}
    detail = Preview(
        request.showing(shown.payload),
        shown.payload.headers,
        model,
        tuple(notes),
        settings,
        request,
        by_variable,
        missing,
    )
    if errors := errors_in(ordered(problems)):
        return Outcome.broken([*errors, *problems])._replace(effect="the request is faulty", detail=detail)
    message = f"POST {request.href.url}"
    return Outcome(Verdict.PASS, message, "VCD sends this request", tuple(problems), detail=detail)


def _run(template: Template | None, model: Model, given: Input, context: Context) -> _Run:
    if template is None:
        return _Run(Payload(exactjson.encode(model).decode()), [])
    try:
        payload = Payload(*context.engines.freemarker.render(template.source, model, context.cancel))
    except TemplateError as error:
        return _Run(None, [template_problem(template.file, template.source, error, model)])
    return _Run(payload, check_payload(template, payload, given.name))


def _reconciled(exact: _Run, masked_run: _Run) -> _Run:
    """What happens with the real secrets, in the words of the run that never saw them."""
    safe = {(problem.code, problem.place): problem for problem in masked_run.problems}
    problems = [
        safe.get((problem.code, problem.place))
        or problem._replace(message="this goes wrong with the real value of a secret", hint=_REVEAL)
        for problem in exact.problems
    ]
    if exact.payload is None:
        return _Run(None, problems)
    return _Run(masked_run.payload or Payload(MASK, dict.fromkeys(exact.payload.headers, MASK)), problems)


def _masking_notes(exact: Payload | None, shown: Payload | None, secrets: list[str]) -> list[str]:
    if exact is None or shown is None or exact == shown:
        return []
    hidden = {name: value and hide(value, secrets) for name, value in exact.headers.items()}
    if Payload(hide(exact.body, secrets), hidden) == shown:
        return ["Secrets are masked; the length, digest and signature are those of the real request."]
    return [
        "Secrets are masked, and the real request differs by more than their values: reveal them to see it."
    ]


def _placeholder_notes(missing: tuple[Secret, ...], settings: Settings, has_token: bool) -> list[str]:
    notes = []
    if names := variables_of(missing):
        notes.append(f"Not set: {', '.join(names)}. The placeholder {MASK} was used, so this cannot be sent.")
    if settings.properties.get(TOKEN) is True and not has_token:
        notes.append(f"Only VCD can issue _metadata.{TOKEN}; {MASK} stands in for it.")
    return notes


def _failed(failure: Diagnostic, problems: list[Diagnostic]) -> Outcome:
    if failure.code == "vcd-template-stopped":
        others = tuple(problem for problem in problems if problem is not failure)
        return Outcome(Verdict.FAIL, failure.message, _NOTHING_SENT, others)
    return Outcome.broken([failure, *problems])._replace(effect=_NOTHING_SENT)
