import pytest

from hookbench.authoring.query import answer_text, ask, in_its_rule
from hookbench.authoring.why import explain, failed_test, profile
from hookbench.workspace.hook import load_hook
from tests.rego_support import DENYING, HEAD, given, outcome_of, rfs_hook
from tests.support import SAMPLES

BUCKETS = (
    DENYING
    + """deny contains msg if {
	some bucket in input.buckets
	bucket.kind == "obs"
	lower(bucket.acl) != "private"
	msg := sprintf("%s is public", [bucket.name])
}
"""
)
PUBLIC = {"kind": "obs", "acl": "Public", "name": "logs"}


def why(hook, document, context):
    return explain(hook, given(document), outcome_of(hook, document, context), context)


def failures(found):
    return [(step.line, step.text, step.path) for step in found.steps if step.kind == "failure"]


def test_a_fired_rule_shows_its_values_and_their_places(tmp_path, context):
    found = why(rfs_hook(tmp_path, BUCKETS), {"buckets": [{"kind": "disk"}, PUBLIC]}, context)
    assert found.summary[1:] == ('bucket.acl = "Public"', "policy.rego", 9, ("buckets", 1, "acl"))
    assert ('lower(bucket.acl) = "public"', 9) in [(step.text, step.line) for step in found.steps]
    assert found.values["policy.rego", 6] == '"logs is public"'


def test_a_rule_that_did_not_fire_shows_where_its_best_attempt_stopped(tmp_path, context):
    found = why(
        rfs_hook(tmp_path, BUCKETS), {"buckets": [{"kind": "disk"}, PUBLIC | {"acl": "PRIVATE"}]}, context
    )
    text = '`lower(bucket.acl) != "private"` does not hold: lower(bucket.acl) = "private"'
    assert [failure[:2] for failure in failures(found)] == [(9, text)]
    assert found.summary is None
    assert found.values["policy.rego", 6] == "did not fire"


def test_a_misspelt_key_gets_a_suggestion(tmp_path, context):
    found = why(rfs_hook(tmp_path, BUCKETS.replace(".acl", ".acls")), {"buckets": [PUBLIC]}, context)
    assert failures(found) == [(9, "input.buckets[0].acls is missing; did you mean `acl`?", ("buckets", 0))]


def test_a_missing_key_inside_a_comprehension_is_shown(tmp_path, context):
    body = 'hook_result := {"is_passed": count([b |\nsome b in input.buckets\nb.alc == "Public"\n]) == 0}'
    assert (
        "input.buckets[0].alc is missing"
        in failures(why(rfs_hook(tmp_path, body), {"buckets": [PUBLIC]}, context))[0][1]
    )


def test_a_built_in_error_is_given_as_the_reason(tmp_path, context):
    found = why(rfs_hook(tmp_path, BUCKETS), {"buckets": [PUBLIC | {"acl": None}]}, context)
    assert "lower: operand 1 must be string but got null" in failures(found)[0][1]


def test_a_default_that_decided_is_traced_to_the_rule_that_did_not(tmp_path, context):
    body = 'hook_result := {"is_passed": ok}\ndefault ok := false\nok if input.size < 10'
    found = why(rfs_hook(tmp_path, body), {"size": 12}, context)
    assert (found.summary.line, found.summary.text) == (7, "`input.size < 10` does not hold: input.size = 12")
    assert "ok took its default, false" in [step.text for step in found.steps]


def test_else_branches_are_told_apart(tmp_path, context):
    body = 'hook_result := 1 if {\ninput.a == 1\n} else := {"is_passed": false} if {\ninput.a == 2\n}'
    steps = why(rfs_hook(tmp_path, body), {"a": 2}, context).steps
    assert [(step.kind, step.line) for step in steps if not step.depth] == [("stopped", 5), ("fired", 7)]


@pytest.mark.parametrize(
    "folder", sorted(path.parent for path in SAMPLES.glob("*/policy.rego")), ids=lambda p: p.name
)
def test_no_generated_name_shows_for_any_sample(folder, context):
    from hookbench.authoring.evaluate import evaluate

    hook = load_hook(folder)
    for case in map(hook.read_case, hook.cases):
        outcome = evaluate(hook, case, context)
        found = explain(hook, case, outcome, context)
        assert found.steps
        assert "__local" not in str(found)
        assert (found.summary is None) == (outcome.verdict == "pass")


def test_a_failed_test_shows_its_values(context):
    sources = {"p_test.rego": HEAD + "size := 3\n\ntest_size if {\n\twanted := 2\n\tsize + 1 == wanted\n}\n"}
    (test,) = context.engines.rego.test(sources).tests
    step = failed_test(sources, test, context)
    assert (step.line, step.text) == (9, "`size + 1 == wanted` does not hold: size + 1 = 4, wanted = 2")


def test_the_profile_counts_tries_by_line(tmp_path, context):
    costs = profile(
        rfs_hook(tmp_path, BUCKETS), given({"buckets": [{"kind": "disk"}] * 40 + [PUBLIC]}), context
    )
    assert {cost.line: cost.evaluations for cost in costs if cost.line in (8, 9)} == {8: 41, 9: 1}


@pytest.mark.parametrize(
    ("query", "text"),
    [("count(deny)", "1"), ("input.nope", "undefined"), ("x := 1", '{\n  "x": 1\n}'), ("nope(", "error: ")],
)
def test_a_query_sees_the_policys_rules(tmp_path, context, query, text):
    answer = ask(rfs_hook(tmp_path, BUCKETS), given({"buckets": [PUBLIC]}), query, "policy.rego", context)
    assert answer_text(answer).startswith(text)


def test_a_selection_may_use_its_rules_variables(tmp_path, context):
    query = in_its_rule(HEAD + BUCKETS, 9, "lower(bucket.acl)")
    document = given({"buckets": [PUBLIC, {"kind": "disk", "acl": "x"}, PUBLIC | {"acl": "B"}]})
    answer = ask(rfs_hook(tmp_path, BUCKETS), document, query, "policy.rego", context)
    assert answer.results[0]["expressions"] == [["public", "b"]]
    assert in_its_rule(HEAD + BUCKETS, 9, "input.buckets") == "input.buckets"
