"""Entities, and invoking behaviors on them."""

import uuid

from flask import Blueprint, Response

from hookbench.sandbox import DEMO_ENTITY
from hookbench.sandbox.service import Rejected, empty_reply, json_body, json_reply, service
from hookbench.sandbox.store import Record, Records
from hookbench.sandbox.vcd.conventions import existing, identity, member, paged
from hookbench.sandbox.vcd.entity_types import DEMO_TYPE, behavior_for
from hookbench.sandbox.vcd.invocations import invoke
from hookbench.sandbox.vcd.tasks import accepted, finished

routes = Blueprint("entities", __name__)

_ENTITY = "/entities/<entity_id>"


def add_demo_entity(records: Records) -> None:
    if records.get("entity", DEMO_ENTITY):
        return
    names = identity("type", {"name": "Demo", "vendor": "sandbox", "nss": "demo", "version": "1.0.0"})
    records.put("type", DEMO_TYPE, names | {"schema": {}, "interfaces": [], "hooks": {}, "readonly": True})
    contents = {"name": "web-01", "owner": "platform-team", "state": "running", "cpu": 4, "memoryMb": 16384}
    entity = {"id": DEMO_ENTITY, "entityType": DEMO_TYPE, "name": "demo", "entity": contents}
    records.put("entity", DEMO_ENTITY, entity | {"state": "RESOLVED"})


@routes.post("/entityTypes/<type_id>")
def create_entity(type_id: str) -> Response:
    contents = _contents(json_body())
    with service().store.writing() as records:
        entity_type = existing(records, "type", type_id)
        urn = f"urn:vcloud:entity:{entity_type['vendor']}:{entity_type['nss']}:{uuid.uuid4()}"
        entity = {"id": urn, "entityType": type_id, **contents, "state": "PRE_CREATED"}
        records.put("entity", urn, entity)
        reply = finished(records, entity)
    _notify(entity, "PostCreate")
    return reply


@routes.get("/entities/types/<vendor>/<nss>/<version>")
def list_entities(vendor: str, nss: str, version: str) -> Response:
    with service().store.reading() as records:
        type_id = existing(records, "type", f"urn:vcloud:type:{vendor}:{nss}:{version}")["id"]
        return paged([entity for entity in records.all("entity") if entity["entityType"] == type_id])


@routes.get(_ENTITY)
def show_entity(entity_id: str) -> Response:
    with service().store.reading() as records:
        return json_reply(existing(records, "entity", entity_id))


@routes.put(_ENTITY)
def update_entity(entity_id: str) -> Response:
    entity = _change(entity_id, _contents(json_body()))
    _notify(entity, "PostUpdate")
    return json_reply(entity)


@routes.post(f"{_ENTITY}/resolve")
def resolve_entity(entity_id: str) -> Response:
    return json_reply(_change(entity_id, {"state": "RESOLVED"}))


@routes.delete(_ENTITY)
def delete_entity(entity_id: str) -> Response:
    if entity_id == DEMO_ENTITY:
        raise Rejected(400, "the demo entity cannot be deleted")
    with service().store.writing() as records:
        entity = existing(records, "entity", entity_id)
        records.delete("entity", entity_id)
    _notify(entity, "PreDelete")
    _notify(entity, "PostDelete")
    return empty_reply(204)


@routes.post(f"{_ENTITY}/behaviors/<behavior_id>/invocations")
def invoke_on_entity(entity_id: str, behavior_id: str) -> Response:
    with service().store.reading() as records:
        entity = existing(records, "entity", entity_id)
        type_id = entity["entityType"]
        behavior = behavior_for(records, type_id, behavior_id)
        if type_id != DEMO_TYPE and not records.get("access", behavior["ref"], type_id):
            message = f"{type_id} has no access control for {behavior['ref']}, so it cannot be invoked"
            raise Rejected(403, message, "ACCESS_TO_RESOURCE_IS_FORBIDDEN")
    return accepted(invoke(behavior, entity, json_body()))


def _contents(body: Record) -> Record:
    return {"name": member(body, "name", str), "entity": member(body, "entity", dict)}


def _change(entity_id: str, changes: Record) -> Record:
    with service().store.writing() as records:
        entity = existing(records, "entity", entity_id) | changes
        records.put("entity", entity_id, entity)
    return entity


def _notify(entity: Record, event: str) -> None:
    """Invoke the type's lifecycle hook, if it has one. Its outcome does not affect the entity."""
    with service().store.reading() as records:
        behavior_id = existing(records, "type", entity["entityType"])["hooks"].get(event)
        behavior = behavior_for(records, entity["entityType"], behavior_id) if behavior_id else None
    if behavior:
        invoke(behavior, entity, {})
