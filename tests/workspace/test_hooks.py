import pytest

from hookbench.errors import FileError, HookbenchError
from hookbench.workspace import cases, consent
from hookbench.workspace.discovery import find_hooks, read_workspace_file, workspace_root
from hookbench.workspace.hook import load_hook
from hookbench.workspace.manifest import parse_manifest
from hookbench.workspace.toml_file import RenameTo, edit_toml
from tests.support import write_files

MANIFEST = """\
kind = "rfs"  # the platform
version = "1.0.0"

# Seen in production.
[cases.old]
expect = "fail"  # on purpose

[cases.other]
expect = "pass"
"""


@pytest.mark.parametrize(
    ("text", "code", "place", "words"),
    [
        ('kind = "rfs"\nverison = "1"\n', "unknown-key", "2:1", "`version`"),
        ('kind = "rfs"\n[cases.a]\n  expected = "pass"\n', "unknown-key", "3:3", "`expect`"),
        ('kind = "rfs"\n[vcd]\n', "unknown-key", "2:2", "closest"),
        ('kind = "rfs"\nversion = 1.0\n', "invalid-value", "2:1", "text in quotes"),
        ('kind = ["rfs"]\n', "invalid-value", "1:1", '"iplm", "rfs", "vcd"'),
        ('kind = "rfs"\n[cases]\na = "pass"\n', "invalid-value", "3:1", "a table"),
        ('kind = "rfs"\nkind = "vcd"\n', "toml-syntax", "2:13", "Keep one"),
        ("kind = rfs\n", "toml-syntax", "1:8", "quotes"),
        ('version = "1.0.0"\n', "missing-key", "1:1", 'kind = "rfs"'),
    ],
)
def test_manifest_problems_have_a_place_and_a_way_out(text, code, place, words):
    (problem,) = parse_manifest(text, "name", "rfs").problems
    assert (problem.code, problem.place) == (code, f"hook.toml:{place}")
    assert words in problem.hint


def test_edits_keep_comments():
    edited = edit_toml("f", MANIFEST, {("version",): "1.1.0", ("cases", "new one", "expect"): "pass"})
    assert edited.startswith(MANIFEST.replace("1.0.0", "1.1.0"))
    assert parse_manifest(edited, "n", "rfs").expectations["new one"].expect == "pass"


def test_a_renamed_case_keeps_its_place_and_comments():
    edited = edit_toml("f", MANIFEST, {("cases", "old"): RenameTo("v1.2")})
    assert edited == MANIFEST.replace("cases.old", 'cases."v1.2"')


def test_a_case_in_an_inline_table_is_renamed_too():
    edited = edit_toml(
        "f", 'kind = "rfs"\ncases = {old = {expect = "fail"}}\n', {("cases", "old"): RenameTo("new")}
    )
    assert list(parse_manifest(edited, "n", "rfs").expectations) == ["new"]


def test_a_hook_has_its_sources_main_file_first(tmp_path):
    files = ["a_test.rego", "lib/b.rego", "policy.rego", ".hidden.rego", "cases/x.json", "README.md"]
    hook = load_hook(write_files(tmp_path / "检查 é", {"hook.toml": MANIFEST} | dict.fromkeys(files, "")))
    assert list(hook.sources) == ["policy.rego", "lib/b.rego", "a_test.rego"]
    assert list(hook.shipped_sources) == ["policy.rego", "lib/b.rego"]
    assert (hook.name, hook.cases, hook.problems) == ("检查 é", ("x",), [])
    assert load_hook(hook.folder / "policy.rego").path == hook.folder


def test_a_broken_hook_still_loads_and_unsaved_text_can_mend_it(tmp_path):
    hook = load_hook(write_files(tmp_path, {"hook.toml": "kind =", "policy.rego": b"# caf\xe9"}))
    assert [problem.code for problem in hook.problems] == ["toml-syntax", "file-encoding"]
    assert hook.with_texts({"hook.toml": MANIFEST, "policy.rego": ""}).problems == []


@pytest.mark.parametrize(("name", "kind"), [("a.rego", "rfs"), ("a.ftl", "vcd"), ("a", "iplm")])
def test_a_bare_file_is_a_hook(tmp_path, name, kind):
    hook = load_hook(write_files(tmp_path, {name: "x", "other.rego": ""}) / name)
    assert (hook.kind, hook.is_bare, list(hook.sources)) == (kind, True, [name])


def test_hooks_are_found_in_folders_and_as_loose_files(tmp_path):
    names = ["a/hook.toml", "team/b/hook.toml", ".git/c/hook.toml", "d.rego", "d_test.rego", "hookbench.toml"]
    write_files(tmp_path, dict.fromkeys(names, ""))
    assert find_hooks(tmp_path) == [tmp_path / "a", tmp_path / "team/b", tmp_path / "d.rego"]
    assert workspace_root(tmp_path / "team/b") == tmp_path


def test_a_newer_workspace_format_is_refused(tmp_path):
    with pytest.raises(FileError, match="format 2"):
        read_workspace_file(write_files(tmp_path, {"hookbench.toml": "format = 2\n"}))


@pytest.mark.parametrize("name", ["", "../up", "a/b", ".hidden", "a b", "TAKEN", "x" * 81])
def test_a_case_name_cannot_escape_or_clash(tmp_path, name):
    hook = load_hook(write_files(tmp_path, {"hook.toml": MANIFEST, "cases/taken.json": "{}"}))
    with pytest.raises(HookbenchError):
        cases.add_case(hook, name, "{}")
    assert cases.add_case(hook, cases.free_name(name, hook.cases), "{}") == {}
    assert len(load_hook(tmp_path).cases) == 2


def test_consent_is_for_one_workspace_and_lives_outside_it(tmp_path):
    consent.grant(tmp_path, "run scripts")
    assert consent.is_granted(tmp_path, "run scripts")
    assert not consent.is_granted(tmp_path / "clone", "run scripts")
    assert not consent.is_granted(tmp_path, "something else")
    assert list(tmp_path.iterdir()) == []
