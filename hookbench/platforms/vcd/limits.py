"""How large and how slow the parts of a webhook may be."""

from hookbench.limits import MB

CASE_BYTES = 4 * MB
DEFINITION_BYTES = 8 * MB
HEADER_BYTES = 64_000
REQUEST_BYTES = 32 * MB
REPLY_BYTES = 4 * MB
PROPERTY_DEPTH = 50
LONGEST_TIMEOUT = 86_400
DEFAULT_TIMEOUT = 10
