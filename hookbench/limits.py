"""How large and how deep the things we read may be. docs/limits.md lists them for users."""

MB = 1_000_000

INPUT_BYTES = 128 * MB
EDITABLE_BYTES = 8 * MB
SOURCE_BYTES = 4 * MB
MANIFEST_BYTES = 1 * MB
HOOK_FILES = 1_000
JSON_DEPTH = 200
DEADLINE_SECONDS = 5.0
