"""The released entry point, run as the server runs it: no hookbench, and a bare environment."""

import ast
import json
import shutil
import subprocess

import pytest

from hookbench.authoring.evaluate import evaluate
from hookbench.platforms.iplm import entry_point
from hookbench.platforms.iplm.payloads import STARTERS, starter_input
from hookbench.workspace.hook import load_hook
from tests.iplm.hooks import REGO, SERVER_ENVIRONMENT, SH, call, has_ended, has_started, make_hook, release
from tests.support import SAMPLES, wait_until

IPLM_SAMPLES = ("alias-unlock-hook", "ip-naming-hook", "protected-property-hook")


@pytest.fixture
def root(tmp_path):
    return tmp_path / "release"


def test_a_copied_release_of_all_samples_answers_each_case_as_the_workbench_does(root, tmp_path, consenting):
    hooks = [load_hook(SAMPLES / name) for name in IPLM_SAMPLES]
    for hook in hooks:
        name = release(root, hook).name
    moved = shutil.move(root, tmp_path / "on the server é") / name
    for hook in hooks:
        for case in hook.cases:
            given = hook.read_case(case)
            outcome = evaluate(hook, given, consenting)
            code, output = call(moved, given.action, given.data, python=("env", "python3", "-I", "-S"))
            assert (code, output.rstrip("\n")) == (outcome.verdict.exit_code, outcome.message)


@pytest.mark.parametrize(
    ("rules", "verdict"),
    [
        ('hook_result := {"is_passed": input.action == "iplv-create"}', "pass"),
        ('print_it(x) if print(x)\nhook_result := {"is_passed": true} if print_it(input.ip.name)', "pass"),
        ('hook_result := {"is_passed": false, "err_msg": "不行"}', "fail"),
        ('hook_result := {"is_passed": false}', "fail"),
        ('hook_result := {"is_passed": false, "err_msg": ""}', "fail"),
        ('hook_result := {"is_passed": input.absent}', "fail"),
        ("other := true", "fail"),
        ('hook_result := {"is_passed": input.ip.name}', "error"),
        ('hook_result := {"is_passed": true, "err_msg": input.ip}', "error"),
        ("hook_result := input.ip.name", "error"),
        ('hook_result := {"is_passed": x} if some x in [true, false]', "error"),
        ("hook_result := {", "error"),
    ],
)
def test_a_policy_fails_closed_here_and_there_alike(root, tmp_path, context, rules, verdict):
    hook = make_hook(tmp_path / "rule", REGO + rules)
    outcome = evaluate(hook, starter_input("create"), context)
    code, output = call(release(root, hook), "create")
    assert (outcome.verdict, code) == (verdict, int(verdict != "pass"))
    assert (
        output.startswith("The hook rule is faulty")
        if verdict == "error"
        else output.strip() == outcome.message
    )


def test_a_payload_cannot_choose_its_own_action(root, tmp_path):
    hook = make_hook(tmp_path / "rule", REGO + 'hook_result := {"is_passed": input.action == "iplv-copy"}')
    assert call(release(root, hook), "iplv-edit", {"action": "iplv-copy"})[0] == 1


def test_hooks_are_asked_by_name_for_their_own_actions_until_one_rejects(root, tmp_path):
    log = tmp_path / "log"
    for name, action, ending in [
        ("c", "edit", ""),
        ("b", "edit", "echo no; exit 1"),
        ("a", "edit", "echo ok"),
        ("d", "copy", ""),
    ]:
        source = f'{SH}echo {name} "$@" >> {log}\n{ending}'
        script = release(root, make_hook(tmp_path / name, source, f'actions = ["iplv-{action}"]'))
    assert [call(script, "edit"), call(script, "copy"), call(script, "iplv-new", {})] == [
        (1, "no\n"),
        (0, ""),
        (0, ""),
    ]
    assert log.read_text() == "a iplv-edit\nb iplv-edit\nd iplv-copy\n"


def test_two_policies_share_one_engine_and_keep_their_own_rules(root, tmp_path):
    for name, passed in (("a", "true"), ("b", "false")):
        policy = REGO + f'hook_result := {{"is_passed": {passed}, "err_msg": "{name}"}}'
        script = release(root, make_hook(tmp_path / name, policy))
    assert (call(script, "edit"), len(list((root / "engines").iterdir()))) == ((1, "b\n"), 1)


def test_with_no_hook_for_aliases_only_administrators_may_lock(root, tmp_path):
    script = release(root, make_hook(tmp_path / "rule", SH), promote=False)
    assert (call(script, "lock"), call(script, "unlock")) == ((0, ""), (1, entry_point.ADMINS_ONLY + "\n"))


@pytest.mark.parametrize("source", [SH + "echo /secret/path; exit 3", SH + "kill $$", "#!/no/such/shell\n"])
def test_a_faulty_script_rejects_and_gives_nothing_away(root, tmp_path, source):
    code, output = call(release(root, make_hook(tmp_path / "rule", source)), "edit")
    assert (code, output.startswith("The hook rule is faulty"), "/" in output) == (1, True, False)


@pytest.mark.parametrize(
    ("pattern", "content"),
    [
        ("hooks/rule/current", b"9.9.9"),
        ("hooks/rule/current", b""),
        ("hooks/rule/1.0.0/release.json", b"{"),
        ("hooks/rule/1.0.0/release.json", b'{"format": 2}'),
        ("engines/*/hookbench-opa", b"\x7fELF for another processor"),
    ],
)
def test_a_damaged_release_rejects_and_gives_nothing_away(root, tmp_path, pattern, content):
    script = release(root, make_hook(tmp_path / "rule", REGO + 'hook_result := {"is_passed": true}'))
    [file] = root.glob(pattern)
    file.chmod(0o755)
    file.write_bytes(content)
    code, output = call(script, "edit")
    assert (code, "faulty" in output, "/" in output) == (1, True, False)


def test_a_payload_that_is_no_json_is_rejected_without_a_traceback(root):
    code, output = call(release(root, load_hook(SAMPLES / "ip-naming-hook")), "iplv-create", b"\xff{")
    assert (code, output.count("\n")) == (1, 1)


def test_a_script_that_never_reads_a_large_payload_passes(root, tmp_path):
    assert call(release(root, make_hook(tmp_path / "rule", SH)), "iplv-edit", {"a": "x" * 3_000_000}) == (
        0,
        "",
    )


@pytest.mark.parametrize("timeout", [1500, 600_000])
def test_its_own_timeout_or_the_server_s_abort_ends_all_that_a_hook_started(root, tmp_path, timeout):
    pid = tmp_path / "pid"
    hook = make_hook(
        tmp_path / "rule", f"{SH}sleep 600 &\necho $! > {pid}\nwait", f"execution_timeout = {timeout}"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([release(root, hook), "iplv-edit"], env=SERVER_ENVIRONMENT, **pipes) as process:
        process.stdin.write(json.dumps(STARTERS["edit"][1]).encode())
        process.stdin.close()
        wait_until(lambda: has_started(pid))
        if timeout > 1500:
            process.terminate()
        assert b"took too long" in process.stdout.read()
    assert process.returncode != 0
    wait_until(lambda: has_ended(pid))


def test_it_parses_as_the_old_python_of_enterprise_linux(root, tmp_path):
    tree = ast.parse(release(root, make_hook(tmp_path / "rule", SH)).read_text(), feature_version=(3, 6))
    imported = {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names}
    assert imported == {"json", "os", "select", "signal", "sys"}
