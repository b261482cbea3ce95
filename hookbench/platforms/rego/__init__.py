"""The `hook_result` contract, which rfs hooks and iplm hooks in Rego share."""

PACKAGE = "policy"
RULE = "hook_result"
HOOK_RESULT = f"data.{PACKAGE}.{RULE}"
