import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hookbench.errors import FileError
from hookbench.platforms.vcd import signing
from hookbench.platforms.vcd.receiving.captured import parse_capture
from hookbench.platforms.vcd.receiving.verifying import verify
from tests.support import HOSTILE, SAMPLES
from tests.vcd.parts import DATE, KEY

pytestmark = pytest.mark.usefixtures("secrets")
BODY = '{\n  "a": "好"\n}\n'.encode()


def capture(host="h.example", path="/a b", key=KEY, body=BODY, target="/a%20b?q=1"):
    """A request to h.example:8443, signed over the given parts."""
    digest = signing.digest_of(body)
    text = signing.signing_string(signing.signed_values(host, DATE, path, digest))
    header = signing.SignatureHeader("hmac-sha512", signing.SIGNED, signing.signature_of(text, key.encode()))
    head = (
        f"POST {target} HTTP/1.1\r\nHost: h.example:8443\r\nDate: {DATE}\r\nContent-Length: {len(body)}\r\n"
        f"X-Vcloud-Digest: {digest}\r\nx-vcloud-signature: {header}\r\n\r\n"
    )
    return head.encode() + body


def verified(cli, data, *options):
    ran = cli("verify", "-", "--json", *options, stdin=data)
    assert ran.code == (0 if ran.json["valid"] else 1)
    return ran.json


@pytest.mark.parametrize(
    ("host", "which"), [("h.example", "without its port"), ("h.example:8443", "with its port")]
)
def test_either_host_verifies_and_is_named(cli, host, which):
    result = verified(cli, capture(host))
    assert result["valid"] and which in result["notes"][0] and "minutes old" in result["notes"][1]


@pytest.mark.parametrize(
    ("data", "parts", "words"),
    [
        (capture().replace(b'"a"', b'"b"'), ["digest"], "not the one that was signed"),
        (capture(body=b'{"a":1}').replace(b'{"a":1}', b'{"a": 1}'), ["digest"], "formatted anew"),
        (capture(host="h.example:443"), ["host"], "`h.example:443`"),
        (capture(path="/a%20b?q=1"), ["path"], "`/a%20b?q=1`"),
        (capture(path="/a b/"), ["path"], "`/a b/`"),
        (capture(key="another"), ["key"], "another one"),
        (capture(key=KEY + "\n", path="/a%20b"), ["key", "path"], "line break"),
        (capture().replace(b"03:04:05", b"03:04:06"), ["key"], "date was changed"),
        (capture().replace(b"Date:", b"Data:"), ["header"], "lacks: date"),
        (capture().replace(b"POST", b"PUT"), ["header"], "only POST"),
        (capture().replace(b"hmac-sha512", b"hmac-sha256"), ["header"], "algorithm"),
        (capture().replace(b") digest", b")"), ["header"], "does not cover digest"),
        (capture().replace(b'",headers', b'";headers'), ["header"], "not of the form"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_wrong_part_is_named(cli, data, parts, words):
    faults = verified(cli, data)["faults"]
    assert [fault["part"] for fault in faults] == parts and words in faults[0]["message"]


def test_an_href_sees_through_a_proxy(cli):
    rewritten = capture(host="public.example", path="/hooks/a")
    assert not verified(cli, rewritten)["valid"]
    assert verified(cli, rewritten, "--href", "https://public.example/hooks/a")["valid"]
    faults = verified(cli, capture(), "--href", "https://public.example/hooks/a")["faults"]
    assert [fault["part"] for fault in faults] == ["host", "path"]


@pytest.mark.parametrize(
    "data",
    [
        capture().replace(b'",', b'", ', 2),
        capture(path="", target="/"),
        capture(target="https://h.example:8443/a%20b"),
        capture().replace(b"\r\n", b"\n"),
        capture().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"),
        capture().decode().encode("utf-16"),
        capture().rstrip(),
        b"\n" + capture() + b"\r\n",
        capture()
        .replace(b"Content-Length: 17", b"Transfer-Encoding: chunked")
        .replace(BODY, b"11\r\n%b\r\n0\r\n\r\n" % BODY),
    ],
    ids=range(9),
)
def test_a_capture_verifies_however_it_was_saved(cli, data):
    assert verified(cli, data)["valid"]


def test_text_added_after_the_stated_length_is_not_overlooked(cli):
    assert not verified(cli, capture() + b"more")["valid"]


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_what_render_prints_verifies(cli, form):
    assert verified(cli, cli("render", SAMPLES / "default-payload-hook", *form).out)["valid"]


@pytest.mark.parametrize(
    ("data", "place"), [("", "1:1"), ("POST / HTTP/1.1\nA: b\nbody", "3:1"), (json.dumps({"body": 1}), "1:1")]
)
def test_a_file_that_is_no_request_is_an_error(cli, data, place):
    ran = cli("verify", "-", "--json", stdin=data)
    assert (
        ran.code == 2
        and f"<stdin>:{place}" in ran.err
        and ran.json["diagnostics"][0]["code"] == "vcd-capture"
    )


def test_verifying_needs_a_key(cli):
    assert "NOPE is not set" in cli("verify", "-", "--key-env", "NOPE", stdin=capture()).err


def test_hostile_headers_stay_text(cli):
    out = cli("verify", "-", stdin=capture().replace(b"h.example", HOSTILE.encode())).out
    assert "deny[msg]" in out and "\x1b" not in out


WORDS = st.text(st.characters(exclude_characters='"'))


@given(WORDS, st.lists(st.sampled_from(signing.SIGNED)), WORDS)
def test_a_signature_header_parses_back(algorithm, names, signature):
    header = signing.SignatureHeader(algorithm, tuple(names), signature)
    assert signing.parse_signature_header(str(header)) == header
    assert signing.parse_signature_header(f'{header},signature="again"') is None


@given(st.integers(0, len(capture())), st.integers(0, 20), st.binary(max_size=8))
def test_a_damaged_capture_never_verifies_with_another_body(start, length, noise):
    try:
        request = parse_capture(capture()[:start] + noise + capture()[start + length :], "f")
    except FileError:
        return
    assert not verify(request, KEY).valid or request.body == BODY
