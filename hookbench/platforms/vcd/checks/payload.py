"""Checks of what a template gave for one input: its headers and its body."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from hookbench.diagnostics import Diagnostic, Severity
from hookbench.engines.freemarker.outline import Node
from hookbench.engines.freemarker.places import Place
from hookbench.errors import FileError
from hookbench.platforms.vcd.limits import HEADER_BYTES
from hookbench.platforms.vcd.request import Payload, header_in, is_json, is_reserved
from hookbench.text import one_line
from hookbench.workspace.strict_json import parse_json

BODY_NOT_JSON = "vcd-body-not-json"

_EXCERPT = 30
_SET_TYPE = 'Add <#assign header_Content\\-Type = "application/json">, or the type that it is.'


class Template(NamedTuple):
    file: str
    source: str
    outline: Node


def check_payload(template: Template, payload: Payload, case: str) -> list[Diagnostic]:
    """`case` names the input."""
    return [*_headers(template, payload), *_body(template, payload, case)]


def _problem(
    template: Template, place: Place, severity: Severity, code: str, message: str, hint: str
) -> Diagnostic:
    return Diagnostic(template.file, place.line, place.column, severity, code, message, hint, place.length)


def _headers(template: Template, payload: Payload) -> Iterator[Diagnostic]:
    assignments = (
        node for node in template.outline.elements() if node.kind in ("Assignment", "BlockAssignment")
    )
    places = {node.parts[0].text: node.place for node in assignments}
    seen, size = set[str](), 0
    for name, value in payload.headers.items():
        fitted, size = size <= HEADER_BYTES, size + len(name) + len(value or "")
        if found := _header_fault(name, value, name.lower() in seen, fitted and size > HEADER_BYTES):
            severity, code, fault, hint = found
            place = places.get(f"header_{name}", Place())
            yield _problem(template, place, severity, code, f"the header `{one_line(name)}` {fault}", hint)
        seen.add(name.lower())


def _header_fault(
    name: str, value: str | None, repeated: bool, overflows: bool
) -> tuple[Severity, str, str, str] | None:
    if is_reserved(name):
        return "error", "vcd-header-reserved", "is set by VCD itself", "Remove it, or give it another name."
    if not re.fullmatch(r"[\w!#$%&'*+.^`|~-]+", name, re.ASCII):
        return (
            "error",
            "vcd-header-invalid",
            "has a name that HTTP forbids",
            "Use ASCII letters, digits and -.",
        )
    if repeated:
        return "error", "vcd-header-invalid", "is set in two spellings", "Keep one of them."
    if value is None:
        return "error", "vcd-header-invalid", "is not text", "Assign a string; for a list, use ?join."
    if overflows:
        fault = f"takes the headers past the limit of {HEADER_BYTES:,} characters"
        return "error", "vcd-header-invalid", fault, "Put large values in the body."
    if re.search(r"[\x00-\x08\x0a-\x1f\x7f]", value):
        hint = 'Encode the value, as with ?url("UTF-8"), or put it in the body.'
        return "error", "vcd-header-line-break", "holds a line break or another control character", hint
    if not value.isascii():
        fault = "is not ASCII, and how VCD encodes that is not documented"
        return "warning", "vcd-header-not-ascii", fault, 'Encode the value, as with ?url("UTF-8").'
    return None


def _body(template: Template, payload: Payload, case: str) -> Iterator[Diagnostic]:
    declared = header_in(payload.headers, "content-type")
    if declared is None:
        message = "the template sets no content type; VCD's default is not documented, and JSON is assumed"
        yield _problem(template, Place(), "warning", "vcd-content-type-missing", message, _SET_TYPE)
    if re.search(r"\d\u202f[AP]M", payload.body) and "\u202f" not in template.source:
        message = "this Java puts U+202F before AM and PM, where Java 17 puts a space; VCD's is not known"
        hint = 'Name the format, as in ?string("h:mm a") or ?iso_utc.'
        yield _problem(template, Place(), "warning", "vcd-java-dependent", message, hint)
    if declared is not None and not is_json(declared):
        return
    try:
        parse_json(payload.body, "")
    except FileError as error:
        fault = error.diagnostic
        line = payload.body.split("\n")[fault.line - 1]
        near = one_line(line[max(0, fault.column - _EXCERPT) : fault.column + _EXCERPT])
        cause = fault.message.removeprefix("not valid JSON: ")
        message = f"with {case}, the body is not valid JSON at {fault.line}:{fault.column}: {cause}"
        meant_as_json = declared is not None or re.match(r'\s*(?:\[\s*)?\{\s*"', payload.body)
        hint = (
            "Print text with ?json_string inside quotes, and numbers with ?c." if meant_as_json else _SET_TYPE
        )
        severity: Severity = "error" if meant_as_json and fault.code == "json-syntax" else "warning"
        place = _origin(template, payload.body, fault)
        yield _problem(
            template, place, severity, BODY_NOT_JSON, message + (f", near `{near}`" if near else ""), hint
        )


def _origin(template: Template, body: str, fault: Diagnostic) -> Place:
    """The template's line that begins most like the body's faulty one."""
    wanted = body.split("\n")[fault.line - 1].strip()[:200]
    starts = [line.strip()[:200] for line in template.source.split("\n")]
    shared = [sum(takewhile(bool, map(str.__eq__, wanted, start))) for start in starts]
    best = max(range(len(starts)), key=lambda row: (shared[row], -abs(row + 1 - fault.line)))
    line = template.source.split("\n")[best]
    return Place(best + 1, len(line) - len(line.lstrip()) + 1, len(line.strip()))
