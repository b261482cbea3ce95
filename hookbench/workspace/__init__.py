"""Manifests, cases, and reading and saving files."""
