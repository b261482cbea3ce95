"""Small Rego hooks for tests."""

from hookbench.authoring.evaluate import evaluate
from hookbench.workspace.hook import load_hook
from hookbench.workspace.inputs import Input
from tests.support import write_files

HEAD = "package policy\n\nimport rego.v1\n\n"
"""The body of a policy starts on line 5."""
MANIFEST = 'kind = "rfs"\n[rfs]\ntarget_stacks = "ALL"\nfailure_mode = "FAIL"\n'
PASSING = 'hook_result := {"is_passed": true}\n'
ENDLESS = "count([1 | some a in numbers.range(1, 9999); some b in numbers.range(1, 9999); a == 0 - b])"
DENYING = 'hook_result := {"is_passed": count(deny) == 0, "err_msg": concat("; ", deny)}\n'


def rfs_hook(folder, body=PASSING, head=HEAD, manifest=MANIFEST, **files):
    """Other files are given by name, as `**{"lib.rego": ...}`."""
    return load_hook(
        write_files(folder / "my-hook", {"hook.toml": manifest, "policy.rego": head + body, **files})
    )


def given(value):
    return Input.from_value("input.json", value)


def outcome_of(hook, value, context):
    return evaluate(hook, given(value), context)
