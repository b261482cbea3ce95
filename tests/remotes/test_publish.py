import io
import json
import sys
import zipfile

import pytest

from hookbench.authoring.remotes.publishing import plan_publish
from hookbench.authoring.remotes.review import review
from hookbench.cli.main import run
from hookbench.errors import HookbenchError
from hookbench.platforms.rfs.api.archive import pack
from hookbench.workspace.hook import load_hook
from tests.remotes.fixtures import POLICY, edit
from tests.sandbox.callers import Rfs
from tests.support import write_files

MORE = "package policy\n\nimport rego.v1\n\nmore := 1\n"


def test_a_new_hook_checks_no_stack_until_it_is_promoted(root, cli):
    assert "hookbench promote sizes 1.0.0" in cli("publish", "sizes", "-y").out
    assert cli("show", "sizes", "--json").json["configuration"]["target_stacks"] == "NONE"
    assert cli("promote", "sizes", "-y").code == 0
    shown = cli("show", "sizes", "--json").json
    assert shown["configuration"] == {"target_stacks": "ALL", "failure_mode": "FAIL"}
    assert (shown["default"], shown["local"], shown["description"]) == ("1.0.0", "same", "Sizes")


def test_a_new_version_takes_effect_only_with_promote(two_versions, cli, root):
    assert 'version = "1.1.0" # raise me' in (root / "sizes/hook.toml").read_text()
    assert cli("show", "sizes", "--json").json["default"] == "1.0.0"
    result = cli("publish", "sizes", "-y", "--promote", "--json").json
    assert (result["published"], result["promoted"]) == (False, True)
    versions = cli("list", "sizes", "--json").json["versions"]
    assert [(each["version"], each["default"]) for each in versions] == [("1.1.0", True), ("1.0.0", False)]


@pytest.mark.parametrize("flags", [(), ("--bump", "patch"), ("--bump", "auto")])
def test_the_same_content_again_is_a_no_op(two_versions, cli, wire, flags):
    ran = cli("publish", "sizes", *flags)
    assert (ran.code, wire.writes) == (0, [])
    assert "Nothing to do" in ran.out


def test_the_same_version_with_other_content_is_refused(root, cli, wire):
    cli("publish", "sizes", "-y")
    edit(root / "sizes/policy.rego", "<= 10", "<= 5")
    ran = cli("publish", "sizes", "-y")
    assert (ran.code, len(wire.writes)) == (1, 1)
    assert "with other content" in ran.err
    assert "Publish it as 2.0.0" in ran.err


@pytest.mark.parametrize(("old", "new", "version"), [("<= 10", "<= 5", "2.0.0"), ("large", "big", "1.0.1")])
def test_the_impact_chooses_the_version(root, cli, old, new, version):
    cli("publish", "sizes", "-y")
    edit(root / "sizes/policy.rego", old, new)
    assert cli("publish", "sizes", "-y", "--bump", "auto", "--json").json["version"] == version


def test_letting_through_what_failed_on_real_inputs_is_a_warning(root, cli, tmp_path):
    cli("publish", "sizes", "-y")
    edit(root / "sizes/policy.rego", "<= 10", "<= 50")
    inputs = write_files(tmp_path / "inputs", {"big.json": '{"size": 20}'})
    assert (
        "1 input that failed would now pass"
        in cli("publish", "sizes", "--bump=auto", "--dry-run", "--inputs", inputs).out
    )


@pytest.mark.parametrize(
    ("files", "obstacle"),
    [
        ({"cases/small.json": '{"size": 11}'}, "case:small"),
        ({"cases/nine.json": "{"}, "case:nine"),
        (
            {
                "policy.rego": POLICY.replace('"too large"', "input.why"),
                "cases/small.json": '{"size": 1, "why": ""}',
            },
            "case:nine",
        ),
        ({"a_test.rego": "package policy\n\nimport rego.v1\n\ntest_it if passed\n"}, "test:"),
        ({"hook.toml": 'kind = "rfs"\n[cases.gone]\nexpect = "pass"\n'}, "check:missing-case"),
    ],
)
def test_the_gate_blocks_until_that_very_thing_is_overridden(root, cli, wire, files, obstacle):
    write_files(root / "sizes", files)
    blocked = cli("publish", "sizes", "-y", "--override", "case:other", "--json")
    (found,) = blocked.json["obstacles"]
    assert (blocked.code, wire.writes) == (1, [])
    assert found["id"].startswith(obstacle)
    assert f"--override {found['id']}" in blocked.err
    assert cli("publish", "sizes", "--dry-run").code == 1
    assert cli("publish", "sizes", "-y", "--override", found["id"], "--json").json["published"]


def test_an_expected_no_decision_still_blocks(samples, cli):
    ran = cli("publish", samples / "hello-world-hook", "-y")
    assert ran.code == 1
    assert "would go ahead unchecked" in ran.err


def test_a_file_that_cannot_be_read_is_beyond_overriding(root, cli, wire):
    write_files(root / "sizes", {"more.rego": b"# caf\xe9\n"})
    ran = cli("publish", "sizes", "-y", "--override", "check:file-encoding")
    assert (ran.code, wire.seen) == (1, [])
    assert "more.rego:1:6" in ran.err


def test_a_dry_run_shows_the_exact_request_and_sends_nothing(root, cli, wire, service):
    (shown,) = cli("publish", "sizes", "--dry-run", "--json").json["requests"]
    assert wire.writes == []
    cli("publish", "sizes", "-y")
    line, _, body = shown.partition("\n")
    assert line == f"POST {service.url}{wire.writes[0].target}"
    assert json.loads(body) == json.loads(wire.writes[0].body)


def test_without_a_terminal_or_yes_nothing_is_sent(root, cli, wire):
    assert (cli("publish", "sizes", stdin="y\n").code, wire.writes) == (1, [])


@pytest.mark.parametrize(("typed", "code"), [("y\n", 0), ("\n", 1), ("", 1)])
def test_a_terminal_is_asked(root, wire, monkeypatch, typed, code):
    terminal = io.StringIO(typed)
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stdin", terminal)
    assert (run(["publish", "sizes"]), len(wire.writes)) == (code, 1 - code)


def test_what_was_reviewed_is_what_is_sent(root, link, context, cli):
    plan = plan_publish(review(link, load_hook(root / "sizes"), context), "1.0.0", promote=True)
    edit(root / "sizes/policy.rego", "<= 10", "<= 99")
    edit(root / "sizes/hook.toml", '"FAIL"', '"WARN"')
    assert plan.run().hook.configuration["failure_mode"] == "FAIL"
    assert cli("show", "sizes", "1.0.0").out == POLICY


def test_chinese_names_build_metadata_and_windows_files(root, cli):
    policy = f"# 检查 é\n{POLICY}"
    write_files(root / "sizes", {"policy.rego": policy.replace("\n", "\r\n").encode("utf-16")})
    (root / "sizes").rename(root / "检查-hook")
    assert cli("publish", "检查-hook", "-y", "--version", "1.0.0+b1", "--promote").code == 0
    assert cli("show", "检查-hook", "1.0.0+b1", "--json").json["files"] == {"policy.rego": policy}


@pytest.mark.parametrize("files", [{"lib/more.rego": MORE}, {"policy.rego": POLICY + "# é\n" * 11_000}])
def test_several_files_or_a_large_one_go_as_a_zip_without_tests(root, cli, wire, files):
    write_files(root / "sizes", {**files, "a_test.rego": f"{MORE}\ntest_more if true\n"})
    assert cli("publish", "sizes", "-y").code == 0
    upload, create = wire.writes
    assert zipfile.ZipFile(io.BytesIO(upload.body)).namelist() == sorted({*files, "policy.rego"})
    assert json.loads(create.body)["policy_uri"].endswith(upload.target)
    assert cli("diff", "sizes").code == 0


def test_a_zip_is_reproducible_and_within_the_limits():
    files = {"b.rego": b"b", "a.rego": b"a"}
    assert pack(files) == pack(dict(reversed(files.items())))
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(pack(files))).infolist()} == {1980}
    for too_much in ({f"{n}.rego": b"" for n in range(101)}, {"a.rego": b"#" * 999_990, "b.rego": b""}):
        with pytest.raises(HookbenchError, match="RFS takes"):
            pack(too_much)


@pytest.mark.parametrize(
    ("stored", "code", "stacks"), [(POLICY, 0, "ALL"), (f"{POLICY}# other\n", 1, "NONE")]
)
def test_a_ready_uri_is_promoted_only_if_it_holds_the_reviewed_policy(
    root, cli, service, stored, code, stacks
):
    Rfs(service.url).upload("ready.rego", stored.encode())
    uri = f"{service.url}/obs/policies/ready.rego"
    edit(root / "sizes/hook.toml", "[rfs]", f'[rfs]\npolicy_uri = "{uri}"')
    assert cli("publish", "sizes", "-y", "--promote").code == code
    assert cli("show", "sizes", "--json").json["configuration"]["target_stacks"] == stacks


def test_a_hook_that_was_deleted_and_made_again_is_noticed(root, cli, service):
    cli("publish", "sizes", "-y")
    teammate = Rfs(service.url)
    teammate("DELETE", "/sizes")
    teammate.create(hook_name="sizes")
    assert cli("show", "sizes", "--json").json["recreated"]
    for command in (("publish", "sizes", "--version=3.0.0"), ("delete", "sizes"), ("configure", "sizes")):
        ran = cli(*command, "-y")
        assert ran.code == 1
        assert "--override recreated" in ran.err
    assert cli("publish", "sizes", "--version=3.0.0", "-y", "--override=recreated").code == 0
    assert not cli("show", "sizes", "--json").json["recreated"]


@pytest.mark.parametrize("flags", [("--version", "v2"), ("--replace",), ("--version=1.0.0", "--bump=major")])
def test_wrong_usage_sends_nothing(root, cli, wire, flags):
    assert (cli("publish", "sizes", "-y", *flags).code, wire.writes) == (2, [])


@pytest.mark.parametrize(
    "name", ["private-buckets-hook", "required-tags-hook", "alias-unlock-hook", "ip-naming-hook"]
)
def test_a_newcomer_publishes_promotes_and_rolls_back_with_no_account(samples, cli, monkeypatch, name):
    monkeypatch.chdir(samples)
    first = cli("publish", name, "-y", "--promote")
    assert first.code == 0
    assert "a local stand-in, not a real service" in first.out
    source = samples / name / next(iter(load_hook(samples / name).sources))
    source.write_text(source.read_text() + "\n# changed\n")
    assert cli("publish", name, "-y", "--bump", "auto").code == 0
    for version, standing in (("1.0.1", "same"), ("1.0.0", "ahead")):
        assert cli("promote", name, version, "-y").code == 0
        shown = cli("show", name, "--json").json
        assert (shown["default"], shown["local"]) == (version, standing)
    assert cli("pull", name).code == 0
    assert "# changed" not in source.read_text()
    assert cli("pull", name, "--out", "copy").code == cli("diff", "copy").code == 0
    assert [hook["name"] for hook in cli("list", "--json").json["hooks"]] == [name]
    assert cli("delete", name, "-y").code == 0
    assert cli("list", "--json").json["hooks"] == []
