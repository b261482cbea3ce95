import pytest

from tests.iplm.hooks import SH, make_hook
from tests.support import SAMPLES


@pytest.mark.parametrize(("wait", "after", "runs"), [(20, 0, 1), (20, 60_000, 2), (60_000, 0, 2)])
def test_the_second_operation_fails_only_if_it_outwaits_the_lock(tmp_path, cli, wait, after, runs):
    source = f"{SH}echo >> {tmp_path}/runs\nsleep 0.1"
    hook = make_hook(tmp_path / "rule", source, f"lock_wait_timeout = {wait}", ["edit"])
    ran = cli("concurrency", hook.path, "--case", "edit", "--after", after, "--json")
    first, second, collides = ran.json["first"], ran.json["second"], runs == 1
    assert (ran.code, ran.json["concurrency_error"]) == (collides, collides)
    assert (len((tmp_path / "runs").read_text()), second["verdict"]) == (runs, None if collides else "pass")
    assert second["waits_ms"] == min(wait, max(0, first["runs_ms"] - after))


def test_a_hook_that_times_out_holds_the_lock_until_then(tmp_path, cli):
    hook = make_hook(
        tmp_path / "rule", SH + "sleep 60", "execution_timeout = 100\nlock_wait_timeout = 50", ["edit"]
    )
    ran = cli("concurrency", hook.path, "--case", "edit")
    assert (ran.code, "ServerHookConcurrencyError" in ran.out, ": error" in ran.out) == (1, True, True)


def test_a_policy_can_be_raced(cli):
    ran = cli("concurrency", SAMPLES / "ip-naming-hook", "--case", "camel-case", "--json")
    assert ran.json["first"]["verdict"] == "fail"


def test_what_cannot_run_has_no_time_line(tmp_path, cli):
    hook = make_hook(tmp_path / "rule", "exit 0", cases=["edit"])
    assert "no #! line" in cli("concurrency", hook.path, "--case", "edit").err
    assert "Only IPLM" in cli("concurrency", SAMPLES / "hello-world-hook", "--case", "hello").err
