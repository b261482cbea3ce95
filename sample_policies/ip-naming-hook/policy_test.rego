package policy_test

import rego.v1

import data.policy

test_two_letters_are_too_few if {
	not policy.hook_result.is_passed with input as {"action": "iplv-create", "ip": {"name": "io"}}
}

test_digits_may_follow_a_letter if {
	policy.hook_result.is_passed with input as {"action": "iplv-create", "ip": {"name": "ddr5_phy"}}
}

test_a_missing_name_is_rejected if {
	policy.hook_result.is_passed == false with input as {"action": "iplv-copy"}
}
