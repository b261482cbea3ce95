import json
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from hookbench.authoring.evaluate import evaluate
from hookbench.errors import Cancelled
from hookbench.platforms.iplm.entry_point import OUTPUT_BYTES
from hookbench.platforms.iplm.payloads import starter_input
from hookbench.workspace.inputs import Input
from tests.iplm.hooks import PYTHON, SH, codes, has_ended, has_started, make_hook
from tests.support import HOOKBENCH, HOSTILE, ROOT, wait_until, write_files

LARGE = Input.from_value("large", {"ip": {"description": "x" * 3_000_000}}, "iplv-create")


@pytest.mark.parametrize(
    ("body", "verdict", "message"),
    [
        ("echo ignored", "pass", ""),
        ("echo 不行; echo because >&2; exit 1", "fail", "不行\nbecause"),
        (r"printf 'caf\351'; exit 1", "fail", "caf\ufffd"),
        ("echo why; exit 2", "error", "the script exited with 2: why"),
        ("kill -s TERM $$", "error", "killed by a signal"),
    ],
)
def test_the_exit_code_decides(run, body, verdict, message):
    outcome = run(SH + body)
    assert (outcome.verdict, "iplm-exit-code" in codes(outcome)) == (verdict, verdict == "error")
    assert message in outcome.message if verdict == "error" else outcome.message == message


def test_it_gets_the_action_the_exact_payload_and_nothing_of_the_author_s(run, monkeypatch, private_home):
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "the-author's")
    given = Input("case", '{"n": 1.10,  "é": 1e400}\n'.encode(), "alias-lock")
    source = "#!/usr/bin/env python3\nimport json, os, sys\n"
    source += "print(json.dumps([sys.argv[1:], sys.stdin.read(), dict(os.environ)]))"
    arguments, stdin, environment = json.loads(run(source, given).output[0])
    assert (arguments, stdin) == (["alias-lock"], given.text)
    assert set(environment) - {"__CF_USER_TEXT_ENCODING"} == {"PATH", "HOME", "LANG"}
    assert environment["HOME"] != str(private_home)


@pytest.mark.parametrize(
    "body", ["exit 0", "exec <&-; sleep 0.05", "head -c 300000 /dev/zero; cat >/dev/null"]
)
def test_a_script_need_not_read_a_large_payload_first_or_at_all(run, body):
    assert run(SH + body, LARGE).verdict == "pass"


def test_output_is_capped_even_if_it_never_ends(run):
    outcome = run(SH + "yes", settings="execution_timeout = 1000")
    assert {"iplm-timeout", "iplm-output-cap"} <= codes(outcome)
    assert len(outcome.detail.output) == OUTPUT_BYTES


def test_the_timeout_ends_the_whole_process_group(run, tmp_path):
    pid = tmp_path / "pid"
    outcome = run(
        f"{SH}trap '' TERM\nsleep 600 &\necho $! > {pid}\nwait", settings="execution_timeout = 1500"
    )
    assert (outcome.verdict, outcome.message) == ("error", "stopped at the execution timeout of 1.5 s")
    wait_until(lambda: has_ended(pid))


def test_a_background_process_neither_delays_the_verdict_nor_survives(run, tmp_path):
    pid = tmp_path / "pid"
    outcome = run(f"{SH}sleep 600 &\necho $! > {pid}")
    assert (outcome.verdict, codes(outcome)) == ("pass", {"iplm-left-running"})
    wait_until(lambda: has_ended(pid))


def sleeper(tmp_path):
    source = f"{SH}sleep 600 &\necho $! > {tmp_path}/pid\nwait"
    return make_hook(tmp_path / "rule", source, "execution_timeout = 100000", ["create"]), tmp_path / "pid"


def test_cancelling_ends_the_script(tmp_path, consenting):
    (hook, pid), cancel = sleeper(tmp_path), Event()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(evaluate, hook, starter_input("create"), consenting._replace(cancel=cancel))
        wait_until(lambda: has_started(pid))
        cancel.set()
        assert isinstance(running.exception(), Cancelled)
    wait_until(lambda: has_ended(pid))


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_ending_hookbench_leaves_no_orphan(tmp_path, how, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    hook, pid = sleeper(tmp_path)
    command = [*HOOKBENCH, "eval", hook.path, "--case", "create"]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE) as process:
        wait_until(lambda: has_started(pid))
        process.send_signal(how)
        assert process.stderr.read() == b""
    wait_until(lambda: has_ended(pid))


def test_a_script_finds_the_hook_s_other_files_and_leaves_nothing_in_its_folder(run, tmp_path):
    outcome = run(PYTHON + "import rules\nsys.exit(rules.REASON)", **{"rules.py": "REASON = 'no'"})
    assert (outcome.verdict, outcome.message) == ("fail", "no")
    assert {file.name for file in (tmp_path / "rule").iterdir()} == {"hook", "hook.toml", "rules.py"}


def test_a_compiled_program_runs(tmp_path, cli):
    folder = write_files(tmp_path / "rule", {"hook.toml": 'kind = "iplm"\n'})
    shutil.copy(shutil.which("false"), folder / "false")
    ran = cli("eval", folder, "--input", "-", "--action", "iplv-edit", "--json", stdin="{}")
    assert (ran.code, ran.json["exit_code"]) == (1, 1)


def test_a_bare_script_runs_from_the_command_line_and_its_output_stays_text(tmp_path, cli):
    folder = write_files(tmp_path / "my hooks é", {"rule.sh": f"{SH}printf '%s' \"$1\" '{HOSTILE}'; exit 1"})
    ran = cli("eval", folder / "rule.sh", "--input", "-", "--action", "iplv-copy", stdin="{}")
    assert ran.code == 1
    assert "iplv-copy[/][bold red]deny[msg]" in ran.out
    assert "\x1b" not in ran.out + ran.err


def test_a_payload_saved_by_powershell_arrives_as_utf_8(tmp_path, cli):
    hook = make_hook(tmp_path / "rule", PYTHON + "sys.exit(payload['ip']['name'])")
    (tmp_path / "case.json").write_bytes('{"ip":\r\n {"name": "锁相环"}}'.encode("utf-16"))
    ran = cli("eval", hook.path, "--input", tmp_path / "case.json", "--action", "iplv-edit", "--json")
    assert ran.json["message"] == "锁相环"


def test_a_payload_that_is_no_json_is_never_sent(run, tmp_path):
    outcome = run(f"{SH}touch {tmp_path}/ran", Input("case", b"{'a': False}", "iplv-edit"))
    assert (outcome.verdict, outcome.diagnostics[0].file, (tmp_path / "ran").exists()) == (
        "error",
        "case",
        False,
    )


def test_many_runs_at_once_each_get_their_own_result(tmp_path, consenting):
    hook = make_hook(tmp_path / "rule", SH + "cat; exit 1")
    inputs = [Input.from_value("case", {"n": number}, "iplv-edit") for number in range(40)]
    with ThreadPoolExecutor(8) as pool:
        messages = list(pool.map(lambda given: evaluate(hook, given, consenting).message, inputs))
    assert messages == [given.text for given in inputs]
