import shutil
import socket
import subprocess
from threading import Event

import pytest

from hookbench.platforms.vcd.exchange.delivery import deliver
from hookbench.platforms.vcd.href import parse_href
from hookbench.platforms.vcd.receiving.certificate import own_certificate_path, own_key_pair
from hookbench.platforms.vcd.receiving.receiver import server_context
from hookbench.platforms.vcd.request import Payload, sign
from tests.support import HOSTILE, SAMPLES
from tests.vcd.parts import (
    DATE,
    KEY,
    STREAM_HEAD,
    TEXT_TYPE,
    TOKEN,
    WITH_TOKEN,
    behavior,
    dripping,
    raw_server,
    receiver,
    update_part,
)

pytestmark = pytest.mark.usefixtures("secrets")
OK = b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok"
DEFAULT = SAMPLES / "default-payload-hook"


def tasks_from(url, seconds=30):
    return deliver(sign(Payload("{}"), parse_href(url), KEY), seconds)


def test_the_bytes_sent_are_the_bytes_previewed(cli):
    arguments = (SAMPLES / "create-ticket-hook", "--date", DATE)
    with raw_server([OK]) as (url, received):
        ran = cli("send", *arguments, "--to", f"{url}/a/../b%7e?c=é")
    head, body = cli("render", *arguments, "--href", f"{url}/a/../b%7e?c=é", "--reveal").out.split("\n\n", 1)
    assert received.decode() == head.replace("\n", "\r\n") + "\r\n\r\n" + body
    assert (ran.code, ran.out.split("\n")[-2]) == (0, "TASK SUCCESS  ok")
    assert ran.out.startswith(f"POST {url}/a/../b%7e?c=%C3%A9")


@pytest.mark.parametrize("form", ["simple", "single", "continuous"])
@pytest.mark.parametrize("fail", [False, True])
def test_each_form_of_reply(cli, form, fail):
    with receiver(form, fail) as server:
        ran = cli("send", DEFAULT, "--to", f"{server.url}/a", "--json")
    assert (ran.code, ran.json["task"]["status"]) == ((1, "error") if fail else (0, "success"))
    assert [task["progress"] for task in ran.json["updates"]] == (
        [25, 50, 75] if form == "continuous" else []
    )
    assert ran.json["task"]["notes"] == []


def test_an_update_is_given_before_the_rest_is_sent():
    seen = Event()
    pieces = [STREAM_HEAD + update_part(progress=10), seen.wait, update_part(status="success")]
    with raw_server(pieces) as (url, _):
        tasks = tasks_from(url)
        assert next(tasks).progress == 10
        seen.set()
        assert next(tasks).status == "success"


def test_a_chunked_stream_is_read():
    body = b"--cut\n" + update_part(progress=10) + update_part(status="success")
    head = STREAM_HEAD.replace(b"\r\n\r\n--cut\n", b"\r\nTransfer-Encoding: chunked\r\n\r\n")
    with raw_server([head, *(b"1\r\n%c\r\n" % byte for byte in body), b"0\r\n\r\n"]) as (url, _):
        assert [task.status for task in tasks_from(url)] == ["running", "success"]


@pytest.mark.parametrize(
    ("first", "drop"), [(b"HTTP/1.1 200 OK\r\nA: ", b"a"), (STREAM_HEAD, update_part(progress=1))]
)
def test_the_timeout_covers_the_whole_exchange(cli, tmp_path, first, drop):
    hook = behavior(tmp_path, None, "[vcd.execution_properties]\ninvocation_timeout = 1")
    with raw_server(dripping(first, drop)) as (url, _):
        ran = cli("send", hook, "--to", url)
    assert ran.code == 1 and "invocation_timeout of 1 s" in ran.out


@pytest.mark.parametrize("reply", [b"", b"hello\r\n", OK[:-1]])
def test_a_broken_reply_is_an_error(reply):
    with raw_server([reply]) as (url, _):
        (task,) = tasks_from(url)
    assert task.status == "error" and "broke off" in task.summary


def test_a_port_where_nothing_listens_says_what_to_start(cli):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        assert (
            "hookbench listen"
            in cli("send", DEFAULT, "--to", f"http://127.0.0.1:{held.getsockname()[1]}/").out
        )


def test_a_redirect_is_not_followed(cli):
    with (
        receiver() as target,
        raw_server([f"HTTP/1.1 307 x\r\nLocation: {target.url}/\r\n\r\n".encode()]) as (url, _),
    ):
        assert "answered 307" in cli("send", DEFAULT, "--to", url).out
    assert target.arrivals == []


def test_a_certificate_must_be_trusted(cli, tmp_path):
    with receiver(tls=server_context(own_key_pair())) as server:
        assert cli("send", DEFAULT, "--to", server.url).code == 0
        bundle = own_certificate_path().rename(tmp_path / "ca.pem")
        assert "is not trusted" in cli("send", DEFAULT, "--to", server.url).out
        assert cli("send", DEFAULT, "--to", server.url, "--ca-bundle", bundle).code == 0
        assert (
            "not a usable CA bundle" in cli("send", DEFAULT, "--to", server.url, "--ca-bundle", __file__).err
        )


@pytest.fixture
def proxy(monkeypatch):
    """Stands between the tests and every host that is not this machine, and lets nothing through."""
    with raw_server([b"HTTP/1.1 403 Forbidden\r\n\r\n"]) as (url, received):
        monkeypatch.setenv("HTTPS_PROXY", url)
        yield received


def test_an_href_from_a_manifest_needs_a_yes(cli, tmp_path, proxy):
    hook = behavior(tmp_path, None, href="https://hooks.invalid/a")
    ran = cli("send", hook)
    assert (ran.code, proxy) == (1, b"") and "send VCD_WEBHOOK_KEY to hooks.invalid" in ran.err
    assert "403" in cli("send", hook, "--yes").out
    assert proxy.startswith(b"CONNECT hooks.invalid:443 ")


def test_plain_http_goes_only_to_loopback(cli, monkeypatch):
    monkeypatch.setattr(socket, "create_connection", lambda *_: pytest.fail("a connection was made"))
    ran = cli("send", DEFAULT, "--to", "http://hooks.invalid/a")
    assert ran.code == 1 and "in the clear" in ran.err


def test_a_placeholder_is_never_sent(cli, monkeypatch):
    monkeypatch.setenv("VCD_TICKET_TOKEN", "")
    with receiver() as server:
        ran = cli("send", SAMPLES / "create-ticket-hook", "--to", server.url)
    assert (ran.code, server.arrivals) == (2, []) and "not set: VCD_TICKET_TOKEN" in ran.err


def test_a_header_with_a_line_break_is_never_sent(cli, tmp_path):
    with receiver() as server:
        ran = cli("send", behavior(tmp_path, '<#assign header_A = "a\\r\\nB: b">{}'), "--to", server.url)
    assert (ran.code, server.arrivals) == (2, []) and "line break" in ran.err


def test_what_a_server_says_is_masked_and_stays_text(cli):
    reply = (
        STREAM_HEAD
        + update_part(details=HOSTILE + TOKEN)
        + update_part(status="error", error={"message": HOSTILE + TOKEN})
    )
    with raw_server([reply]) as (url, _):
        out = cli("send", SAMPLES / "create-ticket-hook", "--to", url).out
    assert "deny[msg]" in out and "********" in out and TOKEN not in out and "\x1b" not in out


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
@pytest.mark.parametrize("secure", [False, True])
def test_the_curl_command_verifies_and_holds_no_secret(cli, tmp_path, monkeypatch, secure):
    secret, text = "it's 100% $(s3cret) \\n", f"-@'\"$(touch x) `x` %s \\n\0\r\n好 {HOSTILE}\n\n"
    monkeypatch.setenv("VCD_TICKET_TOKEN", secret)
    template = TEXT_TYPE + (
        "<#assign t = _execution_properties._secure_token>"
        "<#assign header_A = 'B ' + t header_Empty = ''>${entity.text}${t}"
    )
    hook = behavior(tmp_path, template, WITH_TOKEN, {"entity": {"text": text}})
    with receiver(tls=server_context(own_key_pair()) if secure else None) as server:
        command = cli("render", hook, "--href", f"{server.url}/a/../b?[1]", "--show", "curl").out
        subprocess.run(["sh", "-c", command], cwd=tmp_path, capture_output=True, check=True)
    ((request, verification, _),) = server.arrivals
    assert verification.valid and "s3cret" not in command
    assert (request.body.decode(), request.headers["a"], request.headers["empty"]) == (
        text + secret,
        f"B {secret}",
        "",
    )


def test_a_reworked_secret_needs_revealing_for_curl(cli, tmp_path):
    hook = behavior(tmp_path, TEXT_TYPE + "${_execution_properties._secure_token?upper_case}", WITH_TOKEN)
    assert "reworks a secret" in cli("render", hook, "--show", "curl").err
    assert TOKEN.upper() in cli("render", hook, "--show", "curl", "--reveal").out
