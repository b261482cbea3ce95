# OBS buckets must not be public.
# Input: Terraform plan JSON (assumed; RFS documents none).
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

private_acls := {"private", "log-delivery-write"}

deny contains msg if {
	some bucket in input.resource_changes
	bucket.type == "huaweicloud_obs_bucket"
	bucket.change.actions != ["delete"]

	# An ACL that is known only after apply is absent here.
	acl := object.get(bucket, ["change", "after", "acl"], "unknown")
	not acl in private_acls
	msg := sprintf("%s is public, or may be: acl is %v", [bucket.address, acl])
}

# Fail closed: what cannot be read does not pass.
deny contains "the input is not a Terraform plan" if not is_plan

is_plan if {
	is_array(input.resource_changes)
	every resource in input.resource_changes {
		is_string(resource.address)
		regex.match(`^\w+$`, resource.type)
		is_string(resource.change.actions[0])
	}
}
