import json
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hookbench.platforms.vcd.exchange.reply import read_reply
from hookbench.platforms.vcd.exchange.task import TASK_TYPE
from hookbench.platforms.vcd.limits import REPLY_BYTES
from tests.vcd.parts import update_part

STREAM = "multipart/form-data; boundary=cut"
APPROVED = b"Content-Type: text/plain\napproved\n--cut\n"
DOCUMENTED = b"--cut\n" + update_part(progress=40, details="checking quota") + APPROVED


def ending(content_type, body, status=200):
    return list(read_reply(status, content_type, [body]))[-1]


@pytest.mark.parametrize("status", [201, 202, 204, 302, 401, 500])
def test_any_status_but_200_is_an_error(status):
    task = ending("text/plain", b"why", status)
    assert (task.status, task.details) == ("error", "why") and str(status) in task.summary


@pytest.mark.parametrize("content_type", ["", "text/plain", "Text/Plain; charset=latin-1"])
def test_a_simple_reply_is_the_result(content_type):
    task = ending(content_type, "好\n".encode())
    assert (task.status, task.result) == ("success", "好\n")


def test_json_is_outside_the_contract():
    task = ending("application/json", b'{"status": "success"}')
    assert task.status == "unknown" and "outside VCD's documented contract" in task.summary


@pytest.mark.parametrize("status", ["success", "error", "aborted"])
@pytest.mark.parametrize("code", [500, "500"])
def test_a_single_update_is_applied(status, code):
    error = {"majorErrorCode": code, "minorErrorCode": "X", "message": "m"}
    update = {"status": status, "progress": 100, "operation": "o", "details": "d", "error": error}
    update["result"] = {"resultContent": "r"}
    assert ending(f"{TASK_TYPE};version=37", json.dumps(update).encode()).to_json() == {**update, "notes": []}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"status": "running"}', "not acceptable"),
        (b'{"status": "canceled"}', "not acceptable"),
        (b'{"status": "SUCCESS"}', "not acceptable"),
        (b'{"progress": 5}', "not acceptable"),
        (b'{"status": "success",}', "not valid JSON"),
        (b"[" * 100_000, "nested deeper"),
        (b"[]", "not a JSON object"),
        (b'{"status": "success", "progress": 101}', "0 to 100"),
        (b'{"status": "success", "progress": true}', "whole number"),
        (b'{"status": "success", "result": {"resultContent": {}}}', "`result.resultContent` is not text"),
        (b'{"status": "error", "error": {"message": 1}}', "`error.message` is not text"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_update_is_an_error(body, cause):
    task = ending(TASK_TYPE, body)
    assert task.status == "error" and cause in task.summary


def test_the_documented_stream_keeps_what_later_parts_leave_out():
    first, last = read_reply(200, STREAM, [DOCUMENTED])
    assert (first.status, first.progress, first.details) == ("running", 40, "checking quota")
    assert last == first._replace(status="success", result="approved") and not last.notes


def test_nothing_is_read_after_the_part_that_ends_the_task():
    chunks = iter([b"--cut\n" + update_part(status="aborted") + APPROVED, b"unread"])
    assert [task.status for task in read_reply(200, STREAM, chunks)] == ["aborted"]
    assert next(chunks) == b"unread"


@pytest.mark.parametrize(
    ("content_type", "body", "cause"),
    [
        (STREAM, b"--cut\n" + update_part(progress=100, status="canceled"), "left incomplete"),
        (STREAM, b"", "left incomplete"),
        (STREAM, DOCUMENTED.removesuffix(b"--cut\n"), "left incomplete"),
        (STREAM, b"--cut\n" + update_part(progress="1") + APPROVED, "whole number"),
        ("multipart/form-data", DOCUMENTED, "no boundary"),
    ],
)
def test_a_stream_that_does_not_end_the_task_is_an_error(content_type, body, cause):
    task = ending(content_type, body)
    assert task.status == "error" and cause in task.summary


@pytest.mark.parametrize(
    ("body", "deviation"),
    [
        (DOCUMENTED.replace(b"\n", b"\r\n"), None),
        (DOCUMENTED.rstrip(), None),
        (DOCUMENTED.rstrip() + b"--\n", "ends in --"),
        (DOCUMENTED.replace(b"plain\n", b"plain\n\n"), "blank line"),
        (
            DOCUMENTED.replace(b"plain\n", b"plain\nContent-Disposition: form-data\n"),
            "other than Content-Type",
        ),
        (b"hello\n" + DOCUMENTED, "before the first boundary"),
    ],
)
def test_other_framings_are_read_and_named(body, deviation):
    task = ending('multipart/form-data; boundary="cut"', body)
    assert (task.status, task.result, task.progress) == ("success", "approved", 40)
    assert [deviation in note for note in task.notes] == ([True] if deviation else [])


def test_only_a_whole_line_is_a_boundary():
    assert (
        ending(STREAM, b"--cut\nContent-Type: text/plain\n--cutlery\na --cut\n--cut").result
        == "--cutlery\na --cut"
    )


def test_a_reply_past_the_limit_is_an_error():
    endless = iter(lambda: b"x" * 65536, None)
    assert f"{REPLY_BYTES // 10**6} MB" in list(read_reply(200, "", endless))[-1].summary


FRAGMENTS = [
    b"--cut",
    b"--",
    b"\n",
    b"\r\n",
    b"--cut\n",
    APPROVED,
    update_part(progress=1, details="é"),
    "好".encode(),
]


@given(st.lists(st.sampled_from(FRAGMENTS) | st.binary(max_size=4)), st.sets(st.integers(0, 400)))
def test_chunk_boundaries_never_matter(fragments, cuts):
    body = b"--cut\n" + b"".join(fragments)
    whole = list(read_reply(200, STREAM, [body]))
    for ends in (sorted(cuts), range(len(body))):
        assert list(read_reply(200, STREAM, (body[a:b] for a, b in pairwise([0, *ends, None])))) == whole
    assert [task.ended for task in whole] == [False] * (len(whole) - 1) + [True]


@given(st.text(), st.binary())
def test_any_reply_ends_the_task(parameters, body):
    for content_type in (parameters, TASK_TYPE, f"multipart/form-data; boundary{parameters}"):
        assert ending(content_type, body).ended
