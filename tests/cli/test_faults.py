"""Ctrl-C, closed pipes, full disks and oversized inputs, on real processes."""

import os
import resource
import signal
import subprocess

import psutil
import pytest

from hookbench.limits import INPUT_BYTES
from tests.rego_support import ENDLESS, rfs_hook
from tests.support import HOOKBENCH, SAMPLES, wait_until, write_files
from tests.terminal import have_ended

HELLO = SAMPLES / "hello-world-hook"


@pytest.fixture
def slow(tmp_path):
    manifest = 'kind = "rfs"\n[cases.a]\nexpect = "pass"\n'
    return rfs_hook(
        tmp_path, f"hook_result := {ENDLESS} + input.a", manifest=manifest, **{"cases/a.json": '{"a": 1}'}
    ).path


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize(
    "line",
    [
        "eval . --case a",
        "eval . --inputs cases",
        "why . --case a",
        "test",
        "probe",
        "watch",
        "impact . --against .",
    ],
)
def test_a_stopped_command_leaves_no_engine_and_no_traceback(slow, line, stop):
    process = subprocess.Popen(
        [*HOOKBENCH, *line.split()], cwd=slow, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    engines = wait_until(psutil.Process(process.pid).children)
    wait_until(lambda: engines[0].cpu_times().user > 0.1)
    process.send_signal(stop)
    _, errors = process.communicate(timeout=60)
    assert b"Traceback" not in errors
    # Python ends itself by SIGINT if that arrives inside an eval(), which a shell shows as 130 too.
    assert process.returncode in ((-stop,) if stop == signal.SIGKILL else (130, -signal.SIGINT))
    wait_until(lambda: have_ended(engines))


@pytest.mark.parametrize(
    "line", ["--help", "eval . --case hello", "why . --case hello --json", "check", "test", "watch"]
)
def test_a_closed_pipe_ends_a_command_quietly(line):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*HOOKBENCH, *line.split()], cwd=HELLO, stdout=writing, stderr=subprocess.PIPE, timeout=60
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_under_the_output_is_an_error_not_a_pass():
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [*HOOKBENCH, "eval", HELLO, "--case", "hello"], stdout=full, stderr=subprocess.PIPE
        )
    assert (done.returncode, done.stderr) == (2, b"error: input/output: No space left on device\n")


@pytest.mark.parametrize("file", ["in.json", "policy.rego", "hook.toml"])
def test_an_oversized_file_is_refused_in_little_memory(tmp_path, file):
    folder = write_files(rfs_hook(tmp_path).path, {"in.json": "{}"})
    os.truncate(folder / file, 20 * INPUT_BYTES)
    done = subprocess.run(
        [*HOOKBENCH, "eval", ".", "--input", "in.json"],
        cwd=folder,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (200_000_000, 200_000_000)),
    )
    assert done.returncode == 2
    assert f"{file}:1:1: error: larger than the limit of".encode() in done.stdout


def test_an_endless_stdin_is_cut_off():
    with open("/dev/zero", "rb") as zeros:
        done = subprocess.run([*HOOKBENCH, "eval", HELLO, "--input", "-"], stdin=zeros, capture_output=True)
    assert (done.returncode, b"larger than the limit" in done.stdout) == (2, True)


@pytest.mark.parametrize("opener", ["[", "(", "{", "count(", "[1 | "])
def test_a_policy_nested_without_end_is_an_error(cli, tmp_path, opener):
    hook = rfs_hook(tmp_path, "hook_result := " + opener * 50_000)
    ran = cli("eval", hook.path, "--input", "-", "--deadline", "2", "--json", stdin="{}")
    assert (ran.code, ran.json["verdict"]) == (2, "error")


def in_a_deleted_folder(tmp_path, line, redirect=""):
    (gone := tmp_path / "gone").mkdir()
    return subprocess.run(
        ["sh", "-c", f'rmdir "$0" && exec "$@" {redirect}', gone, *HOOKBENCH, *line.split()],
        cwd=gone,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("line", ["check", "test", "watch", "eval . --case a"])
def test_a_deleted_current_folder_is_named_as_the_cause(tmp_path, line):
    done = in_a_deleted_folder(tmp_path, line)
    assert done.returncode == 2
    assert "the current folder has been deleted" in done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_deleted_current_folder_is_not_blamed_for_a_full_disk(tmp_path):
    done = in_a_deleted_folder(tmp_path, "payload create", redirect="> /dev/full")
    assert done.returncode == 2
    assert "No space left on device" in done.stderr
