"""The files of a new rfs hook."""

import json

_MANIFEST = """\
kind = "rfs"
version = "1.0.0"
description = ""

[rfs]
target_stacks = "ALL" # or "NONE", which switches the hook off
failure_mode = "WARN" # or "FAIL", which stops the deployment

# The cases are Terraform plan JSON: an assumed input shape, since RFS documents none.
[cases.create]
expect = "pass"

[cases.delete]
expect = "fail"
message = "would be deleted"
"""

_POLICY = """\
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

deny contains msg if {
	some resource in input.resource_changes
	"delete" in resource.change.actions
	msg := sprintf("%s would be deleted", [resource.address])
}

# Fail closed: what cannot be read does not pass.
deny contains "the input is not a Terraform plan" if not is_plan

is_plan if {
	is_array(input.resource_changes)
	every resource in input.resource_changes {
		is_string(resource.address)
		resource.change.actions[0] in {"no-op", "create", "read", "update", "delete", "forget"}
	}
}
"""


def plan(action: str) -> str:
    vpc = {"name": "main", "cidr": "10.0.0.0/16"}
    before, after = (vpc, None) if action == "delete" else (None, vpc)
    change = {"actions": [action], "before": before, "after": after}
    resource = {"address": "huaweicloud_vpc.main", "type": "huaweicloud_vpc", "change": change}
    return json.dumps({"format_version": "1.2", "resource_changes": [resource]}, indent=2) + "\n"


def files() -> dict[str, str]:
    cases = {f"cases/{action}.json": plan(action) for action in ("create", "delete")}
    return {"hook.toml": _MANIFEST, "policy.rego": _POLICY, **cases}
