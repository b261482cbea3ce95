"""The shape of the package."""

import ast
import subprocess
import sys

import pytest

from tests.support import ROOT, SAMPLES

PACKAGE = ROOT / "hookbench"
LAYERS = [{"cli"}, {"tui", "api"}, {"authoring"}, {"platforms"}, {"sandbox"}, {"engines"}, {"workspace"}]
"""Top to bottom. The modules beside them, such as `errors`, are below all."""
PLATFORMS = {"rfs", "vcd", "iplm"}


def imports():
    for file in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom | ast.Import):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    yield file.relative_to(PACKAGE).with_suffix("").parts, (prefix + alias.name).split(".")


def layer(name):
    return next((depth for depth, names in enumerate(LAYERS) if name in names), len(LAYERS))


def test_imports_point_downwards():
    inner = [
        (ours, theirs)
        for ours, theirs in imports()
        if theirs[0] == "hookbench" and theirs[1:2] not in ([], [ours[0]])
    ]
    assert len(inner) > 100
    wrong = [
        (ours, theirs)
        for ours, theirs in inner
        if ours[0] not in ("__init__", "__main__")
        and layer(theirs[1]) <= layer(ours[0])
        and layer(theirs[1]) < len(LAYERS)
    ]
    assert wrong == []


def test_no_platform_imports_another():
    crossing = [
        (ours, theirs)
        for ours, theirs in imports()
        if ours[0] == "platforms"
        and theirs[:2] == ["hookbench", "platforms"]
        and theirs[2] in PLATFORMS - {ours[1]}
    ]
    assert crossing == []


def test_only_the_workbench_imports_textual():
    assert {ours[0] for ours, theirs in imports() if theirs[0] in ("textual", "rich")} == {"tui"}


@pytest.mark.parametrize("command", [["eval", "--case", "hello"], ["check"], ["test"]])
def test_rego_commands_load_nothing_heavy(command):
    line = [sys.executable, "-X", "importtime", "-m", "hookbench", *command, SAMPLES / "hello-world-hook"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "hookbench.engines.rego.engine" in loaded
    assert not loaded & {"textual", "rich", "requests", "flask", "cryptography", "jpype", "asyncio"}
