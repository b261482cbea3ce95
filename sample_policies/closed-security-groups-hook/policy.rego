# Only web ports may be open to the internet.
# Input: Terraform plan JSON (assumed; RFS documents none).
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

private_networks := {"10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"}

web_ports := {80, 443}

# A rule is denied unless it is shown to be safe, so a missing
# field, or one known only after apply, cannot slip through.
deny contains msg if {
	some rule in rules
	not rule.address in safe
	source := object.get(rule, ["change", "after", "remote_ip_prefix"], "anywhere")
	msg := sprintf("%s is open to the internet, from %v", [rule.address, source])
}

# Fail closed: what cannot be read does not pass.
deny contains "the input is not a Terraform plan" if not is_plan

rules contains resource if {
	some resource in input.resource_changes
	resource.type == "huaweicloud_networking_secgroup_rule"
	resource.change.actions != ["delete"]
}

safe contains rule.address if {
	some rule in rules
	rule.change.after.direction == "egress"
}

# By containment, not by spelling: 0.0.0.0/1 is half the internet.
safe contains rule.address if {
	some rule in rules
	source := rule.change.after.remote_ip_prefix
	net.cidr_is_valid(source)
	some network in private_networks
	net.cidr_contains(network, source)
}

safe contains rule.address if {
	some rule in rules
	regex.match(`^[\w-]+$`, rule.change.after.remote_group_id)
}

safe contains rule.address if {
	some rule in rules
	after := rule.change.after
	after.port_range_min in web_ports
	after.port_range_max == after.port_range_min
}

is_plan if {
	is_array(input.resource_changes)
	every resource in input.resource_changes {
		is_string(resource.address)
		regex.match(`^\w+$`, resource.type)
		is_string(resource.change.actions[0])
	}
}
