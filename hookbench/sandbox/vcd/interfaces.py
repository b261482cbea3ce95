"""Interfaces and their behaviors, which freeze once they are in use."""

from flask import Blueprint, Response

from hookbench.sandbox.service import Rejected, json_body, json_reply, service
from hookbench.sandbox.store import Record, Records
from hookbench.sandbox.vcd.behaviors import definition, properties_of, shown
from hookbench.sandbox.vcd.conventions import existing, identity, member, paged, triple, word
from hookbench.sandbox.vcd.invocations import invoke
from hookbench.sandbox.vcd.sessions import require_provider
from hookbench.sandbox.vcd.tasks import accepted, written

routes = Blueprint("interfaces", __name__)

_INTERFACE = "/interfaces/<interface_id>"
_BEHAVIOR = f"{_INTERFACE}/behaviors/<behavior_id>"


@routes.get("/interfaces")
def list_interfaces() -> Response:
    with service().store.reading() as records:
        return paged(records.all("interface"))


@routes.post("/interfaces")
def create_interface() -> Response:
    require_provider()
    interface: Record = identity("interface", json_body()) | {"readonly": False}
    with service().store.writing() as records:
        if records.get("interface", interface["id"]):
            raise Rejected(400, f"RDE_INTERFACE_ALREADY_EXISTS: {interface['id']}")
        records.put("interface", interface["id"], interface)
        return written(records, interface, 201)


@routes.get(_INTERFACE)
def show_interface(interface_id: str) -> Response:
    with service().store.reading() as records:
        return json_reply(existing(records, "interface", interface_id))


@routes.put(_INTERFACE)
def rename_interface(interface_id: str) -> Response:
    require_provider()
    body = json_body()
    with service().store.writing() as records:
        interface = existing(records, "interface", interface_id) | {"name": member(body, "name", str)}
        if identity("interface", interface | body)["id"] != interface_id:
            raise Rejected(400, "vendor, nss and version cannot be changed")
        records.put("interface", interface_id, interface)
        return written(records, interface, 200)


@routes.delete(_INTERFACE)
def delete_interface(interface_id: str) -> Response:
    require_provider()
    with service().store.writing() as records:
        interface = existing(records, "interface", interface_id)
        _require_no_entity(records, interface_id, "it cannot be deleted")
        records.delete_all("behavior", interface_id)
        records.delete("interface", interface_id)
        return written(records, interface, 204)


@routes.get(f"{_INTERFACE}/behaviors")
def list_behaviors(interface_id: str) -> Response:
    with service().store.reading() as records:
        existing(records, "interface", interface_id)
        return paged([shown(behavior) for behavior in records.all("behavior", interface_id)])


@routes.post(f"{_INTERFACE}/behaviors")
def create_behavior(interface_id: str) -> Response:
    require_provider()
    body = json_body()
    urn = f"urn:vcloud:behavior-interface:{word(body, 'name')}:{triple(interface_id)}"
    behavior = {"name": body["name"], "id": urn, "ref": urn} | definition(body)
    with service().store.writing() as records:
        existing(records, "interface", interface_id)
        if records.get("behavior", urn, interface_id):
            raise Rejected(400, f"RDE_BEHAVIOR_ALREADY_EXISTS: {urn}")
        _require_no_type(records, interface_id, "no behavior can be added")
        records.put("behavior", urn, behavior, interface_id)
        return written(records, shown(behavior), 201)


@routes.get(_BEHAVIOR)
def show_behavior(interface_id: str, behavior_id: str) -> Response:
    with service().store.reading() as records:
        return json_reply(shown(existing(records, "behavior", behavior_id, interface_id)))


@routes.put(_BEHAVIOR)
def update_behavior(interface_id: str, behavior_id: str) -> Response:
    require_provider()
    changes = definition(json_body())
    with service().store.writing() as records:
        behavior = existing(records, "behavior", behavior_id, interface_id) | changes
        _require_no_entity(records, interface_id, "its behaviors cannot be updated")
        records.put("behavior", behavior_id, behavior, interface_id)
        return written(records, shown(behavior), 200)


@routes.delete(_BEHAVIOR)
def delete_behavior(interface_id: str, behavior_id: str) -> Response:
    require_provider()
    with service().store.writing() as records:
        behavior = existing(records, "behavior", behavior_id, interface_id)
        _require_no_type(records, interface_id, "no behavior can be deleted")
        records.delete("behavior", behavior_id, interface_id)
        return written(records, shown(behavior), 204)


@routes.post(f"{_BEHAVIOR}/invocations")
def invoke_statically(interface_id: str, behavior_id: str) -> Response:
    with service().store.reading() as records:
        behavior = existing(records, "behavior", behavior_id, interface_id)
    if properties_of(behavior["execution"]).get("scope") != "static":
        raise Rejected(400, f"{behavior_id} is not static: invoke it on an entity")
    return accepted(invoke(behavior, None, json_body()))


def _types_of(records: Records, interface_id: str) -> list[Record]:
    return [entity_type for entity_type in records.all("type") if interface_id in entity_type["interfaces"]]


def _require_no_type(records: Records, interface_id: str, consequence: str) -> None:
    for entity_type in _types_of(records, interface_id):
        raise _in_use(interface_id, f"type {entity_type['id']} implements it", consequence)


def _require_no_entity(records: Records, interface_id: str, consequence: str) -> None:
    types = {entity_type["id"] for entity_type in _types_of(records, interface_id)}
    for entity in records.all("entity"):
        if entity["entityType"] in types:
            raise _in_use(interface_id, f"an entity of type {entity['entityType']} exists", consequence)


def _in_use(interface_id: str, cause: str, consequence: str) -> Rejected:
    return Rejected(400, f"RDE_INTERFACE_IN_USE: {interface_id} is in use ({cause}), so {consequence}")
