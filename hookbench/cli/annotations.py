"""Diagnostics in the forms that code review tools read."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from hookbench import __version__
from hookbench.diagnostics import Diagnostic


def sarif(found: Sequence[Diagnostic]) -> dict[str, Any]:
    rules = [{"id": code} for code in sorted({problem.code for problem in found})]
    run = {
        "tool": {"driver": {"name": "hookbench", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(problem) for problem in found],
    }
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}


def _result(problem: Diagnostic) -> dict[str, Any]:
    path = Path(problem.file)
    place = {
        "artifactLocation": {
            "uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
        },
        "region": {"startLine": problem.line, "startColumn": problem.column},
    }
    return {
        "ruleId": problem.code,
        "level": "note" if problem.severity == "info" else problem.severity,
        "message": {"text": _text(problem)},
        "locations": [{"physicalLocation": place}],
    }


def github(problem: Diagnostic) -> str:
    """A workflow command. What is escaped cannot end it or start another."""

    def escaped(text: object, special: str) -> str:
        return "".join(f"%{ord(c):02X}" if c in special else c for c in str(text))

    properties = {"file": problem.file, "line": problem.line, "col": problem.column, "title": problem.code}
    listed = ",".join(name + "=" + escaped(value, "%\r\n:,") for name, value in properties.items())
    level = "notice" if problem.severity == "info" else problem.severity
    return f"::{level} {listed}::" + escaped(_text(problem), "%\r\n")


def _text(problem: Diagnostic) -> str:
    return f"{problem.message}\n{problem.hint}".strip()
