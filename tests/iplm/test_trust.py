import shutil

import pytest

from hookbench.platforms.iplm.trust import is_trusted
from tests.iplm.hooks import SH, make_hook
from tests.support import write_files


@pytest.fixture
def workspace(tmp_path):
    folder = write_files(tmp_path / "workspace", {"hookbench.toml": "format = 1\n"})
    hook = make_hook(
        folder / "rule", f"{SH}grep -c user > {tmp_path}/ran; exit 0", 'actions = ["iplv-edit"]', ["edit"]
    )
    with open(hook.folder / "hook.toml", "a") as manifest:
        manifest.write('expect = "pass"\n')
    return folder


@pytest.mark.parametrize("command", ["check", "test", "probe"])
def test_a_workspace_s_scripts_run_only_once_it_is_trusted(workspace, tmp_path, cli, command):
    ran = cli(command, workspace)
    assert ("hookbench trust" in ran.out + ran.err, (tmp_path / "ran").exists()) == (True, False)
    assert (ran.code == 0) == (command == "check")

    before = sorted(workspace.rglob("*"))
    assert cli("trust", workspace / "rule", "--json").json == {
        "workspaces": [str(workspace)],
        "trusted": True,
    }
    assert (cli(command, workspace).code, (tmp_path / "ran").exists()) == (0, True)
    assert sorted(workspace.rglob("*")) == before


@pytest.mark.parametrize("command", [["check"], ["test"], ["probe"], ["eval", "--case", "edit"]])
def test_naming_the_hook_is_consent_for_that_run_alone(workspace, tmp_path, cli, command):
    assert (cli(*command, workspace / "rule").code, (tmp_path / "ran").exists()) == (0, True)
    assert not is_trusted(workspace)


def test_trust_can_be_taken_back_and_does_not_travel(workspace, tmp_path, cli):
    cli("trust", workspace)
    clone = shutil.copytree(workspace, tmp_path / "clone")
    nested = shutil.copytree(clone, workspace / "vendor")
    assert [is_trusted(folder) for folder in (workspace, clone, nested)] == [True, False, False]
    cli("trust", workspace, "--revoke")
    assert not is_trusted(workspace)


def test_a_plain_folder_s_trust_covers_only_the_hooks_that_are_there(workspace, cli):
    (workspace / "hookbench.toml").unlink()
    cli("trust", workspace)
    later = make_hook(workspace / "later", SH)
    assert (is_trusted(workspace / "rule"), is_trusted(later.folder)) == (True, False)


def test_a_path_that_does_not_exist_is_not_trusted(tmp_path, cli):
    assert (cli("trust", tmp_path / "typo").code, is_trusted(tmp_path)) == (2, False)
