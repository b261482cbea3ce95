"""Flows for webhook behaviors: preview, send, and import."""
