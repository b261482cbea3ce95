"""Flawed policies show exactly their flaws, and sound ones nothing."""

import pytest

from hookbench.authoring.evaluate import evaluate
from hookbench.authoring.probe.run import probe_hook
from hookbench.workspace.inputs import Input
from tests.authoring.hooks import DENYING, HEADER, plan, policy, resource

AFTER = "resource_changes[_].change.after."
ALL = "unknown removed null empty type"
PUBLIC = resource("bucket", {"acl": "public-read", "bucket": "logs"})
SSH = {"from_port": 22, "cidr_blocks": ["0.0.0.0/0"]}


def denying(*lines):
    body = "".join(f"\t{line}\n" for line in ("some r in input.resource_changes", *lines))
    message = "" if "msg :=" in body else "\tmsg := r.address\n"
    return DENYING + f"deny contains msg if {{\n{body}{message}}}\n"


FLAWED = {
    "a list of bad values": (
        denying('r.type == "bucket"', 'r.change.after.acl in {"public-read"}'),
        plan(PUBLIC),
        {("probe-fails-open", AFTER + "acl"): ALL},
    ),
    "a second offender hides the first": (
        denying('r.change.after.acl != "private"'),
        plan(PUBLIC, resource("vm", {}), resource("bucket", {"acl": "other"}, "b")),
        {("probe-fails-open", AFTER + "acl"): "unknown removed"},
    ),
    "a field that only the message needs": (
        denying('not r.change.after.acl == "private"', 'msg := sprintf("%v", [r.change.after.bucket])'),
        plan(PUBLIC),
        {("probe-fails-open", AFTER + "bucket"): "unknown removed"},
    ),
    "not, on a field that Terraform writes as null": (
        denying("not r.change.after.kms_id"),
        plan(resource("disk", {"size": 5})),
        {("probe-fails-open", AFTER + "kms_id"): "null empty"},
    ),
    "no tags at all": (
        denying("tags := r.change.after.tags", 'not regex.match(`\\S`, object.get(tags, "owner", ""))'),
        plan(resource("disk", {"tags": {"env": "prod"}})),
        {("probe-fails-open", AFTER + "tags"): "unknown removed null type"},
    ),
    "nested blocks": (
        denying(
            "some rule in r.change.after.ingress", '"0.0.0.0/0" in rule.cidr_blocks', "rule.from_port == 22"
        ),
        plan(resource("group", {"ingress": [SSH, SSH]})),
        {
            ("probe-fails-open", AFTER + "ingress[_].cidr_blocks[_]"): "unknown",
            ("probe-fails-open", AFTER + "ingress[_].from_port"): "unknown removed null type",
        },
    ),
    "a block that is left out": (
        denying("block := r.change.after.encryption[0]", "not block.enabled == true"),
        plan(resource("disk", {"encryption": [{"enabled": False}]})),
        {("probe-fails-open", AFTER + "encryption"): ALL},
    ),
    "a replacement is a deletion too": (
        denying('r.change.actions == ["delete"]'),
        plan(resource("database", None, actions=["delete"], before={"size": 1})),
        {("probe-replacement", "resource_changes[_].change.actions"): "replaced"},
    ),
    "planned values": (
        DENYING
        + "deny contains r.address if {\nsome r in input.planned_values.root_module.resources\n"
        + "r.values.size > 9\n}",
        {"planned_values": {"root_module": {"resources": [{"address": "disk.a", "values": {"size": 50}}]}}},
        {("probe-fails-open", "planned_values.root_module.resources[_].values.size"): "unknown removed null"},
    ),
    "no default": (
        HEADER + 'hook_result := {"is_passed": input.request.zone == "north"}',
        {"request": {"zone": "north"}},
        {("probe-no-decision", "request.zone"): "removed"},
    ),
    "the input decides the result's type": (
        HEADER + 'hook_result := {"is_passed": object.get(input, "approved", false)}',
        {"approved": True},
        {("probe-error", "approved"): "null type"},
    ),
}

SOUND = {
    "a list of good values": (
        denying(
            'r.type == "bucket"',
            'r.mode == "managed"',
            '"create" in r.change.actions',
            'not r.change.after.acl == "private"',
        ),
        plan(PUBLIC, resource("bucket", {"acl": "private"}, "b")),
    ),
    "a forbidden type": (
        denying('r.type == "eip"', 'r.change.actions != ["delete"]'),
        plan(resource("eip", {})),
    ),
    "a budget for deletions": (
        DENYING
        + 'deny contains "too many" if '
        + 'count([r | some r in input.resource_changes; "delete" in r.change.actions]) > 1',
        plan(*(resource("vm", None, name, ["delete"], {}) for name in "ab")),
    ),
    "a field that must stay blank": (
        DENYING + 'deny contains "no" if regex.match(`.`, input.public_ip)',
        {"public_ip": "192.0.2.1"},
    ),
    **{
        f"resources in {shape}": (
            DENYING
            + 'deny contains "public" if {\nsome r in input.resources\n'
            + 'r.type == "bucket"\nnot r.acl == "private"\n}',
            {"resources": resources},
        )
        for bucket in [{"type": "bucket", "acl": "open"}]
        for shape, resources in {"a list": [bucket, bucket], "a map": {"logs": bucket, "web": bucket}}.items()
    },
}


@pytest.mark.parametrize("name", FLAWED)
def test_a_flaw_is_found_once(tmp_path, context, name):
    text, case, expected = FLAWED[name]
    hook = policy(tmp_path, text, {"case": case})
    probe = probe_hook(hook, context, 120)
    assert {(one.code, one.field): " ".join(one.variations) for one in probe.findings} == expected
    for finding in probe.findings:
        saved = Input.from_text("case", finding.new_case(()).text)
        assert evaluate(hook, saved, context).verdict == finding.to_json()["after"]
        assert finding.example.field.keys[-1] in text.split("\n")[finding.place[1] - 1]


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_policy_is_left_in_peace(tmp_path, context, name):
    text, case = SOUND[name]
    probe = probe_hook(policy(tmp_path, text, {"case": case}), context, 120)
    assert ([finding.diagnostic.message for finding in probe.findings], probe.gaps) == ([], [])
    assert probe.harmless


def test_an_unknown_value_is_written_as_terraform_writes_it(tmp_path, context):
    text, case, _ = FLAWED["nested blocks"]
    first, second = probe_hook(policy(tmp_path, text, {"case": case}), context, 120).findings
    in_list, in_object = (
        finding.to_json()["input"]["resource_changes"][0]["change"] for finding in (first, second)
    )
    assert in_list["after"] == {"ingress": [{"from_port": 22, "cidr_blocks": [None]}]}
    assert in_list["after_unknown"] == {"id": True, "ingress": [{"cidr_blocks": [True]}]}
    assert in_object["after"] == {"ingress": [{"cidr_blocks": ["0.0.0.0/0"]}]}
    assert in_object["after_unknown"] == {"id": True, "ingress": [{"from_port": True}]}


def test_the_one_offender_in_a_large_plan_is_found(tmp_path, context):
    text, _, expected = FLAWED["a list of bad values"]
    sound = [resource("bucket", {"acl": "private", "notes": "x" * 500}, f"b{n}") for n in range(400)]
    [finding] = probe_hook(policy(tmp_path, text, {"case": plan(*sound, PUBLIC)}), context, 120).findings
    assert (finding.code, finding.field) in expected
    assert len(finding.to_json()["input"]["resource_changes"]) == 1


@pytest.mark.parametrize(
    ("comment", "left"),
    [("acl", []), ("after.acl removed null empty type", [("unknown",)]), ("cl", [tuple(ALL.split())])],
)
def test_a_comment_accepts_a_finding(tmp_path, context, comment, left):
    text, case, _ = FLAWED["a list of bad values"]
    hook = policy(tmp_path, f"{text}# probe ignore: {comment}\n", {"case": case})
    assert [finding.variations for finding in probe_hook(hook, context, 120).findings] == left
