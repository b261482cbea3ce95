"""Opening VCD as a remote."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from hookbench.errors import HookbenchError
from hookbench.platforms.addresses import checked_endpoint
from hookbench.platforms.connector import Connector, Destination, Settings
from hookbench.platforms.remote import Remote
from hookbench.platforms.vcd.api.credentials import PROVIDER, Credentials, find_credentials
from hookbench.sandbox import CREDENTIAL


class VcdConnector(Connector):
    keys: ClassVar = dict.fromkeys(("endpoint", "org", "api_version", "ca_bundle"), str)

    def destination(self, settings: Settings) -> Destination:
        """Each VCD is someone's own, so the one host that needs no approval is the user's VCD_URL."""
        own = os.environ.get("VCD_URL", "")
        if not (written := settings.get("endpoint") or own):
            raise HookbenchError(
                "the remote has no `endpoint`", 'Add endpoint = "https://HOST", or set VCD_URL.'
            )
        endpoint = _base(written)
        foreign = [endpoint] if settings.is_workspaces("endpoint") else []
        with suppress(HookbenchError):
            foreign = [] if _base(own) == endpoint else foreign
        return Destination(
            endpoint,
            lambda: _remote(endpoint, find_credentials(settings.get("org")), settings),
            settings.credentials_approval("VCD", foreign, endpoint),
        )

    def in_sandbox(self, data: Path, serve: Callable[[], str]) -> Remote:
        credentials = Credentials(PROVIDER, api_token=CREDENTIAL, origin="the sandbox's token")
        return _remote(serve(), credentials, Settings(data), is_sandbox=True)


def _base(url: str) -> str:
    return checked_endpoint(url).removesuffix("/api")


def _remote(endpoint: str, credentials: Credentials, settings: Settings, is_sandbox: bool = False) -> Remote:
    from hookbench.platforms.vcd.api.client import VcdClient
    from hookbench.platforms.vcd.api.remote import VcdRemote
    from hookbench.platforms.vcd.api.session import API_VERSION, Session

    session = Session(endpoint, credentials, settings.ca_bundle, settings.get("api_version") or API_VERSION)
    return VcdRemote(VcdClient(session), is_sandbox)


CONNECTOR = VcdConnector()
