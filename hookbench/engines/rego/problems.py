"""OPA's errors as diagnostics, each with a way out."""

from collections.abc import Mapping
from typing import Any

from hookbench.diagnostics import Diagnostic

_WITHHELD = {
    "http.send": ("network-builtin", "reaches the network"),
    "net.lookup_ip_addr": ("network-builtin", "reaches the network"),
    "opa.runtime": ("runtime-builtin", "reads the system that runs the policy"),
}
_UNDEFINED_FUNCTION = "undefined function "

_HINTS_BY_WORDS = {
    "`if` keyword is required": "Write `if` before the body.",
    "`contains` keyword is required": "Write `NAME contains VALUE if { ... }`.",
    "package expected": "Start the file with `package policy`.",
    "empty module": "Start the file with `package policy`.",
    "non-terminated": "Close the string, or the bracket, that is open here.",
    "unexpected eof": "Close every {, [ and ( above.",
    _UNDEFINED_FUNCTION: "Check the spelling against OPA's built-ins.",
    "deprecated built-in": "Use its successor, such as regex.match for re_match.",
    "arity mismatch": "Give the arguments listed under `want`.",
    "too few arguments": "Give the arguments listed under `want`.",
    "too many arguments": "Give the arguments listed under `want`.",
    "assigned above": "A variable is assigned once: use another name, or == to compare.",
    "multiple default rules": "Keep one of the defaults.",
    "conflicting rules": "Give every definition of the rule the same form.",
}
_HINTS_BY_CODE = {
    "rego-parse-error": "Correct the syntax here, or just before.",
    "rego-type-error": "Change the value to a type that fits here.",
    "rego-unsafe-var-error": "Check its spelling, or give it a value with := or `some ... in` outside `not`.",
    "rego-recursion-error": "A rule cannot depend on itself: break the cycle.",
    "eval-conflict-error": "Two definitions hold with different values: make them exclusive, or use `else`.",
}


def compile_problem(found: Mapping[str, Any]) -> Diagnostic:
    """Also for an error that ends an evaluation."""
    message = "; ".join(" ".join(line.split()) for line in found["message"].split("\n") if line.strip(" \t^"))
    code = found["code"].replace("_", "-")
    function = message.removeprefix(_UNDEFINED_FUNCTION)
    if function in _WITHHELD:
        code, reason = _WITHHELD[function]
        message, hint = f"{function} {reason}, which a hook may not do", "Decide from `input` alone."
    else:
        by_words = (hint for words, hint in _HINTS_BY_WORDS.items() if words in message)
        hint = next(by_words, _HINTS_BY_CODE.get(code, "Correct the policy here."))
    return Diagnostic(
        found["file"], found["line"], found["column"], "error", code, message, hint, _length(found)
    )


def builtin_problem(found: Mapping[str, Any]) -> Diagnostic:
    return Diagnostic(
        found["file"],
        found["line"],
        found["column"],
        "warning",
        "builtin-error",
        f"{found['message']}; the expression is undefined",
        "Test the value first, or a rule that should deny is silently skipped.",
        _length(found),
    )


def _length(found: Mapping[str, Any]) -> int:
    return len(found["text"].partition("\n")[0])
