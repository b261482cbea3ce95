# Servers may use only approved flavors.
# Input: Terraform plan JSON (assumed; RFS documents none).
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

allowed_flavors := {"s6.small.1", "s6.medium.2", "s6.large.2", "c7.xlarge.2"}

deny contains msg if {
	some server in input.resource_changes
	server.type == "huaweicloud_compute_instance"

	# Servers that stay as they are, or go, are not held up.
	not server.change.actions in {["no-op"], ["delete"]}

	flavor := object.get(server, ["change", "after", "flavor_id"], "unknown")
	not flavor in allowed_flavors
	msg := sprintf("%s: flavor %v is not approved", [server.address, flavor])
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
