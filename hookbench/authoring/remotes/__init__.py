"""Browsing, publishing and managing hooks on a remote, the same way for every kind."""
