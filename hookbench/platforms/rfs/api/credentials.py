"""Huawei Cloud credentials, from where its SDK and its Terraform provider keep them."""

import configparser
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hookbench.errors import FileError, HookbenchError
from hookbench.limits import MANIFEST_BYTES
from hookbench.workspace.reading import read_text

_SDK = tuple(f"HUAWEICLOUD_SDK_{name}" for name in ("AK", "SK", "PROJECT_ID", "SECURITY_TOKEN"))
_TERRAFORM = ("HW_ACCESS_KEY", "HW_SECRET_KEY", "HW_PROJECT_ID", "HW_SECURITY_TOKEN")
_FILE_KEYS = ("ak", "sk", "project_id", "security_token")
_IAM_TOKEN = "HW_AUTH_TOKEN"


@dataclass(frozen=True)
class Credentials:
    """Keys, which may be temporary, or else an IAM token."""

    access_key: str = ""
    secret_key: str = field(default="", repr=False)
    project_id: str = ""
    security_token: str = field(default="", repr=False)
    iam_token: str = field(default="", repr=False)
    origin: str = ""
    """Where they came from, for an error to name."""


def find_credentials() -> Credentials:
    """The first source that has a key gives both keys and their token: a mix would never be valid."""
    project = _value(os.environ, _SDK[2]) or _value(os.environ, _TERRAFORM[2])
    for names in (_SDK, _TERRAFORM):
        if found := _keys_in(os.environ, names, project, f"{names[0]} and {names[1]}"):
            return found
    if token := _value(os.environ, _IAM_TOKEN):
        return Credentials(project_id=_required(project, _TERRAFORM[2]), iam_token=token, origin=_IAM_TOKEN)
    named = os.environ.get("HUAWEICLOUD_SDK_CREDENTIALS_FILE")
    path = Path(named or os.path.expanduser("~/.huaweicloud/credentials"))
    if (named or path.exists()) and (found := _keys_in(_basic_section(path), _FILE_KEYS, project, str(path))):
        return found
    raise HookbenchError(
        "no Huawei Cloud credentials were found",
        f"Set {_SDK[0]}, {_SDK[1]} and {_SDK[2]}, or put ak, sk and project_id under [basic] in {path}.",
    )


def _keys_in(
    source: Mapping[str, str], names: tuple[str, ...], project: str, origin: str
) -> Credentials | None:
    access, secret, own_project, token = (_value(source, name) for name in names)
    if not access and not secret:
        return None
    return Credentials(
        _required(access, names[0]),
        _required(secret, names[1]),
        _required(own_project or project, names[2]),
        token,
        origin=origin,
    )


def _required(value: str, name: str) -> str:
    if not value:
        raise HookbenchError(f"the Huawei Cloud credentials lack {name}", "Set it beside the others.")
    return value


def _value(source: Mapping[str, str], name: str) -> str:
    value = source.get(name, "").strip()
    if not (value.isascii() and value.isprintable()):
        raise HookbenchError(f"{name} holds a line break or a character that is not ASCII", "Copy it anew.")
    return value


def _basic_section(path: Path) -> Mapping[str, str]:
    parser = configparser.ConfigParser(interpolation=None)
    try:
        parser.read_string(read_text(path, MANIFEST_BYTES))
    except configparser.Error as error:
        # The parser's own message would quote the line, which may hold the secret key.
        line = getattr(error, "lineno", None) or getattr(error, "errors", [(1, "")])[0][0]
        cause = "a duplicate, or a line that is no `key = value` under a [section]"
        hint = "Write [basic], then ak, sk and project_id, once each."
        raise FileError(str(path), "credentials-file", cause, hint, (line, 1)) from None
    return dict(parser["basic"]) if "basic" in parser else {}
