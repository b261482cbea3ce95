"""Helix IPLM: one script on the server, which may veto certain changes."""
