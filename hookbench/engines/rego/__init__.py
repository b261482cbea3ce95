"""OPA, behind the Go program in `bridge/`."""
