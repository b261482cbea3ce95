# A policy may span several files. It is then published as a zip.
package policy

import rego.v1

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
