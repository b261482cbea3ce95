# A new IP is named in lower_snake_case, in 3 to 32 characters.
# Input: IPLM's payload, with the action added as input.action.
package policy

import rego.v1

hook_result := {
	"is_passed": count(deny) == 0,
	"err_msg": concat("; ", deny),
}

default name := ""

name := input.ip.name if input.action == "iplv-create"

name := input.target.fqn.ip if input.action == "iplv-copy"

deny contains msg if {
	not is_snake_case
	msg := sprintf("the IP name '%v' must be lower_snake_case, such as pll_core", [name])
}

deny contains "an IP name has 3 to 32 characters" if not has_good_length

is_snake_case if regex.match(`^[a-z][a-z0-9]*(_[a-z0-9]+)*$`, name)

has_good_length if {
	count(name) >= 3
	count(name) <= 32
}
