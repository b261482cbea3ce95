import json

import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st

from hookbench.platforms.iplm.entry_point import with_action
from hookbench.platforms.iplm.payloads import STARTERS, starter_input
from hookbench.platforms.iplm.settings import ACTIONS
from hookbench.platforms.iplm.shapes import shape_problems
from hookbench.workspace.inputs import Input
from tests.iplm.hooks import SH, codes, make_hook

ECHO = SH + 'echo "$1"; exit 1'
KEYS = (
    st.sampled_from(["user", "ip", "ipv", "hooks", "hook_post_load", "operation", "groups", "action"])
    | st.text()
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
)


@pytest.mark.parametrize("operation", STARTERS)
def test_a_starter_has_its_action_s_shape_and_no_other_s(operation, cli):
    given = Input.from_text("case", cli("payload", operation).out)
    assert [action for action in ACTIONS if not shape_problems(given, action)] == [STARTERS[operation][0]]


@pytest.mark.parametrize(
    ("operation", "old", "new", "code", "words"),
    [
        ("create", '"version": "0"', '"version": 0', "iplm-payload-shape", "`ipv.version` is a string"),
        ("copy", '"version": 4', '"version": "4"', "iplm-payload-shape", "is a whole number"),
        ("copy", '"repo_path"', '"user"', "iplm-payload-shape", "not documented to have `user`"),
        ("lock", '"lock"', '"LOCK"', "iplm-payload-shape", '"lock" or "unlock"'),
        ("edit", '"changed_value"', '"changed-value"', "iplm-payload-shape", "Did you mean `changed_value`"),
        ("edit", '"hook_post_load": ""', '"hook_post_load": "~/x"', "iplm-tilde", "`~`"),
    ],
)
def test_a_departure_from_the_shape_is_placed(operation, old, new, code, words):
    starter = starter_input(operation)
    text = starter.text.replace(old, new)
    found = shape_problems(Input.from_text("case", text), starter.action)[0]
    assert (found.code, new in text.split("\n")[found.line - 1]) == (code, True)
    assert words in found.message + found.hint


@for_any(VALUES, st.sampled_from(ACTIONS))
def test_any_json_can_be_compared(value, action):
    assert shape_problems(Input.from_value("case", value), action)


@for_any(st.dictionaries(KEYS, VALUES, max_size=3), st.sampled_from([None, 2]))
def test_a_policy_s_input_is_the_payload_plus_the_action(payload, indent):
    text = json.dumps(payload, indent=indent) + "\n"
    assert json.loads(with_action(text.encode(), "iplv-edit")) == payload | {"action": "iplv-edit"}


@pytest.mark.parametrize("operation", STARTERS)
def test_an_action_that_is_not_named_is_told_from_the_shape_and_that_is_said(run, operation):
    starter = starter_input(operation)
    outcome = run(ECHO, Input("case", starter.data))
    assert (outcome.message, codes(outcome)) == (starter.action, {"iplm-assumed-action"})


def test_an_action_is_not_guessed_from_nothing(run):
    outcome = run(ECHO, Input("case", b'{"a": 1}'))
    assert (outcome.verdict, codes(outcome)) == ("error", {"iplm-no-action"})


def test_a_misspelled_action_is_reported_where_it_is_written(tmp_path, cli):
    hook = make_hook(tmp_path / "rule", ECHO, cases=["copy"])
    ran = cli("eval", hook.path, "--case", "copy", "--action", "iplv-cpy")
    assert (ran.code, "Did you mean `iplv-copy`" in ran.out) == (2, True)
    manifest = hook.folder / "hook.toml"
    manifest.write_text(manifest.read_text().replace("iplv-copy", "iplv-cpy"))
    assert "hook.toml:5:1: error: IPLM has no action" in cli("check", hook.path).out


@pytest.mark.parametrize(("operation", "verdict"), [("copy", "pass"), ("lock", "pass"), ("unlock", "fail")])
def test_an_action_that_the_hook_leaves_out_gets_what_a_release_would_say(run, operation, verdict):
    outcome = run(SH + "exit 7", operation, 'actions = ["iplv-edit"]')
    assert (outcome.verdict, codes(outcome)) == (verdict, {"iplm-not-covered"})
