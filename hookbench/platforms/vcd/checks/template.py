"""A template's failure as a diagnostic, with advice that knows VCD's data model."""

import re
from typing import Any

from hookbench.diagnostics import Diagnostic
from hookbench.engines.freemarker.failures import TemplateError
from hookbench.platforms.vcd.model import Model
from hookbench.platforms.vcd.settings import INTERNAL
from hookbench.text import closest, one_line

_CODES = {"parse": "vcd-template-syntax", "runtime": "vcd-render-failed", "stop": "vcd-template-stopped"}
_LOOK_AROUND = 200


def template_problem(file: str, source: str, error: TemplateError, model: Model) -> Diagnostic:
    line, column, length = error.place
    problem = Diagnostic(
        file,
        line,
        column,
        "error",
        _CODES.get(error.kind, "vcd-template-runaway"),
        error.message,
        error.hint,
        length,
    )
    text = source.split("\n")[line - 1]
    before, rest = text[: column - 1][-_LOOK_AROUND:], text[column - 1 :][:_LOOK_AROUND]
    header, tail = re.search(r"\bheader_(?:\w|\\-)*$", before), re.match(r"-(?:\w|\\?-)*", rest)
    if error.kind == "parse" and header and tail:
        name = re.sub(r"\\?-", r"\\-", header[0] + tail[0])
        message = "a hyphen in a header's name needs a backslash, or FreeMarker reads it as minus"
        return problem._replace(code="vcd-header-hyphen", message=message, hint=f"Write {name}.")
    if error.missing:
        hint = _advice(error.missing, rest[length:], model)
        return problem._replace(code="vcd-missing-value", hint=hint or error.hint)
    return problem


def _advice(missing: str, after: str, model: Model) -> str:
    *steps, last = missing.split(".")
    if last.startswith(INTERNAL):
        return f"VCD hides {INTERNAL} values from templates: name it _secure_{last.removeprefix(INTERNAL)}."
    holder: Any = model
    for step in steps:
        holder = holder.get(step) if isinstance(holder, dict) else None
    if not isinstance(holder, dict) or last in holder:
        return ""
    if steps and (tail := re.match(r"-[\w-]+", after)) and last + tail[0] in holder:
        return f'A hyphen reads as minus: write {".".join(steps)}["{last}{tail[0]}"].'
    near = closest(last, holder, cutoff=0.7)
    return f"Did you mean `{one_line('.'.join([*steps, near]))}`?" if near else ""
