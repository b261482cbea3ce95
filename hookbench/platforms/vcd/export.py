"""A hook as the JSON that VCD's API takes. Each secret is written as ${VARIABLE}, never as its value."""

from collections.abc import Mapping

from hookbench import exactjson
from hookbench.platforms.vcd.definition import behavior_of, interface_of
from hookbench.platforms.vcd.settings import read_settings
from hookbench.workspace.hook import Hook

BEHAVIOR_FILE, INTERFACE_FILE = "behavior.json", "interface.json"


def files(hook: Hook) -> Mapping[str, bytes]:
    references = {secret: f"${{{secret.variable}}}" for secret in read_settings(hook).secrets}
    documents = {BEHAVIOR_FILE: behavior_of(hook, references), INTERFACE_FILE: interface_of(hook)}
    return {name: exactjson.encode(document, indent=2) + b"\n" for name, document in documents.items()}
