"""A behavior's definition: what is accepted, what is kept secret, and what is shown."""

from collections.abc import Mapping
from urllib.parse import urlsplit

from hookbench.sandbox.service import Rejected, is_loopback, service
from hookbench.sandbox.store import Record, Records
from hookbench.sandbox.vcd.conventions import existing, member, triple

PROPERTIES = "execution_properties"

_SECRET = ("_internal_", "_secure_")
_DEFAULT_TIMEOUT = 10
_LONGEST_TIMEOUT = 86_400


def definition(body: Record) -> Record:
    """The parts that a write replaces. The whole execution is kept only in sealed form."""
    execution = member(body, "execution", dict)
    _check_execution(execution)
    visible = without(execution, _SECRET)
    if execution.get(PROPERTIES):
        visible[PROPERTIES] = without(execution[PROPERTIES], _SECRET)
    description = None if body.get("description") is None else member(body, "description", str, "")
    return {"description": description, "execution": visible, "sealed": service().vault.seal(execution)}


def shown(behavior: Record) -> Record:
    return {name: value for name, value in behavior.items() if name != "sealed"}


def without(values: Mapping[str, object], prefixes: tuple[str, ...]) -> Record:
    return {name: value for name, value in values.items() if not name.startswith(prefixes)}


def properties_of(execution: Record) -> Record:
    return execution.get(PROPERTIES) or {}


def timeout_of(execution: Record) -> float:
    return float(properties_of(execution).get("invocation_timeout", _DEFAULT_TIMEOUT))


def interface_of(behavior_id: str) -> str:
    return f"urn:vcloud:interface:{triple(behavior_id)}"


def reference(behavior_id: str) -> str:
    """The interface's id for a behavior, given that or a type's id for it."""
    parts = behavior_id.split(":")
    if len(parts) == 10 and parts[2] == "behavior-type":
        return f"urn:vcloud:behavior-interface:{parts[3]}:{triple(behavior_id)}"
    return behavior_id


def find_behavior(records: Records, behavior_id: str) -> Record:
    return existing(records, "behavior", reference(behavior_id), interface_of(behavior_id))


def _check_execution(execution: Record) -> None:
    if member(execution, "type", str) != "WebHook":
        raise Rejected(400, "the sandbox runs only behaviors of execution type WebHook")
    member(execution, "id", str)
    member(execution, "key" if "key" in execution else "_internal_key", str)
    _check_href(member(execution, "href", str))
    properties = member(execution, PROPERTIES, dict, {})
    member(member(properties, "template", dict, {}), "content", str, "")
    member(properties, "actAsToken", bool, False)
    timeout = properties.get("invocation_timeout", _DEFAULT_TIMEOUT)
    if type(timeout) not in (int, float) or not 0 < timeout <= _LONGEST_TIMEOUT:
        raise Rejected(400, f"invocation_timeout must be a number of seconds, up to {_LONGEST_TIMEOUT}")
    if properties.get("scope", "dynamic") not in ("dynamic", "static"):
        raise Rejected(400, "scope must be dynamic or static")


def _check_href(href: str) -> None:
    try:
        parts = urlsplit(href)
        schemes = ("https", "http") if is_loopback(parts.hostname) else ("https",)
        valid = parts.scheme in schemes and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid:
        raise Rejected(400, "href must be an HTTPS URL (the sandbox also takes HTTP on loopback)")
