"""Timeouts, TLS, proxies, retries and the wording of errors."""

import socket
import ssl
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from threading import Event, Thread
from types import SimpleNamespace

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from hypothesis import given
from hypothesis import strategies as st

from hookbench.errors import HookbenchError
from hookbench.platforms import backoff, http
from hookbench.platforms.replies import Reply
from tests.remotes.wire import PAGE, answer, meanwhile


class _Empty(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.requestline)
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b'{"hooks": []}')

    def log_message(self, *args):
        pass


@pytest.fixture
def other():
    """A second server, which lists no hooks whatever it is asked."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Empty) as server:
        server.asked, server.host = [], f"127.0.0.1:{server.server_port}"
        server.start = Thread(target=server.serve_forever, args=(0.01,), daemon=True).start
        yield server
        server.shutdown()


@pytest.fixture
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(backoff, "time", SimpleNamespace(sleep=slept.append))
    return slept


def self_signed(path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    names = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    pem = serialization.Encoding.PEM
    certificate = builder.add_extension(names, False).sign(key, hashes.SHA256()).public_bytes(pem)
    path.write_bytes(
        certificate + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return path


def test_tls_is_verified_and_a_ca_can_be_given(root, cli, other, tmp_path):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(ca := self_signed(tmp_path / "ca.pem"))
    other.socket = tls.wrap_socket(other.socket, server_side=True)
    other.start()
    refused = cli("list", "--endpoint", f"https://{other.host}")
    assert (refused.code, other.asked) == (2, [])
    assert "--ca-bundle" in refused.err
    assert cli("list", "--endpoint", f"https://{other.host}", "--ca-bundle", ca).code == 0


def test_the_proxy_variables_hold_for_all_but_loopback(root, cli, service, other, monkeypatch):
    other.start()
    monkeypatch.setenv("HTTP_PROXY", f"http://{other.host}")
    assert (cli("list").code, other.asked) == (0, [])
    monkeypatch.setattr(http, "is_loopback", lambda url: False)
    assert cli("list").code == 0
    assert other.asked == [f"GET {service.url}/v1/private-hooks?limit=1000 HTTP/1.1"]


def test_credentials_follow_no_redirect(root, cli, wire, other):
    other.start()
    wire.fail("GET", answer(307, headers={"Location": f"http://{other.host}/"}))
    assert (cli("list").code, other.asked) == (2, [])


def test_retries_are_bounded_back_off_and_honour_retry_after(root, cli, wire, pauses):
    wire.fail("GET", answer(429, headers={"Retry-After": "7"}))
    assert (cli("list").code, pauses) == (0, [7])
    wire.fail("GET", answer(503), times=4)
    assert (cli("list").code, wire.faults) == (2, [])
    assert pauses[1] < pauses[2] < pauses[3]
    assert len(pauses) == 4


def test_a_long_retry_after_is_reported_and_not_waited_for(root, cli, wire, pauses):
    wire.fail("GET", answer(429, headers={"Retry-After": "3600"}))
    assert "a wait of 3,600 s" in cli("list").err
    assert pauses == []


def test_an_error_gives_the_message_the_request_id_and_a_way_out(root, cli, wire, monkeypatch):
    monkeypatch.setenv("HUAWEICLOUD_SDK_SK", "a-wrong-secret")
    error = cli("list").err
    for part in ("401", "signature does not match", "APIGW.0301", "request id", "Check HUAWEICLOUD_SDK_AK"):
        assert part in error
    wire.fail("GET", answer(400, '{"error_msg": "I know a-wrong-secret"}'))
    assert "I know ********" in cli("list").err


def test_another_servers_404_does_not_mean_that_the_hook_is_absent(root, cli, wire):
    wire.fail("GET", answer(404, PAGE))
    assert (cli("publish", "sizes", "-y").code, wire.writes) == (2, [])


def test_a_silent_server_and_a_huge_reply_are_given_up_on(root, cli, wire, monkeypatch):
    monkeypatch.setattr(http, "REPLY_BYTES", 1_000_000)
    wire.fail("GET", answer(200, " " * 2_000_000))
    assert "larger than the limit of 1 MB" in cli("list").err
    monkeypatch.setattr(http, "REPLY_SECONDS", 0.1)
    wire.fail("GET", meanwhile((over := Event()).wait))
    assert "no whole reply" in cli("list").err
    over.set()


def test_an_unreachable_host_is_named(root, cli):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{closed.getsockname()[1]}"
        assert f"cannot reach RFS at {host}" in cli("list", "--endpoint", f"http://{host}").err


@given(
    st.binary() | st.text().map(lambda text: b'{"details": [{"error_msg": "%b"}]}' % text.encode()), st.text()
)
def test_any_reply_makes_one_printable_line(body, header):
    reply = Reply("RFS", 500, {"Retry-After": header, "X-Request-Id": header}, body)
    assert isinstance(error := reply.error(), HookbenchError)
    assert not set(error.message) & set("\n\r\x1b\x9b")
    assert reply.retry_after >= 0
