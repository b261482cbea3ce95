"""The web application: routes each request to its API, and words each failure as that API would."""

import uuid

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from hookbench.errors import HookbenchError
from hookbench.limits import MB
from hookbench.sandbox import obs
from hookbench.sandbox.rfs import gateway, hooks
from hookbench.sandbox.service import Rejected, Service
from hookbench.sandbox.vcd import conventions, entities, entity_types, interfaces, sessions, tasks

REQUEST_BYTES = 16 * MB

_RFS, _OBS = "/v1/", "/obs/"
_WELCOME = "hookbench sandbox: a local stand-in for RFS (/v1), OBS (/obs) and VCD (/cloudapi).\n"


def create_app(service: Service) -> Flask:
    app = Flask(__name__, static_folder=None)
    # Other host names would be a web page's, pointed at loopback.
    app.config.update(MAX_CONTENT_LENGTH=REQUEST_BYTES, TRUSTED_HOSTS=["127.0.0.1", "localhost"])
    app.url_map.merge_slashes = False
    app.extensions["sandbox"] = service
    app.add_url_rule("/", "welcome", lambda: Response(_WELCOME, mimetype="text/plain"))
    for api in (hooks, obs, sessions, tasks):
        app.register_blueprint(api.routes)
    for api in (interfaces, entity_types, entities):
        app.register_blueprint(api.routes, url_prefix=conventions.CLOUDAPI)
    app.before_request(_admit)
    app.after_request(_add_request_id)
    app.register_error_handler(Exception, _explain)
    return app


def _admit() -> None:
    if request.path.startswith(_RFS):
        gateway.admit()
    elif request.path.startswith(("/cloudapi/", "/api/task/")):
        sessions.admit()


def _add_request_id(reply: Response) -> Response:
    names = {_RFS: "X-Request-Id", _OBS: "x-obs-request-id"}
    name = next((name for start, name in names.items() if request.path.startswith(start)), None)
    reply.headers[name or "X-VMWARE-VCLOUD-REQUEST-ID"] = str(uuid.uuid4())
    return reply


def _explain(error: Exception) -> Response:
    if isinstance(error, Rejected):
        rejected = error
    elif isinstance(error, HTTPException):
        rejected = Rejected(error.code or 400, f"{error.name}: {request.method} {request.path}")
    else:
        cause = error.message if isinstance(error, HookbenchError) else f"{type(error).__name__}: {error}"
        rejected = Rejected(500, f"the sandbox failed: {cause}")
    if request.path.startswith(_RFS):
        return gateway.error_reply(rejected)
    return (obs.error_reply if request.path.startswith(_OBS) else conventions.error_reply)(rejected)
