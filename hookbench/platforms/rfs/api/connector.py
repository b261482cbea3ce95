"""Opening RFS as a remote."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import checked_endpoint, is_loopback
from hookbench.platforms.connector import Connector, Destination, Settings
from hookbench.platforms.remote import Remote
from hookbench.platforms.rfs.api.credentials import Credentials, find_credentials
from hookbench.platforms.rfs.api.endpoints import Bucket, bucket_at, endpoint_of, region_of
from hookbench.sandbox import CREDENTIAL

_SANDBOX_BUCKET = "hookbench"


class RfsConnector(Connector):
    keys: ClassVar = dict.fromkeys(("region", "endpoint", "bucket", "obs_endpoint", "ca_bundle"), str)

    def destination(self, settings: Settings) -> Destination:
        region = settings.get("region") or os.environ.get("HW_REGION_NAME", "")
        if not region and not settings.get("endpoint"):
            raise HookbenchError("the remote has no `region`", 'Add region = "cn-north-4", or an `endpoint`.')
        of_region = endpoint_of(region) if region else ""
        endpoint = checked_endpoint(settings.get("endpoint") or of_region)
        obs = checked_endpoint(settings.get("obs_endpoint")) if settings.get("obs_endpoint") else None
        foreign = [endpoint] if settings.is_workspaces("endpoint") and not region_of(endpoint) else []
        foreign += [obs] if obs else []
        name = settings.get("bucket")
        if is_loopback(endpoint) and not obs:
            # Only a stand-in listens here, and the sandbox serves OBS beside RFS.
            name, obs = name or _SANDBOX_BUCKET, f"{endpoint}/obs"
        bucket = bucket_at(name, region_of(endpoint) or region, obs) if name else None
        return Destination(
            endpoint,
            lambda: _remote(endpoint, find_credentials(), bucket, settings.ca_bundle),
            settings.credentials_approval("Huawei Cloud", foreign, endpoint),
        )

    def in_sandbox(self, data: Path, serve: Callable[[], str]) -> Remote:
        url = serve()
        credentials = Credentials(CREDENTIAL, CREDENTIAL, CREDENTIAL, origin="the sandbox's keys")
        return _remote(url, credentials, bucket_at(_SANDBOX_BUCKET, None, f"{url}/obs"), None)


def _remote(endpoint: str, credentials: Credentials, bucket: Bucket | None, ca_bundle: str | None) -> Remote:
    from hookbench.platforms.rfs.api.client import RfsClient
    from hookbench.platforms.rfs.api.remote import RfsRemote

    return RfsRemote(RfsClient(endpoint, credentials, ca_bundle), bucket)


CONNECTOR = RfsConnector()
