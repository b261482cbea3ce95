"""Where RFS and OBS are. What a workspace supplies becomes part of a host name, so it is checked strictly."""

import re
from typing import NamedTuple

from hookbench.errors import HookbenchError
from hookbench.text import one_line

_REGION = r"[a-z]{2}-[a-z]{2,20}-[0-9]{1,3}"
_EUROPE = "eu-west-101"
_EUROPE_ENDPOINT = "https://aos.myhuaweicloud.eu"


def endpoint_of(region: str) -> str:
    if not re.fullmatch(_REGION, region):
        raise HookbenchError(f"`{one_line(region)}` is not a region", "Write it like cn-north-4.")
    return _EUROPE_ENDPOINT if region == _EUROPE else f"https://rfs.{region}.myhuaweicloud.com"


def region_of(endpoint: str) -> str | None:
    """None unless this is the vendor's own RFS. Other hosts in its domain, such as buckets, are anyone's."""
    found = re.fullmatch(rf"https://rfs\.({_REGION})\.myhuaweicloud\.com", endpoint)
    return found[1] if found else _EUROPE if endpoint == _EUROPE_ENDPOINT else None


class Bucket(NamedTuple):
    name: str
    url: str


def bucket_at(name: str, region: str | None, obs_endpoint: str | None) -> Bucket:
    """In the vendor's OBS, or by path under `obs_endpoint`."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]", name) or ".." in name:
        hint = "Use 3 to 63 lower-case letters, digits, dots and hyphens."
        raise HookbenchError(f"`{one_line(name)}` is not the name of a bucket", hint)
    if obs_endpoint:
        return Bucket(name, f"{obs_endpoint}/{name}")
    if not region:
        raise HookbenchError(
            f"it is not known where the bucket {name} is", "Give the remote an `obs_endpoint`."
        )
    return Bucket(name, f"https://{name}.obs.{region}.myhuaweicloud.{'eu' if region == _EUROPE else 'com'}")
