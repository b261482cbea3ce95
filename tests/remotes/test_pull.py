import io
import zipfile

import pytest

from tests.remotes.fixtures import POLICY, edit
from tests.remotes.wire import answer
from tests.sandbox.callers import Rfs
from tests.support import write_files


def snapshot(folder):
    return {
        path: path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and "service" not in path.parts
    }


def serve_zip(wire, names, content=POLICY):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("policy.rego", *names):
            archive.writestr(name, content)
    wire.fail("GET /obs/", answer(200, buffer.getvalue()))


def test_a_pull_swaps_the_sources_and_keeps_the_rest(two_versions, root, cli):
    write_files(root / "sizes", {"lib/more.rego": "package policy\n\nmore := 1\n", "notes.md": "mine"})
    cli("publish", "sizes", "-y", "--version", "1.2.0")
    before = snapshot(root)
    assert cli("pull", "sizes", "--dry-run", "--json").json["removed"] == ["lib/more.rego"]
    assert snapshot(root) == before
    assert cli("pull", "sizes").code == 0
    assert (root / "sizes/policy.rego").read_text() == POLICY
    assert 'version = "1.0.0" # raise me' in (root / "sizes/hook.toml").read_text()
    assert before.keys() - snapshot(root).keys() == {root / "sizes/lib/more.rego"}
    assert cli("pull", "sizes", "1.2.0").code == 0
    assert snapshot(root) == before


def test_edits_are_never_overwritten(two_versions, root, cli):
    edit(root / "sizes/policy.rego", "large", "big")
    before = snapshot(root)
    ran = cli("pull", "sizes", "--yes")
    assert (ran.code, snapshot(root)) == (1, before)
    assert "--out" in ran.err


def test_the_only_copy_of_a_deleted_hook_is_kept(root, cli, service):
    cli("publish", "sizes", "-y")
    Rfs(service.url)("DELETE", "/sizes")
    Rfs(service.url).create(hook_name="sizes")
    assert (cli("pull", "sizes").code, (root / "sizes/policy.rego").read_text()) == (1, POLICY)


def test_a_lone_file_keeps_its_own_name(two_versions, root, cli):
    (root / "sizes/policy.rego").rename(root / "sizes/main.rego")
    assert cli("pull", "sizes", "--json").json["written"] == ["main.rego", "hook.toml"]


def test_a_name_makes_a_new_hook_that_is_the_same(two_versions, root, cli, tmp_path):
    (root / "sizes").rename(tmp_path / "away")
    assert cli("pull", "sizes").code == cli("check", "sizes").code == cli("diff", "sizes").code == 0
    assert not cli("configure", "sizes", "--json").json["changed"]


def test_another_hooks_folder_is_left_alone(two_versions, root, cli):
    write_files(root / "other", {"policy.rego": POLICY})
    assert "holds another hook" in cli("pull", "sizes", "--out", "other").err


@pytest.mark.parametrize(
    "name",
    [
        "../up.rego",
        "a/../../up.rego",
        "{outside}/abs.rego",
        "..\\up.rego",
        "C:up.rego",
        ".git/hooks/pre-commit",
        "hook.toml",
        "Hookbench.toml",
        "POLICY.rego",
        "policy.rego/in.rego",
        "nul.rego",
        "a\x1b.rego",
        "x" * 300,
    ],
)
def test_a_hostile_zip_writes_nothing(two_versions, root, cli, wire, tmp_path, name):
    before = snapshot(tmp_path)
    serve_zip(wire, [name.format(outside=tmp_path)])
    ran = cli("pull", "sizes")
    assert (ran.code, snapshot(tmp_path)) == (1, before)
    assert "unsafe name" in ran.err


@pytest.mark.parametrize("name", ["lib/more.rego", "cases/small.json"])
def test_nothing_is_written_through_a_link_or_over_an_unpublished_file(
    two_versions, root, cli, wire, tmp_path, name
):
    (tmp_path / "outside").mkdir()
    (root / "sizes/lib").symlink_to(tmp_path / "outside")
    before = snapshot(tmp_path)
    serve_zip(wire, [name])
    assert (cli("pull", "sizes").code, snapshot(tmp_path)) == (1, before)


def test_a_zip_bomb_and_a_broken_zip_are_refused(two_versions, cli, wire):
    serve_zip(wire, ["b.rego"], "#" * 20_000_000)
    assert "more than the limit" in cli("pull", "sizes").err
    wire.fail("GET /obs/", answer(200, b"PK\x03\x04 and no more"))
    assert "zip cannot be read" in cli("pull", "sizes").err


def test_a_hostile_hook_name_stays_inside_the_folder(tmp_path):
    from hookbench.authoring.remotes.pulling import folder_for
    from hookbench.platforms.remote import RemoteHook

    for name in ("..", "../up", "/etc/x", "a:b:../..", ".git", "\\\\host\\x", ""):
        folder = folder_for(RemoteHook(name), tmp_path)
        assert folder.resolve().parent == tmp_path
        assert folder.name[0] != "."
