"""Invoking a published behavior, and turning a real entity into a case."""

from collections.abc import Callable
from typing import NamedTuple

from hookbench import exactjson
from hookbench.authoring.remotes.places import Link
from hookbench.authoring.remotes.versions import fetch_version, require_hook
from hookbench.errors import HookbenchError
from hookbench.platforms.replies import text_in
from hookbench.platforms.vcd.api.client import Call, VcdClient, path_of
from hookbench.platforms.vcd.api.remote import VcdRemote
from hookbench.platforms.vcd.api.tasks import TASK_SECONDS, Task
from hookbench.platforms.vcd.model import read_case
from hookbench.platforms.vcd.settings import read_settings
from hookbench.sandbox import DEMO_ENTITY
from hookbench.workspace.hook import Hook
from hookbench.workspace.inputs import Input


class Invocation(NamedTuple):
    client: VcdClient
    call: Call
    seconds: float
    summary: str
    notes: list[str]

    def run(self, told: Callable[[Task], object] | None = None) -> Task:
        return self.client.invoke(self.call, self.seconds, told)


def _client(link: Link) -> VcdClient:
    if not isinstance(link.remote, VcdRemote):
        raise HookbenchError(f"{link.remote.kind} has no behaviors or entities", "Use a vcd hook.")
    return link.remote.client


def usual_entity(link: Link, given: Input | None = None) -> str:
    """The sandbox's demo entity, or the one that a case was fetched from."""
    return DEMO_ENTITY if link.is_sandbox else str(read_case(given).get("entityId", "")) if given else ""


def plan_invocation(link: Link, local: Hook, entity: str, given: Input | None) -> Invocation:
    """Of the version in the manifest. `given` supplies the arguments and metadata; no entity means static."""
    client, settings = _client(link), read_settings(local)
    version, content = fetch_version(link, require_hook(link, link.remote.name_of(local)), settings.version)
    published = read_settings(link.remote.as_hook(local, content))
    if not entity and published.properties.get("scope") != "static":
        raise HookbenchError("the behavior is not static, so it needs an entity", "Give the entity's id.")
    interface = f"urn:vcloud:interface:{settings.vendor}:{settings.nss}:{version}"
    owner = ("entities", entity) if entity else ("interfaces", interface)
    case = read_case(given) if given else {}
    body = {key: case.get(key, {}) for key in ("arguments", "metadata")}
    call = Call("POST", path_of(*owner, "behaviors", settings.behavior_id, "invocations"), body)
    notes = [f"It calls {published.href}."]
    if content != link.remote.content_of(local):
        notes.append(f"The published {version} runs, and the working copy differs from it.")
    summary = f"Invoke {settings.name} {version} {f'on {entity}' if entity else 'statically'}"
    return Invocation(client, call, published.timeout + TASK_SECONDS, summary, notes)


def entity_case(link: Link, entity: str) -> tuple[str, str]:
    """A name to suggest, and the text of a case."""
    record = _client(link).entity(entity)
    ids = {"entityId": text_in(record, "id") or entity, "typeId": text_in(record, "entityType")}
    case = {**{key: id for key, id in ids.items() if id}, "entity": record["entity"], "arguments": {}}
    return text_in(record, "name") or "entity", exactjson.encode(case, indent=2).decode() + "\n"


def describe_task(task: Task) -> str:
    progress = "" if task.progress is None else f" {task.progress}%"
    said = task.error or task.result or task.details
    return f"{task.status}{progress}" + (f": {said}" if said else "")
