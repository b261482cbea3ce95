"""The least that it takes to talk to the sandbox, with none of hookbench's own clients."""

import base64
import hmac
import uuid
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import requests

from hookbench.sandbox import DEMO_ENTITY
from tests.support import wait_until

POLICY = 'package policy\n\nimport rego.v1\n\nhook_result := {"is_passed": true}\n'
INTERFACE = "urn:vcloud:interface:acme:ops:1.0.0"
BEHAVIOR = "urn:vcloud:behavior-interface:notify:acme:ops:1.0.0"
TYPE = "urn:vcloud:type:acme:server:1.0.0"


class Rfs:
    def __init__(self, url):
        self.url = url

    def __call__(self, method, path="", json=None, **params):
        headers = {"X-Auth-Token": "sandbox", "Client-Request-Id": str(uuid.uuid4())}
        url = f"{self.url}/v1/private-hooks{path}"
        return requests.request(method, url, params=params, json=json, headers=headers, allow_redirects=False)

    def create(self, **fields):
        return self("POST", json={"hook_name": "a", "hook_version": "1.0.0", "policy_body": POLICY, **fields})

    def upload(self, key, content, secret="sandbox", date=None, md5=""):
        date = date or formatdate(usegmt=True)
        signed = f"PUT\n{md5}\napplication/zip\n{date}\nx-obs-security-token:sandbox\n/policies/{key}"
        signature = base64.b64encode(hmac.digest(secret.encode(), signed.encode(), "sha1")).decode()
        headers = {
            "Authorization": f"OBS sandbox:{signature}",
            "Content-Type": "application/zip",
            "Content-MD5": md5 or None,
            "Date": date,
            "x-obs-security-token": "sandbox",
        }
        return requests.put(f"{self.url}/obs/policies/{key}", content, headers=headers)


class Vcd:
    def __init__(self, url, login="provider"):
        self.url = url
        form = {"grant_type": "refresh_token", "refresh_token": "sandbox"}
        token = requests.post(f"{url}/oauth/{login}/token", form).json()["access_token"]
        self.headers = {"Authorization": f"Bearer {token}", "Accept": "application/json;version=37.0"}

    def __call__(self, method, path, json=None, **params):
        url = f"{self.url}/cloudapi/1.0.0{path}"
        return requests.request(method, url, params=params, json=json, headers=self.headers)

    def add_interface(self, version="1.0.0"):
        return self(
            "POST", "/interfaces", {"name": "Ops", "vendor": "acme", "nss": "ops", "version": version}
        )

    def add_behavior(self, href="https://127.0.0.1:1/", name="notify", **properties):
        self.add_interface()
        return self("POST", f"/interfaces/{INTERFACE}/behaviors", behavior(href, name, **properties))

    def add_type(self, **fields):
        names = {"name": "Server", "vendor": "acme", "nss": "server", "version": "1.0.0"}
        return self("POST", "/entityTypes", {**names, "schema": {}, "interfaces": [INTERFACE], **fields})

    def add_entity(self):
        reply = self("POST", f"/entityTypes/{TYPE}", {"name": "db", "entity": {"cpu": 2}})
        return self.ended(reply)["owner"]["id"]

    def invoke(self, entity=DEMO_ENTITY, **body):
        return self("POST", f"/entities/{entity}/behaviors/{BEHAVIOR}/invocations", body)

    def task(self, reply):
        assert reply.status_code == 202, reply.text
        return requests.get(reply.headers["Location"], headers=self.headers).json()

    def ended(self, reply):
        wait_until(lambda: self.task(reply)["status"] != "running")
        return self.task(reply)


def behavior(href="https://127.0.0.1:1/", name="notify", **properties):
    execution = {"type": "WebHook", "id": "run", "href": href, "_internal_key": "the-hmac-key"}
    return {"name": name, "execution": {**execution, "execution_properties": properties}}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.received.append(self)
        self.send_response(self.server.status)
        if self.server.media_type:
            self.send_header("Content-Type", self.server.media_type)
        self.end_headers()
        for chunk in self.server.chunks:
            self.wfile.write(chunk)

    def log_message(self, *args):
        pass


class Receiver(ThreadingHTTPServer):
    status, media_type, chunks = 200, "text/plain", (b"done",)

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.received = []
        self.url = f"http://127.0.0.1:{self.server_port}/vcd/notify?a=1"
        Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def handle_error(self, request, client_address):
        """The sandbox hangs up on replies that are too slow or too long."""

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()
