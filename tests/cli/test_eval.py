import json
import subprocess

import pytest

from tests.rego_support import ENDLESS, HEAD, PASSING, rfs_hook
from tests.support import HOOKBENCH, HOSTILE, SAMPLES, write_files

HELLO = SAMPLES / "hello-world-hook"


@pytest.mark.parametrize(
    ("text", "verdict", "code"),
    [
        ('{"message": "hello"}', "pass", 0),
        ('{"message": ""}', "fail", 1),
        ("{", "error", 2),
        ("{}", "no-decision", 3),
    ],
)
def test_each_verdict_has_its_exit_code(cli, text, verdict, code):
    ran = cli("eval", HELLO, "--input", "-", "--json", stdin=text)
    assert (ran.code, ran.json["verdict"]) == (code, verdict)
    assert cli("eval", HELLO, "--input", "-", stdin=text).out.startswith(verdict.upper())


def test_diagnostics_name_files_that_open_from_here(cli, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    (found,) = cli("eval", "hello-world-hook", "--case", "no-message", "--json").json["diagnostics"]
    assert (found["file"], found["line"], found["column"]) == ("hello-world-hook/policy.rego", 13, 15)


def test_a_missing_input_is_an_error_verdict(cli, tmp_path):
    ran = cli("eval", HELLO, "--input", tmp_path / "nope.json", "--json")
    assert (ran.code, ran.json["verdict"], ran.json["diagnostics"][0]["code"]) == (
        2,
        "error",
        "file-unreadable",
    )


@pytest.mark.parametrize(
    "args",
    [
        [],
        ["--case", "nope"],
        ["--case", "hello", "--inputs", "."],
        [HELLO, "--case", "hello"],
        ["--data", "x"],
    ],
)
def test_wrong_usage_exits_2_with_a_way_out(cli, args):
    ran = cli("eval", HELLO, *args)
    assert (ran.code, ran.out, len(ran.err.splitlines())) == (2, "", 2)


def test_a_runaway_policy_is_an_error(cli, tmp_path):
    hook = rfs_hook(tmp_path, f"hook_result := {ENDLESS}")
    ran = cli("eval", hook.path, "-i", "-", "--deadline", "0.3", "--json", stdin="{}")
    assert (ran.code, ran.json["message"]) == (2, "stopped at the deadline of 0.3 s")


def test_hostile_text_reaches_the_terminal_as_text(cli, tmp_path):
    hook = rfs_hook(tmp_path, 'hook_result := {"is_passed": false, "err_msg": input} if print(input)')
    write_files(tmp_path, {"in.json": json.dumps(HOSTILE)})
    for command in ("eval", "why"):
        ran = cli(command, hook.path, "-i", tmp_path / "in.json")
        assert "[bold red]deny[msg]" in ran.out
        assert not set("\x1b\x07\x9b\u202e") & set(ran.out + ran.err)
    assert cli("eval", hook.path, "-i", tmp_path / "in.json", "--json").json["message"] == HOSTILE


def test_a_query_over_files_input_and_data(cli, tmp_path):
    write_files(
        tmp_path,
        {
            "a.rego": "package a\nx := data.b.y + input.n",
            "b.rego": "package b\ny := data.n",
            "d.json": '{"n": 1}',
        },
    )
    files = [tmp_path / "a.rego", tmp_path / "b.rego", "--data", tmp_path / "d.json", "-i", "-", "--json"]
    ran = cli("eval", *files, "--query", "v := data.a.x; v * 2", stdin='{"n": 2}')
    assert (ran.code, ran.json["results"]) == (0, [{"bindings": {"v": 3}, "expressions": [True, 6]}])
    assert cli("eval", *files, "--query", "data.a.x", stdin="{}").json["results"] == []


def test_a_query_that_does_not_compile(cli):
    ran = cli("eval", "--query", "1 + x", "--json")
    assert (ran.code, ran.json["diagnostics"][0]["file"]) == (2, "<query>")


def test_a_query_on_a_hook_sees_its_rules(cli):
    assert cli("eval", HELLO, "--case", "hello", "-q", "hook_result.is_passed").out == "true\n"


def test_why_prints_what_the_pane_shows(cli):
    ran = cli("why", SAMPLES / "private-buckets-hook", "--case", "public-bucket", "--profile", "--json")
    assert (ran.code, ran.json["summary"]["text"]) == (1, 'acl = "public-read"')
    assert ran.json["summary"]["path"] == ["resource_changes", 0, "change", "after", "acl"]
    assert ran.json["profile"]


def test_assist_prints_what_the_editor_offers(cli):
    ran = cli("assist", HELLO / "policy.rego", 13, 22, "--case", "hello", "--json").json
    assert ran["docs"]["title"] == 'input.message = "hello"'
    assert "message" in [one["label"] for one in ran["completions"]]
    assert cli("assist", HELLO / "policy.rego", 99, 1).code == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_encoding_in_a_c_locale_and_a_chinese_path(tmp_path, encoding):
    files = {
        "hook.toml": 'kind = "rfs"\n[rfs]\ntarget_stacks = "ALL"\n',
        "policy.rego": HEAD
        + PASSING.replace("true", 'false, "err_msg": $"café {input.名}"').replace("input.名", 'input["名"]'),
        "cases/例.json": '{\n"名": "桶"}\n',
    }
    folder = write_files(
        tmp_path / "é 检查" / "检查",
        {name: text.replace("\n", "\r\n").encode(encoding) for name, text in files.items()},
    )
    env = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run(
        [*HOOKBENCH, "eval", folder, "--case", "例"], env=env, capture_output=True, check=False
    )
    assert (done.returncode, done.stdout.decode().splitlines()[1:]) == (1, ["café 桶"])


@pytest.mark.parametrize("command", ["eval", "why"])
def test_an_action_is_refused_where_it_would_mean_nothing(cli, samples, command):
    ran = cli(command, samples / "hello-world-hook", "--case", "hello", "--action", "iplv-copy")
    assert (ran.code, "--action is for iplm hooks" in ran.err) == (2, True)
