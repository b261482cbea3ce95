# Billable resources must say who owns them and who pays.
# Input: Terraform plan JSON (assumed; RFS documents none).
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

required_tags := {"owner", "environment", "cost-center"}

billable_types := {
	"huaweicloud_compute_instance",
	"huaweicloud_evs_volume",
	"huaweicloud_obs_bucket",
	"huaweicloud_rds_instance",
	"huaweicloud_vpc_eip",
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type in billable_types
	resource.change.actions != ["delete"]

	filled := {name |
		some name, value in resource.change.after.tags
		regex.match(`\S`, value)
	}
	missing := required_tags - filled
	count(missing) > 0
	msg := sprintf("%s lacks tags: %s", [resource.address, concat(", ", missing)])
}
