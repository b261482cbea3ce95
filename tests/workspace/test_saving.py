import codecs
import os
import signal
import subprocess
import sys

import pytest

from hookbench.errors import HookbenchError
from hookbench.workspace.drafts import Draft, Drafts
from hookbench.workspace.saving import save_text


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b"a\r\nb\r\n", b"a\r\nnew\r\nb\r\n"),
        (b"a\rb\r", b"a\rnew\rb\r"),
        (b"a\nx\r\ny\r\nz\r\nb\n", b"a\nnew\r\nb\n"),
        (codecs.BOM_UTF8 + b"a\n", codecs.BOM_UTF8 + b"a\nnew\nb\n"),
        ("a\r\n".encode("utf-16"), "a\r\nnew\r\nb\r\n".encode("utf-16")),
    ],
)
def test_a_save_keeps_the_encoding_and_line_ends(tmp_path, before, after):
    file = tmp_path / "f"
    file.write_bytes(before)
    save_text(file, "a\nnew\nb\n")
    assert file.read_bytes() == after


def test_a_save_keeps_the_mode_and_the_symlink(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o750)
    link.symlink_to("target")
    save_text(link, "new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o750)
    assert sorted(os.listdir(tmp_path)) == ["link", "target"]


def test_a_read_only_file_is_left_alone(tmp_path):
    file = tmp_path / "f"
    file.write_text("old")
    file.chmod(0o444)
    with pytest.raises(HookbenchError, match="read-only"):
        save_text(file, "new")
    assert file.read_text() == "old"


def save_with_no_room(file, on_overflow):
    """A limit on file size stops the write half-way, as a full disk does."""
    program = f"""
import pathlib, resource, signal
from hookbench.errors import HookbenchError
from hookbench.workspace.saving import save_text
signal.signal(signal.SIGXFSZ, signal.{on_overflow})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    save_text(pathlib.Path({str(file)!r}), "new" * 100_000)
except HookbenchError as error:
    print(error)
"""
    file.write_text("old")
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)


def test_a_save_that_runs_out_of_room_changes_nothing(tmp_path):
    assert "not saved" in save_with_no_room(tmp_path / "f", "SIG_IGN").stdout
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("f", "old")]


def test_a_kill_in_mid_save_leaves_the_old_file(tmp_path):
    assert save_with_no_room(tmp_path / "f", "SIG_DFL").returncode == -signal.SIGXFSZ
    assert (tmp_path / "f").read_text() == "old"


def test_drafts_are_offered_only_once_their_owner_has_ended(tmp_path):
    draft = Draft(tmp_path / "检查" / "policy.rego", tmp_path / "检查", "policy.rego", "unsaved")
    Drafts().keep_only([draft._replace(text="still being edited")])
    program = (
        f"from pathlib import *; from hookbench.workspace.drafts import *; Drafts().keep_only([{draft!r}])"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    drafts = Drafts()
    assert drafts.abandoned(tmp_path / "elsewhere") == []
    assert drafts.abandoned(tmp_path) == [draft]
    drafts.discard(draft)
    assert drafts.abandoned(tmp_path) == []
