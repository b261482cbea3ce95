package policy_test

import rego.v1

import data.policy

bucket := {
	"address": "huaweicloud_obs_bucket.logs",
	"type": "huaweicloud_obs_bucket",
	"change": {"actions": ["create"], "after": {"acl": "private"}},
}

test_private_bucket_passes if {
	policy.hook_result.is_passed with input as {"resource_changes": [bucket]}
}

test_writable_bucket_fails if {
	writable := object.union(bucket, {"change": {"after": {"acl": "public-read-write"}}})
	result := policy.hook_result with input as {"resource_changes": [writable]}
	result.is_passed == false
}

test_deleting_a_bucket_passes if {
	deleted := object.union(bucket, {"change": {"actions": ["delete"], "after": null}})
	policy.hook_result.is_passed with input as {"resource_changes": [deleted]}
}
