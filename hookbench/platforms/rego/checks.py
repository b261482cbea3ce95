"""What is wrong with a policy, whatever its input and its platform."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hookbench.diagnostics import Diagnostic
from hookbench.engines.rego.outline import Rule
from hookbench.engines.rego.results import Compiled
from hookbench.platforms.base import Context
from hookbench.platforms.rego import HOOK_RESULT, PACKAGE, RULE
from hookbench.text import closest
from hookbench.workspace.hook import is_rego_test
from hookbench.workspace.manifest import MANIFEST

ABSENT = ("no-policy", "wrong-package", "missing-hook-result")
"""The checks that find a policy which the service would ignore."""

_EXAMPLE = f'{RULE} := {{"is_passed": false, "err_msg": "..."}}'
_FIELDS = {"is_passed": "boolean", "err_msg": "string"}
_UNSTEADY = {
    "time.now_ns": ("clock-builtin", "the clock"),
    "io.jwt.decode_verify": ("clock-builtin", "the clock"),
    "crypto.x509.parse_and_verify_certificates": ("clock-builtin", "the clock"),
    "crypto.x509.parse_and_verify_certificates_with_options": ("clock-builtin", "the clock"),
    "rand.intn": ("random-builtin", "chance"),
    "uuid.rfc4122": ("random-builtin", "chance"),
    "io.jwt.encode_sign": ("random-builtin", "chance"),
    "io.jwt.encode_sign_raw": ("random-builtin", "chance"),
}


def check_policy(sources: Mapping[str, str], context: Context) -> list[Diagnostic]:
    """For all of a hook's Rego. Its tests need only compile."""
    rego = context.engines.rego
    shipped = {name: text for name, text in sources.items() if not is_rego_test(name)}
    with_tests = rego.compile(sources, context.cancel).errors if len(shipped) < len(sources) else []
    compiled = rego.compile(shipped, context.cancel)
    return [*with_tests, *compiled.errors, *check_compiled(compiled)]


def check_compiled(compiled: Compiled) -> list[Diagnostic]:
    """All but OPA's own errors."""
    if compiled.unparsed:
        return []
    found = [*v0_warnings(compiled), *_unsteady_calls(compiled)]
    rules = definitions(compiled)
    if not rules:
        found.append(_absent(compiled))
    return found + [problem for rule in rules if rule.ref == HOOK_RESULT for problem in _check_values(rule)]


def definitions(compiled: Compiled) -> list[Rule]:
    """The rules that make `hook_result`, or a part of it."""
    rules = (rule for module in compiled.modules.values() for rule in module.rules)
    return [rule for rule in rules if f"{rule.ref}.".startswith((f"{HOOK_RESULT}.", f"{HOOK_RESULT}["))]


def _absent(compiled: Compiled) -> Diagnostic:
    modules = list(compiled.modules.values())
    if not modules:
        return Diagnostic(MANIFEST, 1, 1, "error", "no-policy", "the hook has no policy", "Add policy.rego.")
    ours = [module for module in modules if module.package.name == PACKAGE]
    stray = next((module for module in modules if any(rule.name == RULE for rule in module.rules)), None)
    if stray or not ours:
        package = (stray or modules[0]).package
        message = f"the package is `{package.name}`, but {RULE} is read only from package `{PACKAGE}`"
        return package.problem("error", "wrong-package", message, f"Write `package {PACKAGE}`.")
    by_name = {rule.name: rule for module in ours for rule in module.rules}
    near = closest(RULE, by_name)
    place, hint = (
        (by_name[near], f"Rename `{near}` to `{RULE}`.") if near else (ours[0].package, f"Add {_EXAMPLE}.")
    )
    return place.problem("error", "missing-hook-result", f"package {PACKAGE} has no rule `{RULE}`", hint)


def v0_warnings(compiled: Compiled) -> Iterator[Diagnostic]:
    message, hint = (
        "this is Rego v0, which OPA 1.0 and later refuse",
        "Format it (`hookbench fmt`) to upgrade it.",
    )
    for module in compiled.modules.values():
        if module.is_v0:
            yield module.package.problem("warning", "rego-v0", message, hint)


def _unsteady_calls(compiled: Compiled) -> Iterator[Diagnostic]:
    for call in (call for module in compiled.modules.values() for call in module.calls):
        if call.name in _UNSTEADY:
            code, what = _UNSTEADY[call.name]
            message = f"{call.name} depends on {what}, so the service's verdict may differ from this one"
            yield call.problem("warning", code, message, "Decide from `input` alone.", len(call.name))


class WrongShape(NamedTuple):
    message: str
    hint: str
    key: str = ""


def wrong_shape(kind: str, fields: Mapping[str, str] | None) -> WrongShape | None:
    """Given the type of a result and those of its fields. What is not known is empty, or None."""
    if kind not in ("", "object"):
        return WrongShape(f"{RULE} must be an object, not {_a(kind)}", f"Write {_EXAMPLE}.")
    if fields is not None and "is_passed" not in fields:
        near = closest("is_passed", fields)
        hint = f'Rename "{near}" to "is_passed".' if near else 'Add "is_passed": true or false.'
        return WrongShape(f"{RULE} has no `is_passed`", hint)
    for key, wanted in _FIELDS.items():
        if fields and fields.get(key, "") not in ("", wanted):
            how = "a comparison, such as count(deny) == 0" if key == "is_passed" else "concat or sprintf"
            return WrongShape(f"`{key}` must be {_a(wanted)}, not {_a(fields[key])}", f"Use {how}.", key)
    return None


def _a(kind: str) -> str:
    return kind if kind == "null" else f"an {kind}" if kind[0] in "ao" else f"a {kind}"


def _check_values(rule: Rule) -> Iterator[Diagnostic]:
    for value in rule.values:
        fields = value.fields or {}
        types = None if value.fields is None else {key: field.type for key, field in fields.items()}
        if wrong := wrong_shape(value.type, types):
            yield fields.get(wrong.key, value).problem(
                "error", "hook-result-shape", wrong.message, wrong.hint
            )
            continue
        for key in fields.keys() - _FIELDS:
            hint = "Remove it." if "err_msg" in fields else 'The message goes under "err_msg".'
            yield fields[key].problem("warning", "hook-result-key", f"`{key}` is no part of {RULE}", hint)
