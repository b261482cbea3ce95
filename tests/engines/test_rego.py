import json
import os
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from hookbench import exactjson
from hookbench.engines import Engines
from hookbench.engines.rego import engine
from hookbench.engines.supervisor import EngineError
from hookbench.errors import Cancelled, FileError
from hookbench.limits import JSON_DEPTH, MB
from hookbench.workspace.inputs import Input
from tests.benchmarks.plans import plan
from tests.rego_support import ENDLESS, HEAD, given
from tests.support import wait_until


def value_of(engines, query, document=None, sources=None):
    answer = engines.rego.query(sources or {}, query, document)
    assert not answer.errors
    return answer.results[0]["expressions"][0]


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(), inner, max_size=4),
    max_leaves=12,
)


@for_all(value=json_values, escaped=st.booleans())
def test_any_json_comes_back_as_it_went_in(engines, value, escaped):
    document = Input.from_text("i", json.dumps({"v": value}, ensure_ascii=escaped))
    assert value_of(engines, "input", document) == {"v": value}


@pytest.mark.parametrize("number", ["12345678901234567890123", "0.1000000000000000055511", "1.0", "1e3"])
def test_numbers_keep_their_digits(engines, number):
    document = Input.from_text("i", f'{{"n": {number}}}')
    assert exactjson.dumps(value_of(engines, "input.n", document)) == number


def test_large_integers_are_compared_exactly(engines):
    assert value_of(engines, "[input == 9007199254740992]", given(9007199254740993)) == [False]


def test_built_ins_that_depend_on_gos_json_encoder_work(engines):
    parsed = value_of(engines, 'rego.parse_module("a.rego", "package foo")')
    assert parsed["package"]["path"][1]["value"] == "foo"


def test_a_built_in_error_is_undefined_with_a_warning(engines):
    answer = engines.rego.query(
        {"p.rego": HEAD + "x := lower(input.name)"}, "data.policy.x", given({"name": None})
    )
    assert (answer.results, answer.errors) == ([], [])
    assert [(w.code, w.line, w.column) for w in answer.warnings] == [("builtin-error", 5, 6)]


def test_print_is_captured_and_capped(engines):
    assert engines.rego.query({}, 'print("a", 1, input.x)', given({})).output == ["a 1 <undefined>"]
    flood = engines.rego.query({}, '[1 | some n in numbers.range(1, 300000); print("line", n)]', None).output
    assert flood[-1] == "(output cut at 1 MB)"


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ('{"a": 1,\n "a": 2}', "json-duplicate-key", 2),
        ('{"a": 1,\n "\\u0061": 2}', "json-duplicate-key", 2),
        ("{}\n{}", "json-syntax", 2),
        ('{"a": [1,]}', "json-syntax", 1),
        ("", "json-syntax", 1),
        ("[" * (JSON_DEPTH + 1) + "]" * (JSON_DEPTH + 1), "json-too-deep", 1),
        ("[" * 1_000_000, "json-too-deep", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_input_is_refused_with_its_place(engines, text, code, line):
    with pytest.raises(FileError) as caught:
        engines.rego.query({}, "input", Input.from_text("in.json", text))
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == (code, line)


def test_the_deepest_allowed_input_is_read(engines):
    assert value_of(engines, "count(input)", Input.from_text("i", "[" * JSON_DEPTH + "]" * JSON_DEPTH)) == 1


def test_large_inputs_are_sent_again_once_the_bridge_has_dropped_them(engines):
    plans = [Input.from_text("i", plan(3000 + extra)) for extra in range(4)]
    counts = [value_of(engines, "count(input.resource_changes)", one) for one in plans + plans]
    assert counts == [3000, 3001, 3002, 3003] * 2


def test_requests_from_many_threads_get_their_own_answers(engines):
    def ask(number):
        return value_of(
            engines, "data.policy.x", given(number), {"p.rego": f"{HEAD}x := input + {number % 5}"}
        )

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, range(200))) == [number + number % 5 for number in range(200)]


def test_a_runaway_policy_ends_at_the_deadline_and_the_next_one_works():
    with Engines(deadline=1) as engines:
        with pytest.raises(EngineError, match="deadline of 1 s"):
            engines.rego.query({}, ENDLESS, None)
        assert value_of(engines, "1 + 1") == 2


def test_a_greedy_policy_ends_at_the_memory_cap_and_the_next_one_works(monkeypatch):
    monkeypatch.setattr(engine, "_BASE_MEMORY", 150 * MB)
    with Engines(deadline=120) as engines:
        with pytest.raises(EngineError, match="memory cap of 150 MB"):
            engines.rego.query({}, "count(numbers.range(1, 1000000000))", None)
        assert value_of(engines, "1 + 1") == 2


def test_a_cancelled_request_leaves_the_engine_running():
    with Engines(deadline=120) as engines:
        assert value_of(engines, "1") == 1
        cancel = threading.Event()
        threading.Timer(0.2, cancel.set).start()
        with pytest.raises(Cancelled):
            engines.rego.query({}, ENDLESS, None, cancel=cancel)
        assert value_of(engines, "2") == 2


def test_a_request_survives_the_bridge_being_killed_under_it():
    document = Input.from_text("i", plan(100))
    slow = "count([1 | some r in input.resource_changes; some _ in numbers.range(1, 10000)])"
    with Engines(deadline=120) as engines, ThreadPoolExecutor() as pool:
        value_of(engines, "count(input)", document)
        bridge = psutil.Process(engines.rego.pid)
        idle = bridge.cpu_times().user
        answer = pool.submit(value_of, engines, slow, document)
        wait_until(lambda: bridge.cpu_times().user > idle + 0.03)
        os.kill(bridge.pid, signal.SIGKILL)
        assert answer.result() == 1_000_000
        assert engines.rego.pid != bridge.pid


def test_a_schema_reference_reaches_neither_a_socket_nor_a_file(engines, tmp_path):
    schema = tmp_path / "schema.json"
    schema.write_text('{"const": "secret"}')
    with socket.create_server(("127.0.0.1", 0)) as server:
        for address in (f"http://127.0.0.1:{server.getsockname()[1]}/", schema.as_uri()):
            for spelled in ("input", "json.marshal(input)"):
                answer = engines.rego.query(
                    {}, f'json.match_schema(`"secret"`, {spelled})', given({"$ref": address})
                )
                assert answer.results == []
                assert answer.warnings
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert value_of(engines, 'json.match_schema({"a": 1}, {"required": ["a"]})') == [True, []]


def test_regals_own_built_ins_are_not_offered(engines):
    assert "undefined function" in engines.rego.query({}, "regal.last([1])", None).errors[0].message
    assert not {"regal.last", "http.send"} & engines.rego.builtins().keys()


def test_coverage_of_two_runs_merges(engines):
    sources = {"p.rego": HEAD + 'x := "a" if {\n\tinput > 1\n}\n\nx := "b" if {\n\tinput <= 1\n}\n'}
    high, low = (engines.rego.query(sources, "data.policy.x", given(n), cover=True).coverage for n in (2, 0))
    assert high.lines("p.rego") == {5: True, 6: True, 9: False, 10: True}
    assert (high.percent(sources), high.merged(low).percent(sources)) == (75, 100)


def test_reads_name_what_was_used_and_what_was_missing(engines):
    body = 'x if {\n\tsome r in input.items\n\tnot r.key\n\tobject.get(r, ["a", "b"], 0) == 1\n}'
    document = given({"items": [{"a": {"b": 1}, "unused": 2}]})
    reads = engines.rego.query({"p.rego": HEAD + body}, "data.policy.x", document, reads=True).reads
    assert {(read.path, read.line, read.is_missing) for read in reads if len(read.path) > 2} == {
        (("items", 0, "key"), 7, True),
        (("items", 0, "a", "b"), 8, False),
    }


def test_opas_runner_reports_each_kind_of_test(engines):
    tests = "test_a if 1 == 1\ntest_b if 1 == 2\ntodo_test_c if false\n"
    tests += 'test_d[n] if {\n\tsome n in ["x", "y"]\n\tn == "x"\n}\n'
    run = engines.rego.test({"p_test.rego": HEAD + tests})
    assert [(test.name, test.status, test.failed_cases) for test in run.tests] == [
        ("test_a", "pass", ()),
        ("test_b", "fail", ()),
        ("todo_test_c", "skip", ()),
        ("test_d", "fail", ("test_d.y",)),
    ]
