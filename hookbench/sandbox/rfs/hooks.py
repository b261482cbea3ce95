"""The ten private-hook operations."""

import uuid
from collections.abc import Mapping

from flask import Blueprint, Response, request

from hookbench.sandbox.obs import RFS_BUCKET, presigned_url
from hookbench.sandbox.rfs import fields, paging, policy
from hookbench.sandbox.service import Rejected, empty_reply, json_reply, now, service
from hookbench.sandbox.store import Record, Records

routes = Blueprint("rfs", __name__, url_prefix="/v1/private-hooks")

HOOK_QUOTA = 10_000
VERSION_QUOTA = 200

_CHANGEABLE = ("hook_description", "default_version", "configuration")


@routes.before_request
def check_path() -> None:
    for name, value in (request.view_args or {}).items():
        fields.check_field(name, value)


@routes.post("")
def create_hook() -> Response:
    optional = ("hook_description", "hook_version_description", "configuration", *policy.FIELDS)
    body = fields.body(("hook_name", "hook_version"), optional)
    content = policy.accepted_policy(body)
    with service().store.writing() as records:
        if records.count("hook") >= HOOK_QUOTA:
            raise Rejected(403, f"the quota of {HOOK_QUOTA} private hooks is used up")
        hook = add_hook(records, body)
        add_version(records, hook, body, content)
    return json_reply({"hook_id": hook["hook_id"]}, 201)


@routes.get("")
def list_hooks() -> Response:
    fields.query(*paging.PARAMETERS)
    with service().store.reading() as records:
        return json_reply(paging.page("hooks", records.numbered("hook")))


@routes.get("/<hook_name>/metadata")
def show_hook(hook_name: str) -> Response:
    with service().store.reading() as records:
        return json_reply(_hook(records, hook_name, fields.query("hook_id")))


@routes.patch("/<hook_name>/metadata")
def update_hook(hook_name: str) -> Response:
    body = fields.body((), ("hook_id", *_CHANGEABLE))
    changes = {name: body[name] for name in _CHANGEABLE if name in body}
    if not changes:
        raise Rejected(400, "there is nothing to change")
    if "configuration" in changes:
        # Whether RFS merges is undocumented. Replacing catches a client that sends only one key.
        changes["configuration"] = fields.DEFAULT_CONFIGURATION | changes["configuration"]
    with service().store.writing() as records:
        hook = _hook(records, hook_name, body) | changes | {"update_time": now()}
        _version(records, hook, hook["default_version"])
        records.put("hook", hook_name, hook)
    return empty_reply(204)


@routes.delete("/<hook_name>")
def delete_hook(hook_name: str) -> Response:
    with service().store.writing() as records:
        hook = _hook(records, hook_name, fields.query("hook_id"))
        for version in records.all("version", hook["hook_id"]):
            _remove_version(records, version)
        records.delete("hook", hook_name)
    return empty_reply(204)


@routes.post("/<hook_name>/versions")
def create_version(hook_name: str) -> Response:
    body = fields.body(("hook_version",), ("hook_id", "hook_version_description", *policy.FIELDS))
    content = policy.accepted_policy(body)
    with service().store.writing() as records:
        add_version(records, _hook(records, hook_name, body), body, content)
    return empty_reply(201)


@routes.get("/<hook_name>/versions")
def list_versions(hook_name: str) -> Response:
    with service().store.reading() as records:
        hook = _hook(records, hook_name, fields.query("hook_id", *paging.PARAMETERS))
        return json_reply(paging.page("versions", records.numbered("version", hook["hook_id"])))


@routes.get("/<hook_name>/versions/<hook_version>/metadata")
def show_version(hook_name: str, hook_version: str) -> Response:
    with service().store.reading() as records:
        return json_reply(_version(records, _hook(records, hook_name, fields.query("hook_id")), hook_version))


@routes.get("/<hook_name>/versions/<hook_version>/policies")
def show_policy(hook_name: str, hook_version: str) -> Response:
    with service().store.reading() as records:
        version = _version(records, _hook(records, hook_name, fields.query("hook_id")), hook_version)
    return empty_reply(307, {"Location": presigned_url(RFS_BUCKET, _policy_key(version))})


@routes.delete("/<hook_name>/versions/<hook_version>")
def delete_version(hook_name: str, hook_version: str) -> Response:
    with service().store.writing() as records:
        hook = _hook(records, hook_name, fields.query("hook_id"))
        if hook_version == hook["default_version"]:
            raise Rejected(403, "the default version can be deleted only with the whole hook")
        _remove_version(records, _version(records, hook, hook_version))
    return empty_reply(204)


def add_hook(records: Records, body: Record) -> Record:
    name, created = body["hook_name"], now()
    if records.get("hook", name):
        raise Rejected(409, f"private hook {name} already exists")
    hook = {
        "hook_name": name,
        "hook_id": str(uuid.uuid4()),
        "hook_description": body.get("hook_description", ""),
        "default_version": body["hook_version"],
        "configuration": fields.DEFAULT_CONFIGURATION | body.get("configuration", {}),
        "create_time": created,
        "update_time": created,
    }
    records.put("hook", name, hook)
    return hook


def add_version(records: Records, hook: Record, body: Record, content: bytes) -> None:
    number, hook_id = body["hook_version"], hook["hook_id"]
    if records.get("version", number, hook_id):
        raise Rejected(409, f"version {number} of {hook['hook_name']} already exists")
    if records.count("version", hook_id) >= VERSION_QUOTA:
        raise Rejected(403, f"the quota of {VERSION_QUOTA} versions for one hook is used up")
    version = {
        "hook_name": hook["hook_name"],
        "hook_id": hook_id,
        "hook_version": number,
        "hook_version_description": body.get("hook_version_description", ""),
        "create_time": now(),
    }
    records.put("version", number, version, hook_id)
    records.put("object", _policy_key(version), {}, RFS_BUCKET, content)


def _remove_version(records: Records, version: Record) -> None:
    records.delete("version", version["hook_version"], version["hook_id"])
    records.delete("object", _policy_key(version), RFS_BUCKET)


def _policy_key(version: Record) -> str:
    return f"{version['hook_id']}/{version['hook_version']}"


def _hook(records: Records, name: str, given: Mapping[str, str]) -> Record:
    if not (hook := records.get("hook", name)):
        raise Rejected(404, f"private hook {name} does not exist")
    if given.get("hook_id", hook["hook_id"]) != hook["hook_id"]:
        raise Rejected(400, f"hook_id does not match private hook {name}")
    return hook


def _version(records: Records, hook: Record, number: str) -> Record:
    if not (version := records.get("version", number, hook["hook_id"])):
        raise Rejected(404, f"version {number} of {hook['hook_name']} does not exist")
    return version
