import socket

import pytest

from hookbench.authoring.lint import lint
from tests.rego_support import PASSING, rfs_hook
from tests.support import write_files

CAMEL = PASSING + "\nbadName := 1\n"


def codes(tmp_path, context, body=CAMEL, config=None):
    if config is not None:
        write_files(tmp_path, {".regal/config.yaml": config})
    return [problem.code for problem in lint(rfs_hook(tmp_path, body), context)]


def test_a_finding_has_its_rule_its_place_and_advice(tmp_path, context):
    (found,) = lint(rfs_hook(tmp_path, CAMEL), context)
    assert (found.code, found.place, found.severity) == ("regal/prefer-snake-case", "policy.rego:7:1", "info")
    assert "regal ignore:prefer-snake-case" in found.hint


def test_a_likely_bug_is_a_warning(tmp_path, context):
    (found,) = lint(rfs_hook(tmp_path, PASSING + '\ntext := sprintf("%s %s", [input.a])\n'), context)
    assert (found.code, found.severity) == ("regal/sprintf-arguments-mismatch", "warning")


def test_an_ignore_comment_is_honoured(tmp_path, context):
    assert codes(tmp_path, context, CAMEL.replace("bad", "# regal ignore:prefer-snake-case\nbad")) == []


@pytest.mark.parametrize(
    "config",
    [
        "rules:\n  style:\n    prefer-snake-case:\n      level: ignore\n",
        "rules:\n  style:\n    default:\n      level: ignore\n",
        "ignore:\n  files:\n    - my-hook/*.rego\n",
    ],
)
def test_a_config_can_switch_findings_off(tmp_path, context, config):
    assert codes(tmp_path, context, config=config) == []


def test_a_config_can_switch_on_what_is_off_for_hooks(tmp_path, context):
    config = "rules:\n  idiomatic:\n    directory-package-mismatch:\n      level: error\n"
    assert codes(tmp_path, context, PASSING, config) == ["regal/directory-package-mismatch"]


def test_a_config_neither_fetches_nor_runs_anything(tmp_path, context):
    custom = 'package custom.regal.rules.mine.always\n\nreport contains {"title": "always"}\n'
    write_files(tmp_path, {".regal/rules/always.rego": custom})
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/"
        config = f"capabilities:\n  from:\n    url: {url}\nrules:\n  mine:\n    always:\n      level: error\n"
        assert codes(tmp_path, context, config=config) == [
            *["lint-setting-unused"] * 2,
            "regal/prefer-snake-case",
        ]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("config", ["rules:\n  a: [\n", "rules: 3", "- a", b"\xe9"])
def test_a_broken_config_is_named(tmp_path, context, config):
    write_files(tmp_path, {".regal/config.yaml": config})
    (found,) = lint(rfs_hook(tmp_path), context)
    assert (found.code, found.file) == ("regal/config", "../.regal/config.yaml")


def test_text_that_does_not_parse_has_no_findings(tmp_path, context):
    assert codes(tmp_path, context, "badName := {") == []
