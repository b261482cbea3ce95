"""A release folder, through the commands that every remote shares."""

import errno
import json
import os
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from hookbench.errors import HookbenchError
from hookbench.platforms.iplm.release.remote import ReleaseFolder
from hookbench.platforms.remote import Conflict, Release
from hookbench.workspace.hook import load_hook
from tests.iplm.hooks import SH, call, make_hook, release
from tests.support import SAMPLES, write_files

EDITS = 'actions = ["iplv-edit"]'
NAMING = SAMPLES / "ip-naming-hook"


def saying(folder, word, settings=EDITS, **more):
    return make_hook(folder, f"{SH}echo {word}; exit 1\n", settings, ["edit"], **more)


@pytest.fixture
def root(tmp_path):
    return tmp_path / "release"


@pytest.fixture
def rule(tmp_path):
    return tmp_path / "rule"


@pytest.fixture
def remote(root):
    return ReleaseFolder(root, str(root))


@pytest.fixture
def there(cli, root):
    return lambda *args: cli(*args, "--endpoint", root)


def plan(remote, hook, version):
    return remote.plan_publish(Release(hook, remote.content_of(hook), version), remote.hook(hook.name))


def test_publish_promote_and_roll_back(there, root, rule):
    script = root / "run_hooks.py"
    assert there("publish", saying(rule, "one").path, "--yes").code == 0
    assert call(script, "edit") == (0, "")
    there("promote", rule, "1.0.0", "--yes")
    assert there("publish", saying(rule, "two").path, "--version", "1.1.0+b1", "--yes").code == 0
    assert call(script, "edit") == (1, "one\n")
    there("promote", rule, "1.1.0+b1", "--yes")
    assert call(script, "edit") == (1, "two\n")
    assert "-echo one; exit 1\n+echo two" in there("diff", rule, "1.0.0", "1.1.0+b1").out
    assert "was: one" in there("impact", rule, "--against", "1.0.0").out
    there("promote", rule, "1.0.0", "--yes")
    assert call(script, "edit") == (1, "one\n")


@pytest.mark.parametrize(
    ("word", "settings", "code"),
    [("one", EDITS, 0), ("two", EDITS, 1), ("one", EDITS + "\nexecution_timeout = 9000", 1)],
)
def test_a_version_is_immutable_settings_included(there, root, rule, word, settings, code):
    release(root, saying(rule, "one"))
    before = {file: file.stat().st_mtime_ns for file in root.glob("hooks/**/*")}
    assert there("publish", saying(rule, word, settings).path, "--yes").code == code
    assert {file: file.stat().st_mtime_ns for file in root.glob("hooks/**/*")} == before


def test_the_gate_and_a_dry_run_write_nothing(there, root, rule):
    ran = there("publish", make_hook(rule, SH + "exit 3", EDITS, ["edit"]).path, "--yes")
    assert (ran.code, "exited with 3" in ran.out) == (1, True)
    ran = there("publish", saying(rule, "one").path, "--dry-run")
    assert (ran.code, f"mdx.hook_script={root}/run_hooks.py" in ran.out, root.exists()) == (0, True, False)


def test_pull_brings_back_the_bytes_the_run_bits_and_the_settings(there, root, rule, tmp_path, remote):
    hook = saying(
        rule,
        "one",
        EDITS + "\nlock_wait_timeout = 9000",
        **{"lib/table.bin": b"\0\xff", "lib/a.txt": "a\r\n"},
    )
    release(root, hook)
    ran = there("pull", "rule", "--kind", "iplm", "--out", tmp_path / "pulled")
    assert ran.code == 0, ran.err
    assert remote.content_of(load_hook(tmp_path / "pulled")) == remote.content_of(hook)


def test_a_version_runs_with_its_own_settings_even_once_the_hook_has_become_a_policy(there, root, rule):
    release(root, saying(rule, "one"))
    (rule / "hook").unlink()
    make_hook(rule, 'package policy\nhook_result := {"is_passed": true}', EDITS, ["edit"])
    [change] = there("impact", rule, "--against", "1.0.0", "--json").json["changes"]
    assert (change["before"], change["after"]["verdict"]) == ({"verdict": "fail", "message": "one"}, "pass")


def test_describe_and_delete(there, root, rule, remote):
    script = release(root, saying(rule, "one"))
    release(root, saying(rule, "two"), "2.0.0")
    assert there("configure", rule, "--description", "说明", "--yes").code == 0
    assert remote.hook("rule")[2:4] == ("2.0.0", "说明")
    assert there("delete", rule, "2.0.0", "--yes").code == 1
    assert there("delete", rule, "1.0.0", "--yes").code == 0
    assert [found.version for found in remote.versions(remote.hook("rule"))] == ["2.0.0"]
    assert there("delete", rule, "--yes").code == 0
    assert (list(remote.hooks()), call(script, "edit")) == ([[]], (0, ""))


def test_the_conf_lines_follow_the_current_versions(root, tmp_path):
    release(root, saying(tmp_path / "a", "a", "execution_timeout = 8000"))
    release(root, saying(tmp_path / "b", "b", "lock_wait_timeout = 9000"))
    release(root, saying(tmp_path / "c", "c", "lock_wait_timeout = 99000"), promote=False)
    assert [line for line in (root / "neo4j.conf.lines").read_text().splitlines() if line[0] != "#"] == [
        f"mdx.hook_script={root}/run_hooks.py",
        "mdx.hook_execution_timeout=8000",
        "mdx.hook_lock_wait_timeout=9000",
    ]


@pytest.mark.parametrize(
    ("table", "code", "words"),
    [
        ('path = "out"\nserver_path = "/srv/hooks"', 0, "mdx.hook_script=/srv/hooks/run_hooks.py"),
        ('path = "../elsewhere"', 1, "hookbench approve"),
        ('path = "link"', 1, "hookbench approve"),
        ('path = "~/hooks"', 2, "not expanded"),
        ('path = "a~b"', 2, "iplm-tilde"),
        ('path = "out"\nserver_path = "hooks"', 2, "will not do"),
        ('path = "out"\nserver_path = "/a\\nb=c"', 2, "will not do"),
        ('path = "https://iplm.example.com"', 2, "is a folder"),
        ("", 2, "no `path`"),
    ],
)
def test_a_workspace_names_its_release_folder(cli, tmp_path, table, code, words):
    workspace = write_files(
        tmp_path / "workspace", {"hookbench.toml": f'[remotes.server]\nkind = "iplm"\n{table}'}
    )
    (workspace / "link").symlink_to(tmp_path / "elsewhere")
    ran = cli("publish", saying(workspace / "rule", "one").path, "--yes")
    assert (ran.code, words in ran.out + ran.err, (tmp_path / "elsewhere").exists()) == (code, True, False)


def test_the_samples_publish_to_the_sandbox_s_release_folder(cli, samples, private_home):
    ran = cli("publish", samples / NAMING.name, "--promote", "--yes")
    assert (ran.code, "engine runs only on" in ran.out) == (0, True)
    assert call(private_home / "hookbench/state/sandbox/iplm/run_hooks.py", "iplv-copy", {})[0] == 1


@pytest.mark.parametrize("name", [NAMING.name, "protected-property-hook"])
def test_an_export_is_a_release_that_runs(cli, root, remote, name):
    assert cli("export", SAMPLES / name, "--out", root).code == 0
    assert (call(root / "run_hooks.py", "create"), call(root / "run_hooks.py", "iplv-create", {})[0]) == (
        (0, ""),
        1,
    )
    assert remote.fetch(remote.hook(name), "1.0.0") == remote.content_of(load_hook(SAMPLES / name))


def test_a_policy_can_carry_an_engine_for_another_machine(remote, tmp_path, monkeypatch):
    write_files(tmp_path, {"arm": b"\x7fELF" + bytes(14) + b"\xb7\x00", "windows": b"MZ"})
    monkeypatch.setenv("HOOKBENCH_SERVER_ENGINE", str(tmp_path / "arm"))
    assert "only on linux-arm64" in plan(remote, load_hook(NAMING), "1.0.0").notes[0]
    monkeypatch.setenv("HOOKBENCH_SERVER_ENGINE", str(tmp_path / "windows"))
    with pytest.raises(HookbenchError, match="not an engine"):
        plan(remote, load_hook(NAMING), "1.0.0")


def test_the_server_s_account_can_read_it_whatever_the_umask(root):
    before = os.umask(0o077)
    try:
        release(root, load_hook(NAMING))
    finally:
        os.umask(before)
    wanted = {path: 0o005 if path.is_dir() else 0o004 for path in (root, *root.rglob("[!.]*"))}
    assert {path: path.stat().st_mode & bits for path, bits in wanted.items()} == wanted


def test_what_was_planned_is_what_is_written(remote, root, rule):
    change = plan(remote, saying(rule, "one"), "1.0.0")
    saying(rule, "two")
    change.apply()
    assert "one" in (root / "hooks/rule/1.0.0/files/hook").read_text()


@pytest.mark.parametrize("exists", [False, True])
def test_of_several_publishers_one_wins(remote, root, rule, exists):
    if exists:
        release(root, saying(rule, "zero"), "0.1.0")
    changes = [plan(remote, saying(rule, number), "1.0.0") for number in range(6)]
    with ThreadPoolExecutor(6) as pool:
        errors = [future.exception() for future in [pool.submit(change.apply) for change in changes]]
    assert sum(isinstance(error, Conflict) for error in errors) == 5
    assert f"echo {errors.index(None)};" in (root / "hooks/rule/1.0.0/files/hook").read_text()


def test_a_promotion_and_a_deletion_never_leave_a_missing_version_current(remote, root, rule):
    release(root, saying(rule, "two"), "2.0.0")
    for order in (1, -1):
        release(root, saying(rule, "one"), f"1.0.{order + 1}", promote=False)
        hook, version = remote.hook("rule"), f"1.0.{order + 1}"
        first, second = (
            remote.plan_update(hook, hook._replace(default=version)),
            remote.plan_delete(hook, version),
        )[::order]
        first.apply()
        with pytest.raises(Conflict):
            second.apply()
        assert call(root / "run_hooks.py", "edit") == (1, "one\n")


def test_a_hook_that_was_deleted_and_made_again_is_noticed(remote, root, rule):
    hook = saying(rule, "one")
    release(root, hook)
    change = plan(remote, hook, "2.0.0")
    remote.plan_delete(remote.hook("rule"), None).apply()
    release(root, hook)
    with pytest.raises(Conflict):
        change.apply()


def test_operations_see_one_version_or_the_other_while_it_switches(remote, root, rule):
    release(root, saying(rule, "one"))
    script, done = release(root, saying(rule, "two"), "2.0.0"), Event()

    def switch():
        while not done.is_set():
            hook = remote.hook("rule")
            remote.plan_update(
                hook, hook._replace(default="1.0.0" if hook.default == "2.0.0" else "2.0.0")
            ).apply()

    with ThreadPoolExecutor(1) as pool:
        switching = pool.submit(switch)
        try:
            answers = {call(script, "edit") for _ in range(15)}
        finally:
            done.set()
        switching.result()
    assert answers <= {(1, "one\n"), (1, "two\n")}


def test_a_full_disk_leaves_the_release_as_it_was(there, root, rule, monkeypatch):
    script = release(root, saying(rule, "one"))
    before, hook = sorted(root.rglob("*")), saying(rule, "two")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    ran = there("publish", hook.path, "--version", "2.0.0", "--promote", "--yes")
    assert (ran.code, "No space left" in ran.err) == (2, True)
    assert (sorted(root.rglob("*")), call(script, "edit")) == (before, (1, "one\n"))


@pytest.mark.parametrize("script", ["#!/bin/sh\n# ours\n", "# hookbench\nFORMAT = 2\n"])
def test_an_entry_point_of_someone_else_s_or_of_a_newer_hookbench_is_kept(there, root, rule, script):
    write_files(root, {"run_hooks.py": script})
    assert there("publish", saying(rule, "one").path, "--yes").code == 1
    assert (root / "run_hooks.py").read_text() == script


@pytest.mark.parametrize("link", ["hooks", ".staging", ".lock", "run_hooks.py"])
def test_a_link_in_the_folder_leads_no_write_out_of_it(remote, root, rule, tmp_path, link):
    root.mkdir()
    (root / link).symlink_to(tmp_path / "outside")
    with pytest.raises(HookbenchError):
        plan(remote, saying(rule, "one"), "1.0.0").apply()
    assert not (tmp_path / "outside").exists()


@pytest.mark.parametrize("name", ["../../../../../private", "{tmp}/private", "link", "absent", "a\0b"])
def test_a_version_cannot_name_a_file_that_is_not_its_own(remote, root, rule, tmp_path, name):
    release(root, saying(rule, "one"), promote=False)
    (tmp_path / "private").write_text("private")
    (root / "hooks/rule/1.0.0/files/link").symlink_to(tmp_path / "private")
    record = root / "hooks/rule/1.0.0/release.json"
    record.chmod(0o644)
    record.write_text(
        json.dumps(json.loads(record.read_text()) | {"files": ["hook", name.format(tmp=tmp_path)]})
    )
    hook = remote.hook("rule")
    with pytest.raises(HookbenchError, match="no plain file"):
        remote.fetch(hook, "1.0.0")
    with pytest.raises(HookbenchError, match="no plain file"):
        remote.plan_update(hook, hook._replace(default="1.0.0")).apply()


@pytest.mark.parametrize("text", ["{", "[]", '{"files": 1}'])
def test_a_damaged_version_is_explained_and_can_be_rolled_back_from_and_deleted(there, root, rule, text):
    script = release(root, saying(rule, "one"))
    release(root, saying(rule, "two"), "2.0.0")
    record = root / "hooks/rule/2.0.0/release.json"
    record.chmod(0o644)
    record.write_text(text)
    assert "release.json" in there("diff", rule).err
    assert there("promote", rule, "1.0.0", "--yes").code == 0
    assert there("delete", rule, "2.0.0", "--yes").code == 0
    assert (call(script, "edit"), record.exists()) == ((1, "one\n"), False)


@pytest.mark.parametrize("name", ["..", "../rule", "", "a\0b", "x" * 300])
def test_an_odd_name_is_no_hook(remote, root, rule, name):
    release(root, saying(rule, "one"))
    assert (remote.hook(name), remote.fetch(remote.hook("rule"), name)) == (None, None)
