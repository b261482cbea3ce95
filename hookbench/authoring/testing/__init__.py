"""Running a hook's cases and Rego tests, and measuring what they cover."""
