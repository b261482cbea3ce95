"""The manual against the product."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from hookbench.authoring.scaffold import init_workspace
from hookbench.cli.main import hookbench
from hookbench.tui.commands import Command
from hookbench.tui.features import load_features
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# These never end, or need a terminal, another program or a fixed port. Other tests cover them.
NOT_RUN = re.compile(
    r"^hookbench (watch|sandbox|private-buckets-hook$)|^(curl|terraform|python3)|^hookbench listen", re.M
)
# A verdict or a finding is an exit code too; only an error is a broken example.
STRICT = """trap 'code=$?; case $code in 1|3) ;; *) echo "BROKEN $code: $BASH_COMMAND" >&2;; esac' ERR\n"""


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


def runnable(page):
    kept = []
    for block in blocks(page, "sh"):
        if "hookbench listen" not in block:
            kept += [line for line in block.replace("\\\n", "").splitlines() if not NOT_RUN.search(line)]
    return kept


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=lambda page: page.name)
def test_the_shell_examples_run(page, tmp_path):
    init_workspace(tmp_path / "samples")
    done = subprocess.run(
        ["bash", "-c", STRICT + "\n".join(runnable(page))],
        cwd=tmp_path / "samples",
        env=os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.stdout
    assert not re.search(r"^(BROKEN|refused:|Traceback)", done.stderr, re.M), done.stderr


def test_the_python_example_runs(samples, monkeypatch):
    monkeypatch.chdir(samples)
    (example,) = blocks("docs/commands.md", "python")
    names = {}
    exec(example, names)
    assert names["result"].verdict == "pass"


def test_ci_runs_the_readmes_test_command():
    (command,) = (block.strip() for block in blocks("README.md", "sh") if "pytest" in block)
    assert f"\n{command} || exit\n" in text_of(".ci/run")


def test_every_command_is_listed():
    listed = set(re.findall(r"`([a-z-]+)[ `]", text_of("docs/commands.md")))
    assert set(hookbench.list_commands(None)) - listed == set()


def test_every_action_is_listed_with_its_title():
    listed = set(re.findall(r"\| ([^|]+) \| `([a-z-]+)` \|", text_of("docs/keys.md")))
    assert listed == {(one.title, one.id) for feature in load_features() for one, _ in feature.actions()}


def test_every_actions_key_is_listed_as_the_workbench_names_it():
    rows = re.findall(r"^\| ?([^|]*?) \| [^|]+ \| `([a-z-]+)` \|", text_of("docs/keys.md"), re.M)
    assert {id: keys.partition(",")[0] for keys, id in rows} == {
        one.id: Command(one, feature, None, one.keys).key_label
        for feature in load_features()
        for one, _ in feature.actions()
    }


def check_ids():
    """Those that are spelled out where a finding is made, and those with a platform's prefix."""
    makers = {"Diagnostic", "FileError", "problem"}
    for file in (ROOT / "hookbench").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in makers:
                texts = (str(one.value) for one in node.args if isinstance(one, ast.Constant))
                yield from (text for text in texts if re.fullmatch(r"[a-z]+(-[a-z0-9]+)+", text))
            elif isinstance(node, ast.Constant) and file.parts[-2] != "testing":
                yield from re.findall(r"^(?:vcd|iplm|probe)(?:-[a-z]+)+$", str(node.value))


def test_every_check_is_listed():
    pages = "".join(map(text_of, (ROOT / "docs/checks").glob("*.md")))
    ids = set(check_ids())
    assert len(ids) > 80
    assert {id for id in ids if f"`{id}`" not in pages} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)(?:#([^)]+))?\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}
