import json
import signal
import socket
import subprocess

import pytest
import requests

from hookbench.errors import HookbenchError
from hookbench.sandbox.server import Sandbox
from tests.sandbox.callers import Rfs
from tests.support import HOOKBENCH, ROOT


def test_it_is_silent_even_when_a_wrapper_drops_the_connection_or_raises(sandbox, rfs, capfd, caplog):
    inner = sandbox.app.wsgi_app

    def faulty(environ, start_response):
        if environ["REQUEST_METHOD"] == "DELETE":
            raise RuntimeError
        if environ["REQUEST_METHOD"] == "POST":
            environ["werkzeug.socket"].shutdown(socket.SHUT_RDWR)
        return inner(environ, start_response)

    sandbox.app.wsgi_app = faulty
    with pytest.raises(requests.ConnectionError):
        rfs("POST")
    assert rfs("DELETE", "/a").status_code == 500
    assert rfs("GET").status_code == 200
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")


def test_it_answers_only_to_loopback_names(sandbox):
    assert requests.get(sandbox.url).status_code == 200
    assert requests.get(sandbox.url, headers={"Host": "example.invalid"}).status_code == 400


def test_a_body_has_a_size_and_a_nesting_limit(rfs, sandbox):
    assert rfs("POST", json=json.loads('{"a":' * 300 + "1" + "}" * 300)).status_code == 400
    sandbox.app.config["MAX_CONTENT_LENGTH"] = 100
    assert rfs.create(hook_description="x" * 100).status_code == 413


def test_a_taken_port_and_a_damaged_database_are_explained(sandbox, tmp_path, cli):
    ran = cli("sandbox", "--port", sandbox.url.rpartition(":")[2], "--data", tmp_path / "other")
    assert (ran.code, "--port 0" in ran.err) == (2, True)
    (tmp_path / "sandbox.sqlite3").write_text("not a database" * 100)
    with pytest.raises(HookbenchError, match="cannot hold"):
        Sandbox(tmp_path)


def test_the_command_shares_its_data_and_stops_quietly(sandbox, tmp_path):
    command = [*HOOKBENCH, "sandbox", "--port", "0", "--data", tmp_path / "data", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            sandbox.seed_hooks(3)
            assert len(Rfs(url)("GET").json()["hooks"]) == 3
        finally:
            process.send_signal(signal.SIGTERM)
        assert (process.wait(30), process.stderr.read()) == (130, b"")
