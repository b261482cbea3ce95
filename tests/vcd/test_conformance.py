"""Model-written templates, and what FreeMarker 2.3.31 on Java 17 made of each, through `render`'s path."""

import json

import pytest

from hookbench.authoring.webhooks.previewing import render
from hookbench.platforms.vcd.preview import Overrides
from hookbench.workspace.hook import load_hook
from hookbench.workspace.inputs import Input
from tests.support import ROOT

LINES = (ROOT / "tests/vcd/freemarker_cases.jsonl").read_text(encoding="utf-8").strip().split("\n")
CASES = [json.loads(line) for line in LINES]
ON_TODAYS_VERSIONS = {
    "strings/truncate-word-and-char": lambda old: old.replace("The cluster |", "The cluster|"),
    "dates/default-formats": lambda old: old.replace(" PM", "\u202fPM"),
}
PARSE_CODES = ("vcd-template-syntax", "vcd-header-hyphen")


def column_as_freemarker_counts(line, column):
    """In UTF-16 units, with tab stops of 8."""
    units = "".join("xx" if ord(character) > 0xFFFF else character for character in line[: column - 1])
    return len(units.expandtabs(8)) + 1


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, tmp_path, context):
    (tmp_path / "t.ftl").touch()
    hook = load_hook(tmp_path / "t.ftl").with_texts({"t.ftl": case["template"]})
    outcome = render(hook, Input.from_value("case.json", case["model"]), context, Overrides())
    if "error" in case:
        (error,) = (problem for problem in outcome.diagnostics if problem.severity == "error")
        line = case["template"].split("\n")[error.line - 1]
        assert outcome.detail is None
        assert case["error"] == {
            "kind": "parse" if error.code in PARSE_CODES else "runtime",
            "line": error.line,
            "column": column_as_freemarker_counts(line, error.column),
        }
    else:
        assert outcome.detail.request.body == ON_TODAYS_VERSIONS.get(case["name"], str)(case["output"])
        assert outcome.detail.template_headers == case["headers"]
