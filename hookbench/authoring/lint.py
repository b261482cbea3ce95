"""Regal's findings for a Rego hook. They are advice: none blocks a publish."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hookbench.diagnostics import Diagnostic
from hookbench.engines.supervisor import EngineError
from hookbench.errors import FileError
from hookbench.limits import MANIFEST_BYTES
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context
from hookbench.workspace.hook import Hook
from hookbench.workspace.reading import read_text

PREFIX = "regal/"

_CONFIG_FILES = (".regal/config.yaml", ".regal.yaml")
_OFF = (
    # The service dictates the package and the entry point.
    "directory-package-mismatch",
    "no-defined-entrypoint",
    # These advise a function, or more of them, and RFS has none.
    "rule-length",
    # Each hook must stand alone, so one package in one file is the usual layout.
    "file-length",
    # `print` feeds the Output tab.
    "print-or-trace-call",
    # Our own check knows which platform needs the import.
    "use-rego-v1",
)
_ADVICE = {
    "opa-fmt": "Format the file (`hookbench fmt`).",
    "line-length": "Break the line.",
    "constant-condition": "Remove the condition, or make it depend on the input.",
    "duplicate-rule": "Remove one of the two.",
    "impossible-not": "A set is never undefined: test count(...) == 0.",
    "not-equals-in-loop": "This holds if any one item differs: write `not X in LIST`, or use `every`.",
    "redundant-existence-check": "Remove it: the next expression fails without the value anyway.",
    "redundant-loop-count": "Remove it: a loop over nothing does nothing.",
    "rule-assigns-default": "Remove the rule, or give it another value.",
    "rule-shadows-builtin": "Rename the rule.",
    "var-shadows-builtin": "Rename the variable.",
    "sprintf-arguments-mismatch": "Give one value for each % verb.",
    "top-level-iteration": "Move the loop into a rule's body.",
    "unassigned-return-value": "Assign the result with :=, or compare it.",
    "unused-output-variable": "Use the variable, or write _.",
    "invalid-regexp": "Correct the pattern: OPA takes RE2 syntax.",
    "non-raw-regex-pattern": "Put the pattern in `backticks`.",
    "unresolved-import": "Correct the path, or add the file that defines it.",
    "unresolved-reference": "Correct the name: the service supplies no `data`.",
    "todo-comment": "Do it, or track it elsewhere.",
    "messy-rule": "Put the rule's definitions next to each other.",
    "trailing-default-rule": "Move the default above the other definitions.",
    "unconditional-assignment": "Assign the value in the rule's head.",
    "pointless-reassignment": "Use the original name.",
    "defer-assignment": "Move the assignment down to where it is needed.",
    "non-loop-expression": "Move it above the loop.",
    "yoda-condition": "Put the constant on the right.",
    "double-negative": "Name the rule for what is true.",
    "test-outside-test-package": "Write `package policy_test`.",
    "file-missing-test-suffix": "Move tests into a file that ends in _test.rego, which is not published.",
}


def lint(hook: Hook, context: Context) -> list[Diagnostic]:
    if hook.problems or not platform_for(hook.kind).is_rego(hook):
        return []
    config = _config_file(hook.folder)
    config_name = Path(os.path.relpath(config, hook.folder)).as_posix() if config else ""
    # A config's `ignore` patterns start at its own folder.
    root = hook.folder if not config else config.parents[config.parent.name == ".regal"]
    names = {
        (hook.folder / name).relative_to(root).as_posix(): name
        for name in hook.sources
        if name.endswith(".rego")
    }
    try:
        findings, ignored = context.engines.rego.lint(
            {seen_as: hook.sources[name] for seen_as, name in names.items()},
            read_text(config, MANIFEST_BYTES, config_name) if config else "",
            _OFF,
            context.cancel,
        )
    except FileError as error:
        return [error.diagnostic._replace(severity="warning", code=f"{PREFIX}config")]
    except EngineError as error:
        file = config_name if error.code == "lint-config" else next(iter(hook.sources))
        line = error.message.partition("line ")[2].partition(":")[0]
        message, hint = f"Regal did not run: {error.message}", error.hint or "Correct the config."
        return [
            Diagnostic(
                file, int(line) if line.isdigit() else 1, 1, "warning", f"{PREFIX}config", message, hint
            )
        ]
    unused = [
        Diagnostic(config_name, 1, 1, "info", "lint-setting-unused", f"`{key}` is not used", _UNUSED_HINT)
        for key in ignored
    ]
    return unused + [_diagnostic(found, names) for found in findings if found["at"]["file"] in names]


_UNUSED_HINT = "Only Regal's own `rules` and `ignore` apply: the rest can fetch a URL or run code."


def _config_file(folder: Path) -> Path | None:
    candidates = (up / name for up in (folder, *folder.parents) for name in _CONFIG_FILES)
    return next((path for path in candidates if os.path.isfile(path)), None)


def _diagnostic(found: Mapping[str, Any], names: Mapping[str, str]) -> Diagnostic:
    at, end, rule = found["at"], found["end"], found["rule"]
    advice = _ADVICE.get(rule, "Rewrite it as described.")
    return Diagnostic(
        names[at["file"]],
        at["line"],
        at["column"],
        "warning" if found["category"] == "bugs" else "info",
        PREFIX + rule,
        found["description"],
        f"{advice} To keep it, put `# regal ignore:{rule}` above.",
        end["col"] - at["column"] if end and end["row"] == at["line"] else 0,
    )
