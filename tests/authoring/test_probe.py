"""The command, templates, scripts and the time limit."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hookbench.authoring.evaluate import evaluate
from hookbench.authoring.probe.run import probe_hook
from hookbench.platforms.base import Context
from hookbench.workspace.inputs import Input
from tests.authoring.hooks import DENYING, HEADER, JSON_TYPE, policy, script, size_limit, sizes, template
from tests.support import HOSTILE, write_files

MODEL = {"entity": {"name": "web", "spec": {"memory": 512}, "ports": [80], "day": "2024-01-02"}}
UNLOCK = '[cases.designer]\naction = "alias-lock"\n'


def found(probe):
    return {(one.code.removeprefix("probe-"), one.field): " ".join(one.variations) for one in probe.findings}


def test_the_samples_come_out_clean_but_for_hello_world(cli, samples):
    cli("trust", samples)
    ran = cli("probe", samples, "--json", "--seconds", "150")
    assert ran.code == 1
    assert [(one["hook"], one["code"], one["field"]) for one in ran.json["findings"]] == [
        ("hello-world-hook", "probe-no-decision", "message")
    ]
    assert all(hook["complete"] and hook["variations"] for hook in ran.json["hooks"])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('"${entity.name!}"', {("unescaped-text", "entity.name"): "quotes line-break"}),
        ('"${entity.name?json_string}"', {("missing-value", "entity.name"): "removed null"}),
        ("${entity.spec.memory?c}", {("missing-value", "entity.spec.memory"): "removed null"}),
        ("${(entity.spec.memory!0)?c}", {("missing-value", "entity.spec"): "removed null"}),
        ("${(entity.spec.memory)!0}", {("grouped-number", "entity.spec.memory"): "large-number"}),
        (
            "[<#list entity.ports![] as p>${p}</#list>]",
            {("grouped-number", "entity.ports[_]"): "large-number"},
        ),
        ("1<#assign header_Who = entity.name!>", {("unescaped-text", "entity.name"): "line-break"}),
        ('"${(entity.name!)?json_string}"', {}),
        ("${((entity.spec.memory)!0)?c}", {}),
        ('"${(entity.day!"2020-01-01")?date.iso?string.iso}"', {}),
        ('<#if !entity.name??><#stop "no name"></#if>"${entity.name?json_string}"', {}),
    ],
)
def test_a_template(tmp_path, context, body, expected):
    probe = probe_hook(template(tmp_path, JSON_TYPE + f'{{"value": {body}}}', {"one": MODEL}), context, 120)
    assert found(probe) == expected
    assert probe.variants


def test_a_body_that_never_was_json_may_hold_quotes(tmp_path, context):
    text = '<#assign header_Content\\-Type = "text/plain">Hello, ${entity.name!}'
    assert found(probe_hook(template(tmp_path, text, {"one": MODEL}), context, 120)) == {}


@pytest.mark.parametrize(
    ("allowed", "expected"),
    [
        ('payload.get("admin")', {("fails-open", "admin"): "type"}),
        ('payload["admin"] is True', {("crash", "admin"): "removed"}),
        ('payload.get("admin") is True', {}),
    ],
)
def test_a_script(tmp_path, engines, allowed, expected):
    body = f"if not {allowed}:\n    print('no')\n    sys.exit(1)\n"
    hook = script(tmp_path, body, {"designer": {"admin": False}}, UNLOCK)
    probe = probe_hook(hook, Context(engines, run_scripts=True), 120)
    assert found(probe) == expected
    assert all(finding.new_case(()).settings["action"] == "alias-lock" for finding in probe.findings)


def test_an_untrusted_script_is_not_run(cli, tmp_path):
    script(tmp_path / "hook", f"open({str(tmp_path / 'ran')!r}, 'w')", {"designer": {}}, UNLOCK)
    assert cli("probe", tmp_path).code == 2
    assert not (tmp_path / "ran").exists()


def test_a_saved_finding_fails_until_the_hook_is_fixed(cli, tmp_path):
    sizes(tmp_path)
    for _ in range(2):
        assert cli("probe", tmp_path, "--save").code == 1
    assert sorted(path.stem for path in (tmp_path / "cases").iterdir()) == ["big", "size-removed", "small"]
    assert cli("test", tmp_path).code == 1
    fixed = size_limit(10) + 'deny contains "no size" if not is_number(object.get(input, "size", null))\n'
    write_files(tmp_path, {"policy.rego": fixed})
    assert (cli("test", tmp_path).code, cli("probe", tmp_path).code) == (0, 0)


def test_it_stops_at_the_time_limit_and_says_so(cli, tmp_path):
    endless = (
        "count([1 | some a in numbers.range(1, 50000); some b in numbers.range(1, 50000); a + b < 0]) == 0"
    )
    policy(tmp_path, HEADER + f'hook_result := {{"is_passed": {endless}}}', {"one": {}})
    ran = cli("probe", tmp_path, "--seconds", "0.3", "--deadline", "1000", "--json")
    [hook] = ran.json["hooks"]
    assert (ran.code, hook["complete"], "time limit" in hook["gaps"][0]) == (2, False, True)


@pytest.mark.parametrize(
    ("text", "cases", "code", "said"),
    [
        (size_limit(10), {}, 2, "no case to start from"),
        (size_limit(10), {"small": {"size": 1}}, 0, "no case fails"),
        (size_limit("nowhere"), {"small": {"size": 1}}, 2, "nowhere"),
    ],
)
def test_it_says_what_it_could_not_cover(cli, tmp_path, text, cases, code, said):
    ran = cli("probe", policy(tmp_path, text, cases).path)
    assert (ran.code, said in ran.out) == (code, True)


_KEYS = st.sampled_from(
    ["change", "after", "before", "actions", "after_unknown", "values", "resources", "type", ""]
)
_VALUES = st.recursive(
    st.sampled_from([None, True, 0, 1.5, "", "7", "create", ["create"]]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(_KEYS, inner, max_size=3),
    max_leaves=8,
)


@pytest.fixture(scope="module")
def walker(tmp_path_factory):
    rule = 'deny contains "no" if {\n\twalk(input, [_, n])\n\tn.change.after.type == n.values.resources\n}\n'
    rule += 'deny contains "no" if {\n\tsome r in input.resource_changes\n\tnot r.change.before.actions\n}\n'
    return policy(tmp_path_factory.mktemp("walker"), DENYING + rule)


@given(
    st.dictionaries(st.sampled_from(["resource_changes", "planned_values", "prior_state"]), _VALUES) | _VALUES
)
def test_any_input_can_be_probed_and_every_finding_is_real(walker, engines, document):
    probe = probe_hook(walker, Context(engines), 120, {"one": json.dumps(document)})
    assert (probe.complete, list(probe.cases)) == (True, ["one"])
    for finding in probe.findings:
        saved = Input.from_text("case", finding.new_case(()).text)
        assert evaluate(walker, saved, Context(engines)).verdict == finding.to_json()["after"]


def test_a_hostile_key_stays_text(cli, tmp_path):
    policy(
        tmp_path, DENYING + f'deny contains "no" if input[{json.dumps(HOSTILE)}] == 1', {"one": {HOSTILE: 1}}
    )
    ran = cli("probe", tmp_path, "--save")
    assert (ran.code, "deny[msg]" in ran.out) == (1, True)
    assert not {"\x1b", "\x9b", "\u202e"} & set(ran.out + ran.err)
