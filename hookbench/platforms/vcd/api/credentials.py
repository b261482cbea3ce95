"""VCD credentials, from the variables that its Terraform provider uses."""

import os
from dataclasses import dataclass, field

from hookbench.errors import HookbenchError

PROVIDER = "System"


@dataclass(frozen=True)
class Credentials:
    """An API token, a user with a password, or a bearer token from an earlier login."""

    org: str
    api_token: str = field(default="", repr=False)
    user: str = ""
    password: str = field(default="", repr=False)
    bearer: str = field(default="", repr=False)
    origin: str = ""
    """Where they came from, for an error to name."""

    @property
    def is_provider(self) -> bool:
        return self.org.casefold() == PROVIDER.casefold()


def find_credentials(org: str = "") -> Credentials:
    """`org` is the organization to log in to, if the remote names one."""
    env = os.environ
    org = org or env.get("VCD_SYS_ORG") or env.get("VCD_ORG") or PROVIDER
    if token := env.get("VCD_API_TOKEN", "").strip():
        return Credentials(org, api_token=token, origin="VCD_API_TOKEN")
    if token := env.get("VCD_TOKEN", "").strip():
        return Credentials(org, bearer=token, origin="VCD_TOKEN")
    if env.get("VCD_USER") and env.get("VCD_PASSWORD"):
        origin = "VCD_USER and VCD_PASSWORD"
        return Credentials(org, user=env["VCD_USER"], password=env["VCD_PASSWORD"], origin=origin)
    raise HookbenchError("no VCD credentials were found", "Set VCD_API_TOKEN, or VCD_USER and VCD_PASSWORD.")
