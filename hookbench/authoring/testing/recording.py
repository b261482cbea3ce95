"""Writing down cases, and what they are expected to give."""

from typing import Any, NamedTuple

from hookbench.authoring.testing.cases import CaseResult
from hookbench.authoring.webhook_request import rendered
from hookbench.errors import Refusal
from hookbench.limits import MANIFEST_BYTES
from hookbench.platforms.base import Verdict
from hookbench.text import one_line
from hookbench.workspace.cases import Changes, add_case
from hookbench.workspace.hook import Hook
from hookbench.workspace.manifest import MANIFEST, parse_manifest
from hookbench.workspace.reading import read_text
from hookbench.workspace.saving import save_text
from hookbench.workspace.toml_file import edit_toml

RECORDED_BODY_BYTES = 100_000

_MESSAGE_CHARACTERS = 300


class NewCase(NamedTuple):
    name: str
    text: str
    settings: dict[str, Any]
    """Its table in the manifest."""


def save_case(hook: Hook, new: NewCase) -> None:
    """A hook without a manifest gets the file alone."""
    changes = add_case(hook, *new)
    if has_manifest(hook):
        save_changes(hook, changes)


def has_manifest(hook: Hook) -> bool:
    return not hook.is_bare and (hook.folder / MANIFEST).is_file()


def expectation_changes(hook: Hook, result: CaseResult) -> Changes:
    """What to change in the manifest, for `edit_toml`. A part of the message that still matches is kept."""
    outcome, before = result.outcome, result.expected
    if not has_manifest(hook):
        hint = f'Put it in a folder of its own, with a {MANIFEST} that says kind = "{hook.kind}".'
        raise Refusal(f"{hook.name} has no {MANIFEST} to keep expectations in", hint)
    if outcome.unparsed:
        raise Refusal(f"{result.name} was not recorded: {one_line(outcome.message)}", "Correct that first.")
    settings: dict[str, Any] = {"expect": outcome.verdict.value}
    if not (before.message and before.message in outcome.message):
        # The other verdicts' messages are ours, and hold line numbers that any edit would change.
        own_words = outcome.message[:_MESSAGE_CHARACTERS] if outcome.verdict is Verdict.FAIL else ""
        settings["message"] = own_words or None
    if hook.kind == "vcd":
        request = rendered(outcome)
        if request and len(request.body.encode(errors="replace")) > RECORDED_BODY_BYTES:
            cause = f"its body is larger than the limit of {RECORDED_BODY_BYTES // 1000} kB"
            raise Refusal(f"{result.name} was not recorded: {cause}", "Cut the case down.")
        settings["body"] = _toml_text(request.body) if request else None
        settings["headers"] = _toml_inline(dict(request.headers)) if request and request.headers else None
    return {("cases", result.name, key): value for key, value in settings.items()}


def save_changes(hook: Hook, changes: Changes) -> None:
    """Edit the manifest on disk, keeping its comments."""
    if not changes:
        return
    path = hook.folder / MANIFEST
    text = edit_toml(MANIFEST, read_text(path, MANIFEST_BYTES), changes)
    if len(text.encode(errors="replace")) > MANIFEST_BYTES:
        raise Refusal(f"{path}: not saved: it would be too large to read again", "Record fewer cases.")
    if problems := parse_manifest(text, hook.name, hook.kind).problems:
        raise Refusal(f"{path}: not saved: {problems[0].message}", problems[0].hint)
    save_text(path, text)


def _toml_text(text: str) -> Any:
    """As it reads, where TOML can hold it without escapes."""
    import tomlkit

    plain = all(c.isprintable() or c in "\n\t" for c in text) and "'''" not in text and text[-1:] != "'"
    if not plain:
        return text
    multiline = "\n" in text or "'" in text
    # TOML drops a line break that follows the opening quotes.
    return tomlkit.value(f"'''\n{text}'''" if multiline else f"'{text}'")


def _toml_inline(values: dict[str, str]) -> Any:
    import tomlkit

    table = tomlkit.inline_table()
    table.update(values)
    return table
