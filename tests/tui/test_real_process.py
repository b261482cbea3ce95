import signal

import pytest

from hookbench.workspace.user_dirs import state_dir
from tests.support import wait_until
from tests.terminal import Terminal, have_ended


def is_drafted(text):
    return any(text in file.read_text() for file in (state_dir() / "drafts").glob("*.json"))


@pytest.mark.parametrize("ending", ["kill", "terminate", "close the terminal"])
def test_however_it_ends_edits_come_back_and_no_engine_stays(buckets, ending):
    before = (buckets / "policy.rego").read_text()
    with Terminal(buckets) as terminal:
        terminal.sees("FAIL")
        terminal.send("# not saved ")
        terminal.sees("1:13")
        engines = terminal.children
        if ending == "kill":
            wait_until(lambda: is_drafted("# not saved "))
            terminal.process.kill()
        elif ending == "terminate":
            terminal.process.send_signal(signal.SIGTERM)
        else:
            terminal.hang_up()
        terminal.process.wait(30)
        assert engines
        wait_until(lambda: have_ended(engines))
        assert b"Traceback" not in terminal.raw
    assert (buckets / "policy.rego").read_text() == before

    with Terminal(buckets) as terminal:
        terminal.sees("Unsaved edits were kept")
        terminal.forget()
        terminal.send("\r")
        terminal.sees("policy.rego ●")
        terminal.send("\x13")
        wait_until(lambda: (buckets / "policy.rego").read_text() == "# not saved " + before)
        wait_until(lambda: not is_drafted("# not saved"))
        terminal.send("\x11")
        assert terminal.process.wait(30) == 0


def test_quitting_straight_after_a_save_asks_nothing(buckets):
    with Terminal(buckets) as terminal:
        terminal.sees("FAIL")
        terminal.send("# saved ")
        terminal.sees("1:9")
        terminal.send("\x13\x11")
        assert terminal.process.wait(30) == 0
    assert (buckets / "policy.rego").read_text().startswith("# saved ")


def test_a_killed_engine_is_back_for_the_next_key(buckets):
    with Terminal(buckets) as terminal:
        terminal.sees("FAIL")
        for engine in terminal.children:
            engine.kill()
        policy = buckets / "policy.rego"
        policy.write_text(policy.read_text().replace('"private",', '"private", "public-read",'))
        terminal.sees("PASS")


def test_an_external_editor_gets_the_terminal_and_its_edit_shows(buckets, tmp_path, monkeypatch):
    editor = tmp_path / "my editor"
    editor.write_text('#!/bin/sh\nfor file; do :; done\necho "Line?"\nread line\necho "$line" >> "$file"\n')
    editor.chmod(0o755)
    monkeypatch.delenv("VISUAL", raising=False)
    monkeypatch.setenv("EDITOR", f'"{editor}"')
    with Terminal(buckets) as terminal:
        terminal.sees("FAIL")
        terminal.send("\x0f")
        terminal.sees("Line?")
        terminal.send('deny contains concat("-", ["from", "outside"])\n')
        terminal.sees("from-outside")
