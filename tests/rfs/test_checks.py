import pytest

from hookbench.authoring.evaluate import check
from tests.rego_support import HEAD, MANIFEST, PASSING, rfs_hook


def found(hook, context):
    problems = check(hook, context)
    assert all(problem.hint and "\n" not in problem.hint + problem.message for problem in problems)
    return [(problem.code, problem.severity, problem.place) for problem in problems]


@pytest.mark.parametrize(
    ("line", "code", "severity", "column"),
    [
        ("x := )", "rego-parse-error", "error", 6),
        ("x := y", "rego-unsafe-var-error", "error", 6),
        ("x := lower(1)", "rego-type-error", "error", 6),
        ("x := nope(1)", "rego-type-error", "error", 6),
        ("x := x + 1", "rego-recursion-error", "error", 1),
        ("x if { a := 1; a := 2 }", "rego-compile-error", "error", 16),
        ("f(a) := a", "user-function", "error", 1),
        ('x := http.send({"url": ""})', "network-builtin", "error", 6),
        ('x := net.lookup_ip_addr("")', "network-builtin", "error", 6),
        ("x := opa.runtime()", "runtime-builtin", "error", 6),
        ("x := time.now_ns()", "clock-builtin", "warning", 6),
        ('x := [1 | rand.intn("a", 2) == 1]', "random-builtin", "warning", 11),
        ('x := uuid.rfc4122("a")', "random-builtin", "warning", 6),
        ('default hook_result := "yes"', "hook-result-shape", "error", 24),
        ('hook_result := {"ok": true} if input.x', "hook-result-shape", "error", 16),
        ('hook_result := {"is_passed": count(input)} if input.x', "hook-result-shape", "error", 30),
        ('hook_result := {"is_passed": true, "msg": ""} if input.x', "hook-result-key", "warning", 43),
    ],
)
def test_a_fault_in_the_policy(tmp_path, context, line, code, severity, column):
    assert found(rfs_hook(tmp_path, PASSING + line), context) == [(code, severity, f"policy.rego:6:{column}")]


@pytest.mark.parametrize(
    "line",
    [
        'x := net.cidr_contains("10.0.0.0/8", "10.0.0.1")',
        'x := "http.send(1)" # time.now_ns()',
        'x := time.parse_rfc3339_ns("2025-01-02T03:04:05Z")',
        "hook_result := {input.key: true} if input.x",
        'hook_result := {"is_passed": input.a == 1, "err_msg": $"{input.a}"} if input.x',
    ],
)
def test_what_only_looks_like_a_fault(tmp_path, context, line):
    assert found(rfs_hook(tmp_path, PASSING + line), context) == []


def test_all_compile_errors_are_reported(tmp_path, context):
    body = PASSING + "".join(f"x{n} := y{n}\n" for n in range(15))
    assert len(found(rfs_hook(tmp_path, body), context)) == 15


@pytest.mark.parametrize(
    ("head", "body", "expected"),
    [
        ("package policy\n", PASSING, ("missing-rego-v1", "warning", "policy.rego:1:1")),
        ("package policy\n", PASSING + "x { true }", ("rego-v0", "warning", "policy.rego:1:1")),
        (HEAD.replace("policy", "main"), PASSING, ("wrong-package", "error", "policy.rego:1:1")),
        (HEAD, "hook_reslt := 1", ("missing-hook-result", "error", "policy.rego:5:1")),
    ],
)
def test_package_and_dialect(tmp_path, context, head, body, expected):
    assert found(rfs_hook(tmp_path, body, head), context) == [expected]


def test_a_hook_without_a_policy(tmp_path, context):
    assert found(rfs_hook(tmp_path).with_sources({}), context) == [("no-policy", "error", "hook.toml:1:1")]


def test_tests_may_have_functions_but_must_compile(tmp_path, context):
    tests = "package policy_test\nf(x) := x\ntest_a if f(true)\n"
    assert found(rfs_hook(tmp_path, **{"a_test.rego": tests}), context) == []
    broken = rfs_hook(tmp_path, **{"a_test.rego": tests + "test_b if g(1)"})
    assert found(broken, context) == [("rego-type-error", "error", "a_test.rego:4:11")]


@pytest.mark.parametrize(
    ("key", "good", "bad", "code"),
    [
        ("name", ["a", "检查-hook_1", "a" * 128], ["1a", "a b", "é", "a.b", "", "a" * 129], "hook-name"),
        (
            "version",
            ["0.0.0", "1.0.0-rc.1+b-1", f"{2**64 - 1}.0.0"],
            [
                "v1.0.0",
                "1.0",
                "01.0.0",
                "1.0.0-",
                f"{2**64}.0.0",
                "١.0.0",
                "1.0.0-" + "a" * 123,
                "1.0.0-a\\n",
            ],
            "hook-version",
        ),
        ("description", ["检" * 1024], ["a" * 1025], "description-length"),
        ("version_description", ["a" * 1024], ["a" * 1025], "description-length"),
    ],
)
def test_manifest_limits(tmp_path, context, key, good, bad, code):
    for value in good + bad:
        hook = rfs_hook(tmp_path, manifest=f'# first\n{key} = "{value}"\n{MANIFEST}')
        assert found(hook, context) == [(code, "error", "hook.toml:2:1")] * (value in bad), value


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ('target_stacks = "NONE"', ("hook-inert", "info")),
        ('target_stacks = "all"', ("invalid-value", "error")),
        ('targets_stacks = "ALL"', ("unknown-key", "error")),
        ('policy_uri = "https://bucket.example/p.txt"\ntarget_stacks = "ALL"', ("policy-uri", "error")),
    ],
)
def test_settings(tmp_path, context, setting, expected):
    hook = rfs_hook(tmp_path, manifest=f'kind = "rfs"\n[rfs]\n{setting}')
    assert found(hook, context) == [(*expected, "hook.toml:3:1")]


@pytest.mark.parametrize(
    ("size", "codes"),
    [
        (51_200, []),
        (51_201, ["policy-needs-obs"]),
        (999_999, ["policy-needs-obs"]),
        (1_000_000, ["policy-size"]),
    ],
)
def test_size_counts_utf8_bytes(tmp_path, context, size, codes):
    padding = size - len(HEAD + PASSING) - len("# 检".encode())
    assert [code for code, *_ in found(rfs_hook(tmp_path, f"{PASSING}# 检{'x' * padding}"), context)] == codes


def test_too_many_files_and_too_long_a_path(tmp_path, context):
    hook = rfs_hook(tmp_path)
    for extra, codes in ((99, []), (100, ["policy-files"])):
        many = hook.with_texts({f"f{n}.rego": HEAD for n in range(extra)})
        assert [code for code, *_ in found(many, context)] == codes
    assert found(hook.with_texts({"d/" * 1024 + "a.rego": HEAD}), context)[0][0] == "policy-path"
