import pytest

from hookbench.workspace.hook import load_hook
from tests.rego_support import DENYING, HEAD, PASSING, outcome_of, rfs_hook
from tests.support import write_files

FAILING = 'hook_result := {"is_passed": false, "err_msg": "no"}'
UNDEFINED = 'hook_result := {"is_passed": input.ok}'


@pytest.mark.parametrize(
    ("body", "stacks", "mode", "verdict", "effect"),
    [
        (PASSING, "ALL", "FAIL", "pass", "the deployment continues"),
        (FAILING, "ALL", "FAIL", "fail", "the deployment stops"),
        (FAILING, "ALL", "WARN", "fail", "the deployment continues, with a warning event"),
        (FAILING, "NONE", "FAIL", "fail", "not applied: target_stacks is NONE, so the deployment continues"),
        (UNDEFINED, "ALL", "FAIL", "no-decision", "the deployment continues unchecked"),
        ("hook_result := 1", "ALL", "FAIL", "error", "what RFS would do is unknown"),
    ],
)
def test_what_happens_to_the_stack(tmp_path, context, body, stacks, mode, verdict, effect):
    manifest = f'kind = "rfs"\n[rfs]\ntarget_stacks = "{stacks}"\nfailure_mode = "{mode}"'
    outcome = outcome_of(rfs_hook(tmp_path, body, manifest=manifest), {}, context)
    assert (outcome.verdict, outcome.effect) == (verdict, effect)


def test_without_settings_rfss_defaults_apply(tmp_path, context):
    assert (
        "not applied" in outcome_of(rfs_hook(tmp_path, FAILING, manifest='kind = "rfs"'), {}, context).effect
    )


def test_a_bare_file_names_both_modes(tmp_path, context):
    hook = load_hook(write_files(tmp_path, {"1 a.rego": HEAD + FAILING}) / "1 a.rego")
    outcome = outcome_of(hook, {}, context)
    assert outcome.effect == "the deployment stops in FAIL mode, and warns in WARN mode"
    assert outcome.diagnostics == ()


def test_rfss_own_message_stands_in_for_an_absent_one(tmp_path, context):
    assert (
        outcome_of(rfs_hook(tmp_path, UNDEFINED), {"ok": False}, context).message
        == "Validate private hook failed"
    )


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (True, "hook_result must be an object, not a boolean"),
        ({"passed": True}, "hook_result has no `is_passed`"),
        ({"is_passed": "true"}, "`is_passed` must be a boolean, not a string"),
        ({"is_passed": None}, "`is_passed` must be a boolean, not null"),
        ({"is_passed": 1}, "`is_passed` must be a boolean, not a number"),
        ({"is_passed": False, "err_msg": ["a"]}, "`err_msg` must be a string, not an array"),
    ],
)
def test_a_result_of_the_wrong_shape_never_passes(tmp_path, context, result, message):
    outcome = outcome_of(rfs_hook(tmp_path, "hook_result := input"), result, context)
    assert (outcome.verdict, outcome.message) == ("error", f"policy.rego:5:1: {message}")


def test_conflicting_definitions_are_an_error(tmp_path, context):
    outcome = outcome_of(rfs_hook(tmp_path, PASSING + FAILING + " if input.x"), {"x": True}, context)
    assert (outcome.verdict, outcome.diagnostics[0].code) == ("error", "eval-conflict-error")


@pytest.mark.parametrize(
    ("body", "document", "cause", "line"),
    [
        ('hook_result := {\n"is_passed": true,\n"err_msg": input.text}', {}, "input.text is missing", 7),
        ('hook_result := {"is_passed": input.a.b.c}', {}, "input.a.b.c is missing: there is no input.a", 5),
        ('hook_result := {"is_passed": input.a.b}', {"a": None}, "input.a.b is missing: input.a is null", 5),
        ('hook_result := {"is_passed": input.t["a b"]}', {"t": {}}, 'input.t["a b"] is missing', 5),
        (
            'hook_result := {"is_passed": ok}\nok := size < 3\nsize := input.size',
            {},
            "input.size is missing",
            7,
        ),
        (
            'hook_result := {"is_passed": ok}\nok if input.n > 3',
            {"n": 1},
            "`input.n > 3` does not hold: input.n = 1",
            6,
        ),
        ('hook_result := {"is_passed": f(input)}\nf(x) := x.y', {}, "input.y is missing", 6),
        (
            'hook_result := {"is_passed": lower(input.s) == ""}',
            {"s": 1},
            "lower: operand 1 must be string",
            5,
        ),
        (
            'hook_result := {"is_passed": true} if {\nevery r in input.rs {\nr.acl == "private"\n}\n}',
            {"rs": [{"acl": "private"}, {}]},
            "input.rs[1].acl is missing",
            7,
        ),
        ('hook_result := {"is_passed": r.ok} if {\nsome r in input.rs\n}', {}, "input.rs is missing", 6),
        (
            'hook_result := {"is_passed": r.ok} if {\nsome r in input.rs\n}',
            {"rs": [{}]},
            "input.rs[0].ok is",
            5,
        ),
    ],
)
def test_no_decision_names_its_cause(tmp_path, context, body, document, cause, line):
    outcome = outcome_of(rfs_hook(tmp_path, body), document, context)
    assert outcome.verdict == "no-decision"
    assert cause in outcome.message
    assert outcome.message.endswith(f"(policy.rego:{line})")


def test_no_decision_suggests_the_key_that_is_there(tmp_path, context):
    outcome = outcome_of(
        rfs_hook(tmp_path, 'hook_result := {"is_passed": input.alowed}'), {"allowed": 1}, context
    )
    assert "Did you mean `allowed`?" in outcome.diagnostics[0].hint


@pytest.mark.parametrize(
    ("head", "body", "cause"),
    [
        ("package main\n", PASSING, "the package is `main`"),
        ("package policy.sub\n", PASSING, "the package is `policy.sub`"),
        (HEAD, 'hook_results := {"is_passed": false}', "has no rule `hook_result`"),
    ],
)
def test_a_policy_that_rfs_would_ignore(tmp_path, context, head, body, cause):
    outcome = outcome_of(rfs_hook(tmp_path, body, head), {}, context)
    assert outcome.verdict == "no-decision"
    assert cause in outcome.message


def test_a_result_may_be_built_key_by_key(tmp_path, context):
    outcome = outcome_of(
        rfs_hook(tmp_path, 'hook_result.is_passed := false\nhook_result.err_msg := "x"'), {}, context
    )
    assert (outcome.verdict, outcome.message, outcome.diagnostics) == ("fail", "x", ())


def test_a_policy_spans_files_but_not_its_tests(tmp_path, context):
    files = {
        "lib/names.rego": 'package lib\nimport rego.v1\nbad contains "from lib"',
        "policy_test.rego": HEAD + 'deny contains "from the tests"',
    }
    hook = rfs_hook(tmp_path, DENYING + "deny contains m if some m in data.lib.bad", **files)
    assert outcome_of(hook, {}, context).message == "from lib"


def test_v0_and_functions_still_get_their_verdict(tmp_path, context):
    body = 'deny[m] { m := f(1) }\nf(x) = "old" { x }\n' + DENYING
    outcome = outcome_of(rfs_hook(tmp_path, body, "package policy\n"), {}, context)
    assert (outcome.verdict, outcome.message) == ("fail", "old")
    assert {problem.code for problem in outcome.diagnostics} == {"rego-v0", "user-function"}


def test_only_a_syntax_error_counts_as_half_typed(tmp_path, context):
    assert outcome_of(rfs_hook(tmp_path, "hook_result := {"), {}, context).unparsed
    assert not outcome_of(rfs_hook(tmp_path, "hook_result := nope(1)"), {}, context).unparsed
