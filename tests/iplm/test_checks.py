import re
import shutil

import pytest

from hookbench.authoring.evaluate import check
from hookbench.platforms.iplm.payloads import STARTERS
from hookbench.workspace.hook import load_hook
from tests.iplm.hooks import PYTHON, REGO, SH, codes, make_hook
from tests.support import ROOT, write_files

ALL = list(STARTERS)
ADMINS = "if action == 'alias-lock' and not payload['user']['is_admin']: sys.exit('Admins only.')\n"
WITH_OWNER = STARTERS["create"][1] | {
    "ip": STARTERS["create"][1]["ip"]
    | {"changed_properties": [{"id": "1", "name": "owner", "changed_value": ["me"]}]}
}
NEEDS_OWNER = "if not payload['ip']['changed_properties']: sys.exit('Set an owner.')\n"


def test_a_sound_hook_has_no_findings(checked):
    assert checked(PYTHON + ADMINS, cases=ALL) == {}


@pytest.mark.parametrize(
    ("interpreter", "source", "line"),
    [
        ("python3", PYTHON + "payload['absent']", 4),
        ("python3", "#!/usr/bin/env python3\n\nif:\n", 3),
        ("sh", SH + "\nno-such-command || exit 1", 3),
        ("node", "#!/usr/bin/env node\n\nnull.x\n", 3),
        ("perl", "#!/usr/bin/env perl\n\n$! = 1; die 'no'", 3),
    ],
)
def test_a_crash_that_looks_like_a_rejection_is_found_at_its_line(run, interpreter, source, line):
    if not shutil.which(interpreter, path="/usr/local/bin:/usr/bin:/bin"):
        pytest.skip(f"no {interpreter}")
    outcome = run(source)
    [crash] = [problem for problem in outcome.diagnostics if problem.code == "iplm-traceback"]
    assert (outcome.verdict, crash.severity, crash.file, crash.line) == ("fail", "error", "hook", line)


@pytest.mark.parametrize(
    ("said", "leaks"),
    [
        ("see /etc/neo4j/rules.conf", True),
        ("password=hunter22", True),
        ("cannot reach https://svc:hunter22@iplm.example.com", True),
        ("Authorization: Bearer hunter22hunter22", True),
        ("see https://wiki.example.com/ip/naming", False),
        ("//depot/analog/pll_core/TRUNK is taken", False),
        ("the token: missing", False),
        ("use read/write/admin", False),
    ],
)
def test_a_rejection_that_leaks_is_found_and_the_leak_not_repeated(run, said, leaks):
    outcome = run(f"{SH}echo '{said}'\nexit 1")
    assert [(problem.code, problem.line) for problem in outcome.diagnostics] == [
        ("iplm-output-leak", 2)
    ] * leaks
    assert "hunter22" not in repr(outcome.diagnostics)


def test_output_that_the_caller_never_sees_is_no_leak(run):
    assert codes(run(SH + "echo password=hunter22")) == set()


def test_a_policy_s_message_can_leak_too(run):
    assert codes(run(REGO + 'hook_result := {"is_passed": false, "err_msg": "see /etc/iplm/x"}')) == {
        "iplm-output-leak"
    }


def test_a_rejection_needs_a_reason(run):
    assert codes(run(SH + "exit 1")) == {"iplm-silent-rejection"}


@pytest.mark.parametrize(("wait", "found"), [(20, {"iplm-slow"}), (60_000, set())])
def test_a_run_longer_than_the_lock_wait(run, wait, found):
    outcome = run(SH + "sleep 0.05", settings=f"lock_wait_timeout = {wait}")
    assert (outcome.verdict, codes(outcome)) == ("pass", found)


@pytest.mark.parametrize(
    "source",
    [
        PYTHON + "if not payload['user']['is_admin']: sys.exit('Admins only.')",
        PYTHON + "if not payload.get('user', {}).get('is_admin'): sys.exit('Admins only.')",
        REGO + 'hook_result := {"is_passed": input.user.is_admin}',
    ],
)
def test_a_hook_that_needs_a_user_breaks_every_copy_even_with_no_case_for_it(checked, source):
    assert checked(source, 'actions = ["iplv-copy"]')["iplm-copy-crash"].line > 3
    assert "iplm-copy-crash" not in checked(source, 'actions = ["iplv-edit"]')


def test_a_policy_that_rejects_only_for_want_of_a_decision_is_an_error(checked):
    policy = REGO + 'hook_result := {"is_passed": input.ip.nmae != ""}'
    assert checked(policy, 'actions = ["iplv-edit"]', ["edit"])["no-decision"].severity == "error"


def test_a_deliberate_ban_on_copies_is_no_crash(checked):
    assert checked(SH + "echo No copies.; exit 1", 'actions = ["iplv-copy"]') == {}


@pytest.mark.parametrize("source", [SH, REGO + 'hook_result := {"is_passed": true}'])
def test_a_hook_that_allows_everything_opens_unlocking_unless_it_leaves_that_action_out(checked, source):
    assert set(checked(source)) == {"iplm-open-unlock"}
    assert checked(source, 'actions = ["iplv-edit"]') == {}


def test_a_property_required_on_create_blocks_every_add(checked):
    only_create = 'actions = ["iplv-create"]'
    assert checked(PYTHON + NEEDS_OWNER, only_create)["iplm-blocks-add"].severity == "warning"
    found = checked(PYTHON + NEEDS_OWNER, only_create, {"create": WITH_OWNER})["iplm-blocks-add"]
    assert (found.severity, found.line) == ("error", 4)


def test_a_naming_rule_that_some_add_passes_blocks_nothing(checked):
    source = PYTHON + "if not payload['ip']['name'].startswith('x_'): sys.exit('Start with x_.')"
    named = WITH_OWNER | {"ip": WITH_OWNER["ip"] | {"name": "x_pll"}}
    assert checked(source, 'actions = ["iplv-create"]', {"create": named}) == {}


@pytest.mark.parametrize(
    ("data", "mode", "code"),
    [
        (b"exit 0\n", 0o755, "iplm-no-shebang"),
        (b"#!/bin/sh\n", 0o644, "iplm-not-executable"),
        (b"#!/bin/sh\r\nexit 0\r\n", 0o755, "iplm-crlf-shebang"),
        (b"\xef\xbb\xbf#!/bin/sh\n", 0o755, "iplm-script-encoding"),
        ("#!/bin/sh\n".encode("utf-16"), 0o755, "iplm-script-encoding"),
        (b"#!~/venv/bin/python\n", 0o755, "iplm-tilde"),
        (b"#!/no/such/shell\n", 0o755, "iplm-cannot-start"),
    ],
)
def test_a_script_that_the_server_could_not_start(tmp_path, cli, data, mode, code):
    hook = make_hook(tmp_path / "rule", SH, cases=["create"])
    (hook.folder / "hook").write_bytes(data)
    (hook.folder / "hook").chmod(mode)
    ran = cli("eval", hook.path, "--case", "create", "--json")
    assert (ran.code, [found["code"] for found in ran.json["diagnostics"]]) == (2, [code])
    assert code in cli("check", hook.path).out


@pytest.mark.parametrize(("folder", "found"), [("a~b", True), ("ab", False)])
def test_a_tilde_in_a_bare_script_s_path(tmp_path, consenting, folder, found):
    hook = load_hook(write_files(tmp_path / folder, {"rule.sh": SH}) / "rule.sh")
    assert ("iplm-tilde" in {problem.code for problem in check(hook, consenting)}) == found


@pytest.mark.parametrize(
    ("settings", "code", "hint"),
    [
        ('script = "~/hook"', "iplm-tilde", "without `~`"),
        ('script = "hok"', "iplm-no-script", '"hook"'),
        ('script = "../hook"', "iplm-no-script", '"hook"'),
        ('actions = ["iplv-alias"]', "iplm-unknown-action", ""),
        ('actions = ["iplv_create"]', "iplm-unknown-action", "iplv-create"),
        ("actions = [[]]", "iplm-unknown-action", "Use one of"),
        ("actions = []", "invalid-value", ""),
        ("execution_timeout = 0", "invalid-value", "milliseconds"),
        ("lock_wait = 1", "unknown-key", "lock_wait_timeout"),
    ],
)
def test_a_wrong_setting_is_reported_at_its_line(checked, settings, code, hint):
    [found] = checked(SH, settings).values()
    assert (found.code, found.file, found.line) == (code, "hook.toml", 3)
    assert hint in found.hint


def test_a_problem_is_reported_once_with_the_first_case_that_shows_it(tmp_path, consenting):
    hook = make_hook(tmp_path / "rule", SH + "exit 1", 'actions = ["alias-lock"]', ["lock", "unlock"])
    [found] = check(hook, consenting)
    assert (found.code, found.hint.startswith("Case lock shows it.")) == ("iplm-silent-rejection", True)


def test_every_check_is_in_the_manual():
    sources = (ROOT / "hookbench/platforms/iplm").rglob("*.py")
    used = {
        code
        for file in sources
        for code in re.findall(r'"(iplm-[a-z-]+|untrusted-workspace)"', file.read_text())
    }
    assert used == set(re.findall(r"^\| `([a-z-]+)` \|", (ROOT / "docs/checks/iplm.md").read_text(), re.M))
