# A deployment must never delete or replace a database.
# Input: Terraform plan JSON (assumed; RFS documents none).
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

database_types := {
	"huaweicloud_dcs_instance",
	"huaweicloud_dds_instance",
	"huaweicloud_gaussdb_mysql_instance",
	"huaweicloud_rds_instance",
}

harmless_actions := {"create", "no-op", "read", "update"}

# A replacement is ["delete", "create"], in either order.
deny contains msg if {
	some database in input.resource_changes
	database.type in database_types
	some action in database.change.actions
	not action in harmless_actions
	msg := sprintf("%s would be deleted, with its data", [database.address])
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
