"""Turning a file from elsewhere into a case that is fit to commit."""

from hookbench import exactjson
from hookbench.workspace.inputs import Input


def prepare_case(given: Input) -> tuple[str, str]:
    """The case's text, and a note on what was changed in it, if anything was."""
    return exactjson.encode(given.value, indent=2).decode() + "\n", ""
