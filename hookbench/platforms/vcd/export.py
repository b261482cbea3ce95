"""A hook as the JSON that VCD's API takes. Each secret is written as ${VARIABLE}, never as its value."""

from collections.abc import Mapping

from hookbench import exactjson
from hookbench.errors import Refusal
from hookbench.platforms.vcd.definition import behavior_of, interface_of
from hookbench.platforms.vcd.settings import read_settings
from hookbench.workspace.hook import Hook

BEHAVIOR_FILE, INTERFACE_FILE = "behavior.json", "interface.json"


def files(hook: Hook) -> Mapping[str, bytes]:
    settings = read_settings(hook)
    if not settings.href:
        raise Refusal("a behavior needs an href", 'Add href = "https://..." under [vcd] in hook.toml.')
    references = {secret: f"${{{secret.variable}}}" for secret in settings.secrets}
    documents = {BEHAVIOR_FILE: behavior_of(hook, references), INTERFACE_FILE: interface_of(hook)}
    return {name: exactjson.encode(document, indent=2) + b"\n" for name, document in documents.items()}
