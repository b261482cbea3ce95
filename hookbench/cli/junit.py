"""Test results as the JUnit XML that CI systems read."""

from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from hookbench.authoring.testing.cases import CaseResult
from hookbench.authoring.testing.report import Report
from hookbench.cli.output import short_path
from hookbench.text import printable
from hookbench.workspace.hook import case_file

_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def junit_xml(reports: Iterable[Report], shortfalls: Mapping[str, str]) -> bytes:
    """`shortfalls` are the failures of the run as a whole, by name, so that a red job never looks green."""
    root = Element("testsuites", name="hookbench")
    for report in reports:
        _add_hook(SubElement(root, "testsuite", name=_text(report.hook.name)), report)
    if shortfalls:
        suite = SubElement(root, "testsuite", name="hookbench")
        for name, message in shortfalls.items():
            _add(_add(suite, "testcase", classname="hookbench", name=name), "failure", message=message)
    for group in (root, *root):
        group.attrib |= {total: str(len(group.findall(f".//{tag}"))) for total, tag in _COUNTED.items()}
        group.set("time", f"{sum(float(case.get('time', 0)) for case in group.iter('testcase')):.3f}")
    indent(root)
    document: bytes = tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"


def _add_hook(suite: Element, report: Report) -> None:
    hook = report.hook
    for problem in report.problems:
        case = _add(suite, "testcase", classname=hook.name, name=f"{problem.code} at {problem.place}")
        _add(case, "error", problem.hint, message=problem.message)
    for result in report.results:
        if isinstance(result, CaseResult):
            file, detail, printed = case_file(result.name), result.diff, "\n".join(result.outcome.output)
        else:
            file, detail, printed = result.file, f"at {result.file}:{result.line}", result.output
        where = {"classname": hook.name, "name": result.name, "file": short_path(hook.folder / file)}
        case = _add(suite, "testcase", **where, time=f"{result.seconds:.3f}")
        if result.status == "failed":
            _add(case, "failure", f"{result.failure}\n{detail}".strip(), message=result.failure)
        elif result.status == "skipped":
            _add(case, "skipped")
        if printed:
            _add(case, "system-out", printed)


def _add(parent: Element, tag: str, text: str = "", /, **attributes: str) -> Element:
    element = SubElement(parent, tag, {name: _text(value) for name, value in attributes.items()})
    element.text = _text(text) or None
    return element


def _text(text: str) -> str:
    """XML cannot hold control characters or the last two code points of the basic plane, even escaped."""
    return printable(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
