import json
import signal
import socket
import subprocess
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest

from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.receiving.captured import Captured
from hookbench.platforms.vcd.receiving.certificate import own_key_pair
from hookbench.platforms.vcd.receiving.masking import masked_request
from hookbench.platforms.vcd.request import Payload, sign
from tests.support import HOOKBENCH, HOSTILE, SAMPLES
from tests.vcd.parts import KEY, TEXT_TYPE, TOKEN, behavior, receiver

pytestmark = pytest.mark.usefixtures("secrets")
TICKET, DEFAULT = SAMPLES / "create-ticket-hook", SAMPLES / "default-payload-hook"


@contextmanager
def listening(*options):
    """Gives the process and its first line, and sees that Ctrl-C ends it quietly."""
    command = [*HOOKBENCH, "listen", "--port", "0", *map(str, options)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        try:
            yield process, process.stdout.readline()
        finally:
            process.send_signal(signal.SIGTERM)
        assert (process.wait(), process.stderr.read()) == (130, "")


def test_the_whole_loop(cli, tmp_path):
    with listening(TICKET, "--reply", "continuous", "--save", tmp_path, "--json") as (process, first):
        url = json.loads(first)["url"]
        sent = cli("send", TICKET, "--to", f"{url}/tickets")
        arrival = json.loads(process.stdout.readline())
    assert url.startswith("https://127.0.0.1:")
    assert sent.code == 0 and " 50%  payload read" in sent.out
    assert (arrival["valid"], arrival["headers"]["authorization"]) == (True, "Bearer ********")
    saved = tmp_path / "request-1.http"
    assert cli("verify", saved).code == 0
    assert TOKEN.encode() in saved.read_bytes() and saved.stat().st_mode & 0o077 == 0


def test_a_given_certificate_is_served_and_requests_stay_text(cli, tmp_path):
    hook = behavior(tmp_path, TEXT_TYPE + "${entity.a}", case={"entity": {"a": HOSTILE}})
    with listening("--cert", own_key_pair()) as (process, first):
        assert cli("send", hook, "--to", first.split()[2]).code == 0
        shown = "".join(iter(process.stdout.readline, "  Answered 200.\n"))
    assert "deny[msg]" in shown and "VERIFIED" in shown and "\x1b" not in shown


def test_with_no_key_it_says_so_and_takes_only_the_placeholder(cli, monkeypatch):
    monkeypatch.setenv("REAL_KEY", KEY)
    monkeypatch.setenv("PLACEHOLDER", "********")
    monkeypatch.delenv("VCD_WEBHOOK_KEY")
    with listening() as (process, first):
        assert "VCD_WEBHOOK_KEY is not set" in process.stderr.readline()
        for variable, code in (("REAL_KEY", 1), ("PLACEHOLDER", 0)):
            assert cli("send", DEFAULT, "--to", first.split()[2], "--key-env", variable).code == code


def test_another_key_gets_401_with_the_reason(cli):
    with receiver(key="another") as server:
        task = cli("send", DEFAULT, "--to", server.url, "--json").json["task"]
    assert "401" in task["error"]["message"] and task["details"].startswith("not verified: key:")


def test_a_chunked_request_verifies_while_another_client_is_silent():
    with receiver() as server, socket.create_connection(server.server_address):
        headers = dict(sign(Payload("ab"), parse_href(f"{server.url}//a"), KEY).headers)
        del headers["content-length"]
        with closing(HTTPConnection(*server.server_address)) as connection:
            connection.request("POST", "//a", iter([b"a", b"b"]), headers)
            assert connection.getresponse().status == 200


@pytest.mark.parametrize(
    ("header", "status"),
    [
        (b"Content-Length: 99999999999", 413),
        (b"Content-Length: x", 400),
        (b"Content-Length: 9", 400),
        (b"Transfer-Encoding: chunked", 400),
    ],
)
def test_a_body_that_cannot_be_read_is_refused(header, status):
    with receiver() as server, socket.create_connection(server.server_address) as client:
        client.sendall(b"POST / HTTP/1.1\r\n%b\r\n\r\n5\r\nab" % header)
        client.shutdown(socket.SHUT_WR)
        assert client.recv(100).startswith(b"HTTP/1.1 %d" % status)


def test_the_wrong_scheme_is_explained(cli):
    with receiver() as server:
        assert cli("send", DEFAULT, "--to", server.url.replace("http", "https")).code == 1
    assert "a client spoke HTTPS" in server.arrivals[0]


def test_what_keeps_it_from_starting_is_named(cli, tmp_path):
    with receiver() as server:
        assert "cannot listen" in cli("listen", "--port", server.server_address[1]).err
    assert "cannot serve HTTPS" in cli("listen", "--port", 0, "--cert", tmp_path / "none.pem").err
    assert "NOPE is not set" in cli("listen", "--port", 0, "--key-env", "NOPE").err


def test_secrets_are_masked_by_name_and_by_value():
    body = b'{"_metadata": {"actAsToken": "a\\"b"}, "_secure_x": "c", "note": "known-value", "name": "token"}'
    shown = masked_request(Captured("POST", "/", {"x-api-key": "d", "x-team": "ops"}, body), ["known-value"])
    assert shown.headers == {"x-api-key": "********", "x-team": "ops"}
    assert json.loads(shown.body) == {
        "_metadata": {"actAsToken": "********"},
        "_secure_x": "********",
        "note": "********",
        "name": "token",
    }
