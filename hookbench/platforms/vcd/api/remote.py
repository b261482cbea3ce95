"""VCD as a remote. A hook is a behavior, named vendor:nss:name, and its versions are its interface's."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from hookbench import exactjson
from hookbench.errors import HookbenchError
from hookbench.platforms.remote import (
    Change,
    Conflict,
    Content,
    Frozen,
    Release,
    Remote,
    RemoteHook,
    RemoteVersion,
)
from hookbench.platforms.replies import ServiceError, table_in, text_in
from hookbench.platforms.vcd import definition, secrets
from hookbench.platforms.vcd.api.client import Call, Record, VcdClient, path_of
from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.settings import Settings, read_settings
from hookbench.workspace.hook import Hook
from hookbench.workspace.toml_file import Keys

_NAME = re.compile(r"([A-Za-z0-9_-]+):([A-Za-z0-9_-]+):(.+)")
_AT_ONCE = 6
# It belongs to the interface, which other behaviors share, so it is no part of a version.
_INTERFACE_NAME = "interface_name"


class Stored(NamedTuple):
    interface: Record
    behavior: Record


class VcdRemote(Remote):
    kind = "vcd"
    has_default = False
    can_replace = True
    write_only = "Secrets"

    def __init__(self, client: VcdClient, is_sandbox: bool = False) -> None:
        self.client = client
        self._is_sandbox = is_sandbox

    def name_of(self, local: Hook) -> str:
        settings = read_settings(local)
        return f"{settings.vendor}:{settings.nss}:{settings.name}"

    def content_of(self, local: Hook) -> Content:
        return _content(Stored(definition.interface_of(local), definition.behavior_of(local, {})))

    def as_hook(self, local: Hook, content: Content) -> Hook:
        sources = {name: data.decode() for name, data in content.files.items()}
        return definition.with_parts(local, sources, content.settings)

    def to_manifest(self, hook: RemoteHook, content: Content, local: Hook | None) -> dict[Keys, Any]:
        if not local:
            return super().to_manifest(hook._replace(name=hook.name.split(":", 2)[-1]), content, None)
        changes = definition.setting_changes(local, content.settings)
        return {keys: value for keys, value in changes.items() if keys != ("vcd", _INTERFACE_NAME)}

    def approval_for(self, release: Release) -> str:
        settings = read_settings(release.hook)
        return "" if parse_href(settings.href).is_loopback else secrets.permission_to_send(settings)

    def hooks(self) -> Iterator[list[RemoteHook]]:
        seen: set[str] = set()
        for interfaces in self.client.interfaces():
            page = {
                hook.name: hook for hook in map(_hook, self._webhooks(interfaces)) if hook.name not in seen
            }
            seen |= page.keys()
            yield list(page.values())

    def hook(self, name: str) -> RemoteHook | None:
        return _hook(found[-1]) if (found := self._stored(name)) else None

    def versions(self, hook: RemoteHook) -> list[RemoteVersion]:
        return [
            RemoteVersion(each.interface["version"], text_in(each.behavior, "description"))
            for each in self._stored(hook.name)
        ]

    def fetch(self, hook: RemoteHook, version: str) -> Content | None:
        return next(map(_content, self._stored(hook.name, version)), None)

    def effect(self, hook: RemoteHook) -> str:
        return "A version is used by the entity types that implement its interface."

    def plan_publish(self, release: Release, existing: RemoteHook | None) -> Change:
        local, settings = release.hook, read_settings(release.hook)
        if not _NAME.fullmatch(name := self.name_of(local)) or name.count(":") != 2:
            raise HookbenchError(f"VCD takes no behavior named {name}", "Use only letters, digits, _ and -.")
        if not settings.href:
            raise HookbenchError("the hook has no `href`", "Give it your server's address under [vcd].")
        values, notes = self._secrets(settings)
        body = definition.interface_of(local)
        interface_id = f"urn:vcloud:interface:{settings.vendor}:{settings.nss}:{settings.version}"
        create = Call("POST", path_of("interfaces"), body)
        steps = (
            "interfaces",
            interface_id,
            "behaviors",
            *([settings.behavior_id] if release.replace else []),
        )
        write = Call(
            "PUT" if release.replace else "POST", path_of(*steps), definition.behavior_of(local, values)
        )
        shown = [write._replace(body=definition.behavior_of(local, secrets.masked(settings)))]
        if not self._interfaces(name, release.version):
            shown.insert(0, create)
            notes.append("The new interface version will hold this behavior alone.")
        elif types := self.client.types_using(interface_id):
            notes.append(f"{types[0]} implements this interface version, so VCD may have frozen it.")

        def apply() -> None:
            if create in shown:
                self._create_interface(create, name, release.version)
            self._write(write, interface_id)

        return Change(tuple(map(self._shown, shown)), apply, tuple(notes))

    def _secrets(self, settings: Settings) -> tuple[secrets.Values, list[str]]:
        """Only the sandbox takes a placeholder for a secret that is not set."""
        values = secrets.read_secrets(settings) if self._is_sandbox else secrets.require_secrets(settings)
        self.client.session.http.hide(*values.values(), *(exactjson.dumps(v)[1:-1] for v in values.values()))
        notes = [f"Secrets are sent from {', '.join(secrets.variables_of(values))}."] if values else []
        if unset := secrets.variables_of(secret for secret in settings.secrets if secret not in values):
            notes.append(f"Not set: {', '.join(unset)}. The sandbox gets {secrets.MASK}.")
        return {**secrets.masked(settings), **values}, notes

    def _create_interface(self, create: Call, name: str, version: str) -> None:
        """An earlier attempt, or a teammate, may have made it since the plan."""
        try:
            if not self._interfaces(name, version):
                self.client.write(create)
        except ServiceError:
            if not self._interfaces(name, version):
                raise

    def _write(self, call: Call, interface_id: str) -> None:
        try:
            self.client.write(call)
        except ServiceError as error:
            if "RDE_BEHAVIOR_ALREADY_EXISTS" in error.message:
                raise Conflict(error.message, "Someone else added it meanwhile: look, then repeat.") from None
            # VCD's words for a freeze are not documented, so any refusal of an interface in use may be one.
            if re.search(r"(?<![a-z])in[ _]use", error.message, re.I) or (
                error.status in (400, 409) and self.client.types_using(interface_id)
            ):
                hint = "Nothing was changed. Entity types use this interface version; publish a new one."
                raise Frozen(error.message, hint) from None
            raise

    def plan_update(self, hook: RemoteHook, wanted: RemoteHook) -> Change:
        hint = "Change it in hook.toml, then publish with --replace."
        raise HookbenchError("a behavior's description can only be sent with its secrets", hint)

    def plan_delete(self, hook: RemoteHook, version: str | None) -> Change:
        calls = [_deletion(found) for found in self._stored(hook.name, version)]

        def apply() -> None:
            for found in self._stored(hook.name, version):
                if _deletion(found) in calls:
                    self._write(_deletion(found), found.interface["id"])

        return Change(tuple(map(self._shown, calls)), apply, ("The interface and its other behaviors stay.",))

    def close(self) -> None:
        self.client.session.http.close()

    def _interfaces(self, name: str, version: str | None) -> list[Record]:
        """Through lists: to a request for one thing, VCD gives the same 403 for absent and for forbidden."""
        if not (parts := _NAME.fullmatch(name)):
            return []
        return [
            found
            for page in self.client.interfaces(vendor=parts[1], nss=parts[2])
            for found in page
            if (found["vendor"], found["nss"]) == (parts[1], parts[2]) and version in (None, found["version"])
        ]

    def _stored(self, name: str, version: str | None = None) -> list[Stored]:
        return [
            found for found in self._webhooks(self._interfaces(name, version)) if _hook(found).name == name
        ]

    def _webhooks(self, interfaces: list[Record]) -> list[Stored]:
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            lists = pool.map(self.client.behaviors, [interface["id"] for interface in interfaces])
            return [
                Stored(interface, behavior)
                for interface, behaviors in zip(interfaces, lists, strict=True)
                for behavior in behaviors
                if table_in(behavior, "execution").get("type") == "WebHook"
            ]

    def _shown(self, call: Call) -> str:
        body = "" if call.body is None else "\n" + exactjson.dumps(call.body, indent=2)
        return f"{call.method} {self.client.session.endpoint}{call.path}{body}"


def _hook(found: Stored) -> RemoteHook:
    name = f"{found.interface['vendor']}:{found.interface['nss']}:{found.behavior['name']}"
    return RemoteHook(name, description=text_in(found.behavior, "description"))


def _content(found: Stored) -> Content:
    files, table = definition.parts_of(*found)
    table.pop(_INTERFACE_NAME, None)
    return Content({name: text.encode(errors="replace") for name, text in files.items()}, table)


def _deletion(found: Stored) -> Call:
    return Call("DELETE", path_of("interfaces", found.interface["id"], "behaviors", found.behavior["id"]))
