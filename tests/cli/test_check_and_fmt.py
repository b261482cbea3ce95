import pytest

from tests.rego_support import HEAD, PASSING, rfs_hook
from tests.support import SAMPLES, write_files


def test_the_samples_are_clean_and_formatted(cli):
    ran = cli("check", SAMPLES, "--strict", "--json")
    assert ran.code == 0, ran.out
    assert cli("fmt", "--check", SAMPLES).code == 0


@pytest.mark.parametrize("kind", ["rfs", "vcd", "iplm"])
def test_a_new_hook_passes_its_checks_and_cases(cli, tmp_path, kind):
    assert cli("new", kind, tmp_path / "fresh-hook").code == 0
    for command in (["check", "--strict"], ["test"], ["probe"]):
        ran = cli(*command, tmp_path / "fresh-hook")
        assert ran.code == 0, ran.out


@pytest.mark.parametrize(
    ("line", "plain", "strict"),
    [("", 0, 0), ("\nbadName := 1\n", 0, 1), ("\nnow := time.now_ns()\n", 0, 1), ("\nf(x) := x\n", 1, 1)],
)
def test_only_errors_fail_unless_strict(cli, tmp_path, line, plain, strict):
    hook = rfs_hook(tmp_path, PASSING + line)
    assert (cli("check", hook.path).code, cli("check", hook.path, "--strict").code) == (plain, strict)


def test_one_broken_hook_does_not_hide_another(cli, tmp_path):
    rfs_hook(tmp_path, PASSING + "f(x) := x")
    write_files(tmp_path, {"a/hook.toml": "kind = "})
    found = cli("check", tmp_path, "--no-lint", "--json").json["diagnostics"]
    assert [one["code"] for one in found] == ["toml-syntax", "user-function"]


def test_sarif_and_github_annotations(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"a,b c/p.rego": HEAD + PASSING + "f(x) := x"}))
    (result,) = cli("check", "a,b c", "--no-lint", "--format", "sarif").json["runs"][0]["results"]
    assert (result["ruleId"], result["level"]) == ("user-function", "error")
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%2Cb%20c/p.rego"},
        "region": {"startLine": 6, "startColumn": 1},
    }
    (line,) = cli("check", "a,b c", "--no-lint", "--format", "github").out.splitlines()
    assert line.startswith("::error file=a%2Cb c/p.rego,line=6,col=1,title=user-function::`f` is a function")


def test_fmt_upgrades_v0_and_keeps_line_ends(cli, tmp_path):
    file = write_files(tmp_path, {"p.rego": "package policy\r\ndeny[m] { m=1 }\r\n"}) / "p.rego"
    assert "+import rego.v1" in cli("fmt", "--diff", file).out
    assert cli("fmt", "--check", file).code == 1
    assert cli("fmt", file).code == 0
    assert file.read_bytes() == b"package policy\r\n\r\nimport rego.v1\r\n\r\ndeny contains m if m = 1\r\n"
    assert cli("fmt", "--check", file).code == 0


def test_fmt_keeps_the_import_that_rfs_may_need(cli, tmp_path):
    hook = rfs_hook(tmp_path, "x:=1")
    cli("fmt", hook.path)
    assert (hook.path / "policy.rego").read_text() == HEAD + "x := 1\n"


def test_fmt_leaves_what_does_not_parse_and_goes_on(cli, tmp_path):
    hook = rfs_hook(tmp_path, "x := {", **{"z.rego": "package  z"})
    ran = cli("fmt", hook.path, "--json")
    assert (ran.code, ran.json["diagnostics"][0]["line"], len(ran.json["changed"])) == (2, 5, 1)
    assert (hook.path / "policy.rego").read_text() == HEAD + "x := {"
