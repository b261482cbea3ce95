import json
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hookbench.authoring.hook_state import state_of
from hookbench.authoring.testing.recording import expectation_changes
from hookbench.authoring.testing.suite import run_suite
from hookbench.platforms.base import Context
from hookbench.workspace.toml_file import edit_toml
from tests.authoring.hooks import HEADER, JSON_TYPE, policy, script, size_limit, sizes, template
from tests.support import HOSTILE, write_files

TESTS = """package policy_test

import data.policy

test_small if policy.hook_result.is_passed with input as {"size": 1}

test_wrong if {
	result := policy.hook_result with input as {"size": 50}
	result.err_msg == "too large"
}

todo_test_later if false
"""


def by_name(ran):
    return {one["name"]: one for hook in ran.json["hooks"] for one in hook["cases"] + hook["tests"]}


def test_the_samples_of_all_three_kinds_pass(cli, samples):
    cli("trust", samples)
    ran = cli("test", samples, "--json")
    assert (ran.code, ran.json["ok"], ran.json["failed"], ran.json["skipped"]) == (0, True, 0, 0)
    assert all(hook["cases"] for hook in ran.json["hooks"])


@pytest.mark.parametrize(
    ("text", "failure"),
    [
        (size_limit(100), "expected fail, got pass"),
        (size_limit(10, "too large"), 'expected a message with "big", got "too large"'),
    ],
)
def test_a_case_fails_on_its_verdict_or_its_message(cli, tmp_path, text, failure):
    ran = cli("test", sizes(tmp_path, text).path, "--json")
    assert ran.code == 1
    assert {name: one["failure"] for name, one in by_name(ran).items()} == {"big": failure, "small": ""}


def test_a_failed_rego_test_shows_its_expression_and_values(cli, tmp_path):
    sizes(write_files(tmp_path, {"policy_test.rego": TESTS}))
    ran = cli("test", tmp_path, "--json")
    results = by_name(ran)
    assert ran.code == 1
    assert [results[name]["status"] for name in ("test_small", "test_wrong", "todo_test_later")] == [
        "passed",
        "failed",
        "skipped",
    ]
    assert results["test_wrong"]["line"] == 9
    assert 'result.err_msg = "too big"' in cli("test", tmp_path).out


@pytest.mark.parametrize(
    "files", [{"policy.rego": HEADER + "x := {"}, {"policy_test.rego": "package t\ntest_x if {"}]
)
def test_what_does_not_parse_is_an_error(cli, tmp_path, files):
    sizes(tmp_path)
    ran = cli("test", write_files(tmp_path, files))
    assert ran.code == 2
    assert f"{next(iter(files))}:" in ran.out


def test_a_policy_that_does_not_compile_is_reported_once(cli, tmp_path):
    ran = cli("test", sizes(tmp_path, size_limit("nowhere")).path)
    assert (ran.code, ran.out.count("nowhere")) == (2, 1)


@pytest.mark.parametrize("cases", [{}, {"one": {"size": 1}}])
def test_nothing_to_test_is_no_success(cli, tmp_path, cases):
    ran = cli("test", policy(tmp_path, size_limit(10), cases).path)
    assert ran.code == 2
    assert "nothing was tested" in ran.out


def test_no_decision_fails_a_case_that_expects_nothing(cli, tmp_path):
    policy(tmp_path, HEADER + 'hook_result := {"is_passed": input.ok}', {"gap": {}})
    ran = cli("test", tmp_path, "--json", "--record")
    assert (ran.code, by_name(ran)["gap"]["status"]) == (1, "failed")
    assert "gap" not in (tmp_path / "hook.toml").read_text()


def test_an_expectation_without_its_file_is_not_passed_over(cli, tmp_path):
    sizes(tmp_path)
    (tmp_path / "cases/big.json").unlink()
    ran = cli("test", tmp_path)
    assert ran.code == 2
    assert "missing-case" in ran.out


def test_one_broken_hook_does_not_stop_the_others(cli, tmp_path):
    sizes(tmp_path / "good")
    write_files(tmp_path / "bad", {"hook.toml": "kind = "})
    ran = cli("test", tmp_path, "--json")
    assert (ran.code, ran.json["passed"]) == (2, 2)


def test_a_script_runs_only_if_named_or_trusted(cli, tmp_path, context):
    mark, manifest = tmp_path / "ran", '[cases.any]\naction = "iplv-edit"\nexpect = "error"\n'
    hook = script(tmp_path / "hook", f"open({str(mark)!r}, 'w'); sys.exit(3)", {"any": {}}, manifest)
    ran = cli("test", tmp_path)
    assert (ran.code, "untrusted-workspace" in ran.out) == (2, True)
    assert not state_of(hook.path, context, in_use=True).ran
    assert not mark.exists()
    assert cli("test", hook.path).code == 0
    assert mark.exists()


def test_coverage_joins_cases_and_tests(cli, tmp_path):
    policy(tmp_path, size_limit(10), {"small": {"size": 1}}, '[cases.small]\nexpect = "pass"\n')
    ran = cli("test", tmp_path, "--min-coverage", "90", "--json")
    assert ran.code == 1
    assert ran.json["hooks"][0]["coverage"] == {"percent": 66.6, "missed": {"policy.rego": [7]}}
    assert cli("test", tmp_path, "--min-coverage", "66").code == 0
    test = 'package t\ntest_big if data.policy.deny["too big"] with input as {"size": 11}\n'
    assert cli("test", write_files(tmp_path, {"t_test.rego": test}), "--min-coverage", "100").code == 0


def test_min_coverage_does_not_pass_on_nothing(cli, samples):
    ran = cli("test", samples / "create-ticket-hook", "--min-coverage", "50")
    assert (ran.code, "no Rego policy" in ran.out) == (1, True)


@pytest.mark.parametrize(
    ("expectation", "diff"),
    [
        ("""body = '{"b":[1],   "a": "x"}'\nheaders = { content-type = "application/json" }""", []),
        ("""body = '{"a": "y", "b": [1]}'""", ['-  "a": "y",', '+  "a": "x",']),
        ("""body = '{"a": "x", "b": [true]}'""", ["-    true", "+    1"]),
        ("headers = { X-Team = 'ops' }", ["-x-team: ops"]),
    ],
)
def test_a_request_is_compared_with_a_diff(tmp_path, context, expectation, diff):
    text = JSON_TYPE + '{"a": "${entity.a}", "b": [1]}'
    hook = template(tmp_path, text, {"one": {"entity": {"a": "x"}}}, f"[cases.one]\n{expectation}\n")
    [result] = run_suite(hook, context).cases
    assert result.status == ("failed" if diff else "passed")
    assert [line for line in result.diff.split("\n")[2:] if line.startswith(("+", "-"))] == diff


def test_record_fills_in_only_what_is_missing(cli, tmp_path):
    sizes(tmp_path, size_limit(0))
    write_files(tmp_path, {"cases/huge.json": '{"size": 900}'})
    before = (tmp_path / "hook.toml").read_text()
    ran = cli("test", tmp_path, "--record", "--json")
    assert {name: one["status"] for name, one in by_name(ran).items()} == {
        "big": "passed",
        "huge": "passed",
        "small": "failed",
    }
    after = (tmp_path / "hook.toml").read_text()
    assert after.startswith(before)
    assert 'message = "too big"' in after


def test_a_recorded_request_holds_no_secret(tmp_path, engines, monkeypatch):
    monkeypatch.setenv("VCD_TEST_TOKEN", "s3cret-value")
    text = (
        "<#assign header_Token = _execution_properties._secure_token>${_execution_properties._secure_token}"
    )
    hook = template(tmp_path, text, {"one": {}})
    [result] = run_suite(hook, Context(engines, reveal_secrets=True)).cases
    manifest = edit_toml("hook.toml", hook.manifest.toml.text, expectation_changes(hook, result))
    assert "s3cret" not in manifest
    assert hook.with_texts({"hook.toml": manifest}).expectation("one").headers == {"Token": "********"}


@pytest.fixture(scope="module")
def echo(tmp_path_factory):
    return template(
        tmp_path_factory.mktemp("echo"), '<#assign header_Content\\-Type = "text/plain">${entity.text}'
    )


@given(st.text("'\"\\\n\r\t a\x1b\x7fé#="))
def test_any_body_is_recorded_exactly(echo, engines, body):
    unsaved = {"one": json.dumps({"entity": {"text": body}})}
    [result] = run_suite(echo, Context(engines), unsaved).cases
    manifest = edit_toml("hook.toml", echo.manifest.toml.text, expectation_changes(echo, result))
    assert echo.with_texts({"hook.toml": manifest}).expectation("one").body == body


def test_junit_counts_every_kind_of_result_and_survives_hostile_text(cli, tmp_path):
    words = json.dumps(HOSTILE + "<&\uffff")[1:-1]
    sizes(write_files(tmp_path / "hook", {"policy_test.rego": TESTS}), size_limit(10, words))
    write_files(tmp_path / "broken", {"hook.toml": "kind = "})
    ran = cli("test", tmp_path, "--junit", tmp_path / "out/junit.xml")
    root = ElementTree.parse(tmp_path / "out/junit.xml").getroot()
    assert [root.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["6", "2", "1", "1"]
    assert "deny[msg]" in root.find(".//testcase[@name='big']/failure").get("message")
    assert "deny[msg]" in ran.out
    assert "\x1b" not in ran.out


def test_junit_is_red_when_the_run_is(cli, tmp_path):
    ran = cli("test", policy(tmp_path, size_limit(10)).path, "--junit", "-")
    assert (ran.code, ElementTree.fromstring(ran.out).get("failures")) == (2, "1")


def test_the_browser_state_follows_messages_too(tmp_path, context):
    assert state_of(sizes(tmp_path).path, context, in_use=False).health == "pass"
    assert state_of(sizes(tmp_path, size_limit(10, "no")).path, context, in_use=False).health == "error"
