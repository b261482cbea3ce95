import json
import shutil
import signal
import subprocess

import pytest

from hookbench.authoring.watch import Watcher
from hookbench.platforms.base import Context
from tests.authoring.hooks import script, size_limit, sizes
from tests.support import HOOKBENCH, write_files

TEST = 'package t\ntest_it if data.policy.hook_result.is_passed with input as {"size": 1}\n'


@pytest.fixture
def watcher(tmp_path, context):
    sizes(write_files(tmp_path / "one", {"t_test.rego": TEST}))
    sizes(tmp_path / "two")
    watcher = Watcher(tmp_path, lambda _: context)
    assert reruns(watcher) == {"one": {"big", "small", "test_it"}, "two": {"big", "small"}}
    return watcher


def reruns(watcher):
    return {rerun.report.hook.name: rerun.affected for rerun in watcher.refresh().reruns}


@pytest.mark.parametrize(
    ("files", "affected"),
    [
        ({}, {}),
        ({"one/README.md": "Hello"}, {}),
        ({"one/cases/big.json": '{"size": 600}'}, {"one": {"big"}}),
        ({"two/cases/new.json": "{}"}, {"two": {"new"}}),
        ({"one/t_test.rego": TEST + "\n"}, {"one": {"test_it"}}),
        ({"one/policy.rego": size_limit(200)}, {"one": {"big", "small", "test_it"}}),
    ],
)
def test_only_what_a_change_affects_is_rerun(watcher, tmp_path, files, affected):
    write_files(tmp_path, files)
    assert reruns(watcher) == affected


def test_a_new_expectation_is_judged_without_a_run(watcher, tmp_path):
    manifest = tmp_path / "two/hook.toml"
    manifest.write_text(manifest.read_text().replace('"pass"', '"error"'))
    latest = watcher.refresh()
    assert (latest.changed, latest.failing) == ([manifest], ["two"])
    assert [(rerun.affected, rerun.report.fresh) for rerun in latest.reruns] == [({"small"}, set())]


def test_a_failure_stays_until_it_is_fixed(watcher, tmp_path):
    write_files(tmp_path, {"one/policy.rego": size_limit(10) + "helper(x) := x\n"})
    assert watcher.refresh().failing == ["one"]
    write_files(tmp_path, {"two/cases/big.json": '{"size": 600}'})
    assert watcher.refresh().failing == ["one"]
    write_files(tmp_path, {"one/policy.rego": size_limit(10)})
    assert watcher.refresh().failing == []


def test_hooks_come_and_go(watcher, tmp_path):
    shutil.move(tmp_path / "two", tmp_path / "three")
    latest = watcher.refresh()
    assert (latest.removed, [rerun.report.hook.name for rerun in latest.reruns]) == (
        [tmp_path / "two"],
        ["three"],
    )
    shutil.rmtree(tmp_path)
    assert watcher.refresh().hooks == 0


def test_a_scripts_run_bit_counts_as_a_change(tmp_path, engines):
    hook = script(tmp_path, "", {"one": {}}, '[cases.one]\naction = "iplv-edit"\nexpect = "pass"\n')
    watcher = Watcher(hook.path, lambda _: Context(engines, run_scripts=True))
    assert watcher.refresh().reruns[0].report.cases[0].status == "passed"
    (tmp_path / "hook.py").chmod(0o644)
    assert watcher.refresh().reruns[0].report.cases[0].status == "failed"


def test_the_command_follows_a_rename_style_save_and_ends_on_ctrl_c(tmp_path):
    sizes(tmp_path / "one")
    pipe = subprocess.PIPE
    with subprocess.Popen([*HOOKBENCH, "watch", "--json"], cwd=tmp_path, stdout=pipe, stderr=pipe) as process:
        try:
            assert json.loads(process.stdout.readline())["failing"] == []
            write_files(tmp_path, {"one/.new": size_limit(100)})
            (tmp_path / "one/.new").replace(tmp_path / "one/policy.rego")
            second = json.loads(process.stdout.readline())
            assert (second["changed"], second["failing"]) == (["one/policy.rego"], ["one"])
            process.send_signal(signal.SIGINT)
            assert (process.wait(60), process.stderr.read()) == (130, b"")
        finally:
            process.kill()
