# The smallest hook, and the trap in it.
#
# Switch to the case `no-message`. With no input.message, all of
# hook_result is undefined, and the stack is deployed unchecked.
#
# To fail closed, add a default:
#   default hook_result := {"is_passed": false, "err_msg": "no message"}
package policy

import rego.v1

hook_result := {
	"is_passed": input.message == "hello",
	"err_msg": "the message must be hello",
}
