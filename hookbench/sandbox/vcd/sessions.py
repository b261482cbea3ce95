"""Logins, bearer tokens and API versions."""

import re
import secrets
import time

from flask import Blueprint, Response, g, request

from hookbench.sandbox import CREDENTIAL
from hookbench.sandbox.service import Rejected, json_reply, service
from hookbench.sandbox.store import Record, Records
from hookbench.sandbox.vcd.conventions import CLOUDAPI, forbidden

routes = Blueprint("sessions", __name__)

_PROVIDER, _TENANT = "System", CREDENTIAL
_VERSIONS = ("35.0", "36.0", "36.1", "36.2", "36.3", "37.0", "37.1", "37.2", "37.3", "38.0", "38.1", "39.0")
_SESSION_SECONDS = 24 * 3600


def admit() -> None:
    """Sets `g.api_version` and, except for a login, `g.session` and `g.token`."""
    accepted = re.search(r"application/(?:\*\+)?json; *version=([0-9.]+)", request.headers.get("Accept", ""))
    if not accepted or accepted[1] not in _VERSIONS:
        raise Rejected(406, f"Accept must be application/json;version=V, for V from 35.0 to {_VERSIONS[-1]}")
    g.api_version = accepted[1]
    if request.endpoint == "sessions.password_login":
        return
    scheme, _, g.token = request.headers.get("Authorization", "").partition(" ")
    with service().store.reading() as records:
        g.session = records.get("session", g.token) if scheme.lower() == "bearer" else None
    if not g.session or g.session["expires"] < time.time():
        raise Rejected(401, "the bearer token is missing, unknown or expired")


def require_provider() -> None:
    if g.session["org"] != _PROVIDER:
        raise forbidden("the right to change custom entity definitions, which only the provider has,")


def open_session(records: Records, org: str) -> str:
    for old in records.all("session"):
        if old["expires"] < time.time():
            records.delete("session", old["token"])
    token = secrets.token_hex(32)
    records.put("session", token, {"token": token, "org": org, "expires": time.time() + _SESSION_SECONDS})
    return token


@routes.get("/api/versions")
def versions() -> Response:
    login = f"<LoginUrl>{request.host_url}cloudapi/1.0.0/sessions</LoginUrl>"
    infos = "".join(
        f'<VersionInfo deprecated="false"><Version>{v}</Version>{login}</VersionInfo>' for v in _VERSIONS
    )
    document = f'<SupportedVersions xmlns="http://www.vmware.com/vcloud/versions">{infos}</SupportedVersions>'
    return Response(document, content_type="application/xml")


@routes.post("/oauth/provider/token")
@routes.post("/oauth/tenant/<org>/token")
def token_login(org: str | None = None) -> Response:
    if request.form.get("grant_type") != "refresh_token":
        raise Rejected(400, "the form field grant_type must be refresh_token")
    if request.form.get("refresh_token") != CREDENTIAL or org not in (None, _TENANT):
        raise Rejected(401, "the API token is not valid for this organization")
    with service().store.writing() as records:
        token = open_session(records, org or _PROVIDER)
    return json_reply({"access_token": token, "token_type": "Bearer", "expires_in": _SESSION_SECONDS})


@routes.post(f"{CLOUDAPI}/sessions", defaults={"org": _TENANT})
@routes.post(f"{CLOUDAPI}/sessions/provider", defaults={"org": _PROVIDER})
def password_login(org: str) -> Response:
    given = request.authorization
    user = (given.username or "").lower() if given and given.type == "basic" else ""
    if not given or user != f"{CREDENTIAL}@{org.lower()}" or given.password != CREDENTIAL:
        raise Rejected(401, "the user, organization or password is wrong")
    with service().store.writing() as records:
        token = open_session(records, org)
    return json_reply(_describe(org), headers={"X-VMWARE-VCLOUD-ACCESS-TOKEN": token})


@routes.get(f"{CLOUDAPI}/sessions/current")
def current_session() -> Response:
    return json_reply(_describe(g.session["org"]))


def _describe(org: str) -> Record:
    return {"user": {"name": CREDENTIAL}, "org": {"name": org}}
