import pytest

import hookbench
from tests.rego_support import PASSING, rfs_hook
from tests.support import SAMPLES


def test_the_public_names():
    assert {name for name in hookbench.__all__ if getattr(hookbench, name)} == {
        "Diagnostic",
        "HookbenchError",
        "Result",
        "Session",
        "Verdict",
        "__version__",
    }


def test_a_session_evaluates_and_checks(tmp_path):
    hello = SAMPLES / "hello-world-hook"
    with hookbench.Session() as session:
        failed = session.evaluate(hello, {"message": "bye"})
        assert (failed.verdict, failed.message) == (hookbench.Verdict.FAIL, "the message must be hello")
        assert session.evaluate(str(hello), '{"message": "hello"}'.encode("utf-16")).verdict == "pass"
        assert session.evaluate(hello, b"{").diagnostics[0].code == "json-syntax"
        assert [one.code for one in session.check(rfs_hook(tmp_path, PASSING + "f(x) := x").path)] == [
            "user-function"
        ]
        with pytest.raises(hookbench.HookbenchError, match="no such hook"):
            session.check(tmp_path / "nope")
