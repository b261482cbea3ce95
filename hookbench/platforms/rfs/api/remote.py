"""RFS as a remote."""

import json
import re
from collections.abc import Iterator
from functools import partial

from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import segment
from hookbench.platforms.remote import Change, Content, Release, Remote, RemoteHook, RemoteVersion
from hookbench.platforms.replies import table_in, text_in
from hookbench.platforms.rfs.api import client as api
from hookbench.platforms.rfs.api.archive import (
    object_key,
    pack,
    policy_body,
    policy_files,
    unpack,
)
from hookbench.platforms.rfs.api.client import Call, Record, RfsClient
from hookbench.platforms.rfs.api.endpoints import Bucket
from hookbench.platforms.rfs.checks import BODY_BYTES
from hookbench.platforms.rfs.settings import CHOICES
from hookbench.workspace.hook import Hook

_INERT = {key: words[0] for key, words in CHOICES.items()}


class RfsRemote(Remote):
    kind = "rfs"
    choices = CHOICES

    def __init__(self, client: RfsClient, bucket: Bucket | None = None) -> None:
        self.client = client
        self._bucket = bucket

    def content_of(self, local: Hook) -> Content:
        return Content(policy_files(local))

    def as_hook(self, local: Hook, content: Content) -> Hook:
        policies = {name: data for name, data in content.files.items() if name.endswith(".rego")}
        return super().as_hook(local, Content(policies))

    def hooks(self) -> Iterator[list[RemoteHook]]:
        return ([_hook(record) for record in page] for page in self.client.list_hooks())

    def hook(self, name: str) -> RemoteHook | None:
        record = self.client.show_hook(name)
        return _hook({**record, "hook_name": name}) if record else None

    def versions(self, hook: RemoteHook) -> list[RemoteVersion]:
        keys = ("hook_version", "hook_version_description", "create_time")
        return [
            RemoteVersion(*(text_in(record, key) for key in keys))
            for page in self.client.list_versions(hook.name, hook.id)
            for record in page
        ]

    def fetch(self, hook: RemoteHook, version: str) -> Content | None:
        data = self.client.download_policy(hook.name, hook.id, version)
        return None if data is None else Content(unpack(data))

    def is_inert(self, hook: RemoteHook) -> bool:
        return hook.configuration.get("target_stacks") != "ALL"

    def effect(self, hook: RemoteHook) -> str:
        if self.is_inert(hook):
            return "No stack is checked: target_stacks is NONE."
        stops = hook.configuration.get("failure_mode") == "FAIL"
        outcome = "stops the deployment" if stops else "only warns"
        return f"Every stack of the account is checked by {hook.default}, and a failure {outcome}."

    def plan_publish(self, release: Release, existing: RemoteHook | None) -> Change:
        name, manifest = self.name_of(release.hook), release.hook.manifest
        policy, upload = self._policy(release)
        fields: Record = {"hook_version": release.version, **policy}
        if manifest.version_description:
            fields["hook_version_description"] = manifest.version_description
        if existing:
            call = api.create_version(name, existing.id, fields)
        else:
            # The first version is the default at once, so only the configuration can hold it back.
            described = {"hook_description": manifest.description} if manifest.description else {}
            call = api.create_hook({"hook_name": name, **described, "configuration": _INERT, **fields})
        create = self._change(call)
        return Change(
            upload.requests + create.requests, lambda: (upload.apply(), create.apply()), upload.notes
        )

    def _policy(self, release: Release) -> tuple[Record, Change]:
        """The request's policy field, and what must happen before it is sent."""
        nothing = Change((), lambda: None)
        if release.uri:
            if len(release.uri) > 2048 or not re.fullmatch(r"https?://\S+\.(rego|zip)", release.uri):
                hint = "Give the OBS address of a .rego or .zip file, in at most 2,048 characters."
                raise HookbenchError("that is no policy URI that RFS takes", hint)
            note = "RFS takes the policy from the URI. It is promoted only if that matches the files here."
            return {"policy_uri": release.uri}, nothing._replace(notes=(note,))
        if (body := policy_body(release.content.files)) is not None:
            return {"policy_body": body}, nothing
        archive = pack(release.content.files)
        why = f"a policy of several files, or of more than {BODY_BYTES:,} bytes, goes through OBS"
        if not self._bucket:
            raise HookbenchError(why, "Give the remote a `bucket`, or use --policy-uri URL.")
        if self.client.credentials.iam_token:
            raise HookbenchError(f"{why}, which takes no IAM token", "Use keys, or --policy-uri URL.")
        key = segment(object_key(release.hook.name, release.version, archive), safe="/")
        url = f"{self._bucket.url}/{key}"
        shown = f"PUT {url}\n(a zip of {len(archive):,} bytes: {', '.join(sorted(release.content.files))})"
        return {"policy_uri": url}, Change((shown,), partial(self.client.upload, self._bucket, key, archive))

    def plan_update(self, hook: RemoteHook, wanted: RemoteHook) -> Change:
        fields: Record = {}
        if wanted.description != hook.description:
            fields["hook_description"] = wanted.description
        if wanted.default != hook.default:
            fields["default_version"] = wanted.default
        if wanted.configuration != hook.configuration:
            fields["configuration"] = {**_INERT, **wanted.configuration}
        return self._change(api.update_hook(hook.name, hook.id, fields))

    def as_created(self, release: Release) -> RemoteHook:
        local = release.hook
        return RemoteHook(local.name, "(its new id)", release.version, local.manifest.description, _INERT)

    def plan_delete(self, hook: RemoteHook, version: str | None) -> Change:
        if version:
            return self._change(api.delete_version(hook.name, hook.id, version))
        return self._change(api.delete_hook(hook.name, hook.id))

    def close(self) -> None:
        self.client.close()

    def _change(self, call: Call) -> Change:
        body = "" if call.body is None else "\n" + json.dumps(call.body, indent=2, ensure_ascii=False)
        shown = f"{call.method} {self.client.endpoint}{call.target}{body}"
        return Change((shown,), partial(self.client.write, call))


def _hook(record: Record) -> RemoteHook:
    configuration = table_in(record, "configuration")
    return RemoteHook(
        name=text_in(record, "hook_name"),
        id=text_in(record, "hook_id"),
        default=text_in(record, "default_version"),
        description=text_in(record, "hook_description"),
        configuration={key: text_in(configuration, key) or usual for key, usual in _INERT.items()},
        created=text_in(record, "create_time"),
        updated=text_in(record, "update_time"),
    )
