"""Entity types, their overrides of behaviors, and their access controls."""

from flask import Blueprint, Response

from hookbench.sandbox.service import Rejected, json_body, json_reply, service
from hookbench.sandbox.store import Record, Records
from hookbench.sandbox.vcd.behaviors import definition, find_behavior, interface_of, shown
from hookbench.sandbox.vcd.conventions import existing, forbidden, identity, member, paged, triple
from hookbench.sandbox.vcd.sessions import require_provider
from hookbench.sandbox.vcd.tasks import written

routes = Blueprint("entity_types", __name__)

DEMO_TYPE = "urn:vcloud:type:sandbox:demo:1.0.0"

_TYPE = "/entityTypes/<type_id>"
_OVERRIDE = f"{_TYPE}/behaviors/<behavior_id>"
_LIFECYCLE = ("PostCreate", "PostUpdate", "PreDelete", "PostDelete")
_LEVELS = tuple(f"urn:vcloud:accessLevel:{level}" for level in ("ReadOnly", "ReadWrite", "FullControl"))


@routes.get("/entityTypes")
def list_types() -> Response:
    with service().store.reading() as records:
        return paged(records.all("type"))


@routes.post("/entityTypes")
def create_type() -> Response:
    require_provider()
    body = json_body()
    entity_type: Record = identity("type", body) | {
        "schema": member(body, "schema", dict),
        "interfaces": member(body, "interfaces", list, []),
        "hooks": member(body, "hooks", dict, {}),
        "readonly": False,
    }
    with service().store.writing() as records:
        if records.get("type", entity_type["id"]):
            raise Rejected(400, f"RDE_TYPE_ALREADY_EXISTS: {entity_type['id']}")
        for interface_id in entity_type["interfaces"]:
            existing(records, "interface", str(interface_id))
        records.put("type", entity_type["id"], entity_type)
        for event, behavior_id in entity_type["hooks"].items():
            if event not in _LIFECYCLE:
                raise Rejected(400, f"hooks takes only {', '.join(_LIFECYCLE)}")
            behavior_for(records, entity_type["id"], str(behavior_id))
        return written(records, entity_type, 201)


@routes.get(_TYPE)
def show_type(type_id: str) -> Response:
    with service().store.reading() as records:
        return json_reply(existing(records, "type", type_id))


@routes.delete(_TYPE)
def delete_type(type_id: str) -> Response:
    require_provider()
    with service().store.writing() as records:
        entity_type = existing(records, "type", type_id)
        if any(entity["entityType"] == type_id for entity in records.all("entity")):
            raise Rejected(400, f"RDE_TYPE_IN_USE: entities of {type_id} exist")
        records.delete_all("override", type_id)
        records.delete_all("access", type_id)
        records.delete("type", type_id)
        return written(records, entity_type, 204)


@routes.get(_OVERRIDE)
def show_override(type_id: str, behavior_id: str) -> Response:
    with service().store.reading() as records:
        return json_reply(shown(behavior_for(records, type_id, behavior_id)))


@routes.put(_OVERRIDE)
def set_override(type_id: str, behavior_id: str) -> Response:
    require_provider()
    changes = definition(json_body())
    with service().store.writing() as records:
        base = behavior_for(records, type_id, behavior_id)
        urn = f"urn:vcloud:behavior-type:{base['name']}:{triple(type_id)}:{triple(base['ref'])}"
        override = base | changes | {"id": urn}
        records.put("override", base["ref"], override, type_id)
        return written(records, shown(override), 200)


@routes.delete(_OVERRIDE)
def delete_override(type_id: str, behavior_id: str) -> Response:
    require_provider()
    with service().store.writing() as records:
        override = existing(records, "override", behavior_for(records, type_id, behavior_id)["ref"], type_id)
        records.delete("override", override["ref"], type_id)
        return written(records, shown(override), 204)


@routes.get(f"{_TYPE}/behaviorAccessControls")
def list_access_controls(type_id: str) -> Response:
    with service().store.reading() as records:
        existing(records, "type", type_id)
        return paged(records.all("access", type_id))


@routes.post(f"{_TYPE}/behaviorAccessControls")
def add_access_control(type_id: str) -> Response:
    require_provider()
    body = json_body()
    entry = {name: member(body, name, str) for name in ("behaviorId", "accessLevelId")}
    if entry["accessLevelId"] not in _LEVELS:
        raise Rejected(400, f"accessLevelId must be one of {', '.join(_LEVELS)}")
    with service().store.writing() as records:
        records.put("access", behavior_for(records, type_id, entry["behaviorId"])["ref"], entry, type_id)
    return json_reply(entry)


def behavior_for(records: Records, type_id: str, behavior_id: str) -> Record:
    """The behavior as this type runs it: its override, if it has one."""
    implemented = existing(records, "type", type_id)["interfaces"]
    if type_id != DEMO_TYPE and interface_of(behavior_id) not in implemented:
        raise forbidden(f"{behavior_id} in {type_id}")
    behavior = find_behavior(records, behavior_id)
    return records.get("override", behavior["ref"], type_id) or behavior
