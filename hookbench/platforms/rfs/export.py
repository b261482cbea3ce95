"""A hook as a Terraform module for `huaweicloud_rfs_private_hook`."""

import re
from collections.abc import Mapping

from hookbench.platforms.addresses import segment
from hookbench.platforms.rfs.api.archive import ONLY_FILE, object_key, pack, policy_body, policy_files
from hookbench.platforms.rfs.settings import CHOICES, settings_of
from hookbench.workspace.hook import Hook

_ZIP = "policy.zip"
_PROVIDER = """\
terraform {
  required_providers {
    huaweicloud = {
      source = "huaweicloud/huaweicloud"
    }
  }
}
"""
_BUCKET = """\
variable "bucket" {
  description = "An OBS bucket in the hook's region, to hold the policy"
  type        = string
}
"""
_OBJECT = "huaweicloud_obs_bucket_object.policy"
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "${": "$${", "%{": "%%{"}


def files(hook: Hook) -> Mapping[str, bytes]:
    """The policy is a file of its own, which Terraform reads as it is, whatever `${` it holds."""
    if uri := settings_of(hook).policy_uri:
        return {"main.tf": "\n".join([_PROVIDER, _resource(hook, {"policy_uri": quoted(uri)})]).encode()}
    policy = policy_files(hook)
    if policy_body(policy) is not None:
        source = {"policy_body": f'file("${{path.module}}/{ONLY_FILE}")'}
        return {"main.tf": "\n".join([_PROVIDER, _resource(hook, source)]).encode(), **policy}
    archive = pack(policy)
    key = object_key(hook.name, hook.manifest.version, archive)
    stored = {"bucket": "var.bucket", "key": quoted(key), "source": f'"${{path.module}}/{_ZIP}"'}
    upload = f'resource "huaweicloud_obs_bucket_object" "policy" {{\n{_attributes(stored, 2)}}}\n'
    path = segment(key, safe="/")
    host = f"${{var.bucket}}.obs.${{{_OBJECT}.region}}.myhuaweicloud.com"
    source = {"policy_uri": f'"https://{host}/{path}"'}
    return {
        "main.tf": "\n".join([_PROVIDER, _BUCKET, upload, _resource(hook, source)]).encode(),
        _ZIP: archive,
    }


def _resource(hook: Hook, source: Mapping[str, str]) -> str:
    manifest = hook.manifest
    texts = {
        "name": hook.name,
        "version": manifest.version,
        "description": manifest.description,
        "version_description": manifest.version_description,
    }
    attributes = {name: quoted(text) for name, text in texts.items() if text} | dict(source)
    configuration = {key: quoted(getattr(settings_of(hook), key)) for key in CHOICES}
    return (
        f'resource "huaweicloud_rfs_private_hook" "hook" {{\n{_attributes(attributes, 2)}\n'
        "  # Without this, each new version deletes the one before it.\n"
        "  keep_old_version = true\n\n"
        f"  configuration {{\n{_attributes(configuration, 4)}  }}\n}}\n"
    )


def _attributes(values: Mapping[str, str], indent: int) -> str:
    """Aligned as `terraform fmt` would."""
    width = max(map(len, values))
    return "".join(f"{' ' * indent}{name:<{width}} = {value}\n" for name, value in values.items())


def quoted(text: str) -> str:
    """An HCL string that is no template."""

    def escape(found: re.Match[str]) -> str:
        return _ESCAPES.get(found[0]) or f"\\u{ord(found[0]):04x}"

    # A sign before another sign is spelled by number, or it would join the escape that follows it.
    return '"' + re.sub(r'[$%]\{|[$%](?=[$%])|[\\"\x00-\x1f\x7f-\x9f]', escape, text) + '"'
