import os
import subprocess

import pytest

from hookbench import __version__
from tests.support import HOOKBENCH, HOSTILE, SAMPLES


def test_version(cli):
    assert cli("--version") == (0, f"hookbench {__version__}\n", "")


def test_a_misspelt_command_is_corrected(cli):
    ran = cli("evl")
    assert (ran.code, "`hookbench eval`" in ran.err) == (2, True)


def test_wrong_usage_exits_2_and_is_json_on_request(cli):
    ran = cli("new", "cobol", "x", "--json")
    assert (ran.code, "cobol" in ran.json["error"]) == (2, True)


def test_the_workbench_needs_a_terminal(cli, tmp_path):
    assert "needs a terminal" in cli(tmp_path).err


def test_init_adds_the_samples_and_overwrites_nothing(cli, tmp_path):
    assert cli("init", tmp_path / "w", "--json").json["added"] == sorted(
        p.parent.name for p in SAMPLES.glob("*/hook.toml")
    )
    policy = tmp_path / "w/hello-world-hook/policy.rego"
    policy.write_text("mine")
    assert cli("init", tmp_path / "w", "--json").json["added"] == []
    assert policy.read_text() == "mine"


def test_error_text_holds_no_escape_code(cli):
    err = cli("check", HOSTILE).err
    assert "[bold red]deny[msg]" in err
    assert err.replace("\n", "").isprintable()


def test_the_shell_completes_commands(cli):
    assert "_HOOKBENCH_COMPLETE" in cli("completion", "bash").out
    env = os.environ | {
        "_HOOKBENCH_COMPLETE": "bash_complete",
        "COMP_WORDS": "hookbench ev",
        "COMP_CWORD": "1",
    }
    assert subprocess.check_output(HOOKBENCH, env=env, text=True) == "plain,eval\n"


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_no_color_is_set(no_color, coloured):
    ours, theirs = os.openpty()
    env = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    subprocess.run(
        [*HOOKBENCH, "eval", SAMPLES / "hello-world-hook", "--case", "hello"],
        stdout=theirs,
        env=env,
        check=True,
    )
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert (b"PASS" in shown.upper(), b"\x1b[" in shown) == (True, coloured)


def test_chinese_names_keep_columns_straight(cli, samples):
    cases = samples / "hello-world-hook/cases"
    (cases / "你好.json").write_text((cases / "hello.json").read_text())
    lines = cli("test", cases.parent).out.splitlines()
    assert "  - 你好        pass, expects nothing yet" in lines
    assert any(line.startswith("  ✓ hello       pass") for line in lines)
