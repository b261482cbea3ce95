"""A local stand-in for RFS, OBS and VCD. It is written from their contracts and shares no client code."""

from pathlib import Path

from hookbench.workspace.user_dirs import state_dir

CREDENTIAL = "sandbox"
"""Every key, token, user name, password and project id."""

DEMO_ENTITY = "urn:vcloud:entity:sandbox:demo:00000000-0000-4000-8000-000000000001"
"""Accepts every behavior without a type or an access control, and freezes no interface."""


def default_data_dir() -> Path:
    return state_dir() / "sandbox"
