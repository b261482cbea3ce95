"""What a new version of a hook would change, and the version number that this calls for."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from hookbench.authoring.batch import (
    Batch,
    Progress,
    Sample,
    case_samples,
    first_few,
    in_batches,
    require_runnable,
)
from hookbench.authoring.webhook_request import body_diff, headers_diff, rendered
from hookbench.errors import HookbenchError
from hookbench.platforms.base import Context, Outcome, Verdict
from hookbench.text import count, one_line
from hookbench.workspace.hook import Hook, load_hook

Bump = Literal["major", "minor", "patch"]

# With no decision, the service goes ahead as it does on a pass.
_GOES_AHEAD = (Verdict.PASS, Verdict.NO_DECISION)


class Answer(NamedTuple):
    verdict: Verdict
    message: str

    def to_json(self) -> dict[str, str]:
        return {"verdict": self.verdict.value, "message": self.message}


class Change(NamedTuple):
    input: str
    """A case's name, or a file's path."""
    before: Answer
    after: Answer
    diff: str = ""
    """For a vcd hook, of the headers and the body."""

    @property
    def now_stopped(self) -> bool:
        return self.before.verdict in _GOES_AHEAD and self.after.verdict not in _GOES_AHEAD

    @property
    def now_let_through(self) -> bool:
        return self.before.verdict is Verdict.FAIL and self.after.verdict in _GOES_AHEAD

    @property
    def verdict_changed(self) -> bool:
        return self.before.verdict != self.after.verdict

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "before": self.before.to_json(), "after": self.after.to_json()}


class Impact(NamedTuple):
    total: int
    changes: list[Change]
    """Changed verdicts come first."""
    errors: list[Change]
    """Inputs that are an `error` under both versions, and so show nothing."""

    @property
    def compared(self) -> int:
        return self.total - len(self.errors)

    @property
    def bump(self) -> Bump:
        if any(change.now_stopped for change in self.changes):
            return "major"
        return "minor" if any(change.verdict_changed or change.diff for change in self.changes) else "patch"

    @property
    def reason(self) -> str:
        """Why `bump` is what it is."""
        if stopped := sum(change.now_stopped for change in self.changes):
            return f"{count(stopped, 'input')} that went ahead would now be stopped"
        if self.bump == "minor":
            return "the results change, but nothing that went ahead is stopped"
        if not self.compared:
            return "there was no input to compare the versions on"
        return "only messages change" if self.changes else "no result changes"

    @property
    def warning(self) -> str:
        """Empty unless the new version lets through something that the old one stopped."""
        names = [change.input for change in self.changes if change.now_let_through]
        return f"{count(len(names), 'input')} that failed would now pass: {first_few(names)}" if names else ""

    @property
    def summary(self) -> str:
        verdicts = sum(change.verdict_changed for change in self.changes)
        requests = sum(bool(change.diff) and not change.verdict_changed for change in self.changes)
        totals = {
            "verdict": verdicts,
            "request": requests,
            "message": len(self.changes) - verdicts - requests,
        }
        changed = ", ".join(count(number, noun) for noun, number in totals.items() if number) or "nothing"
        broken = f"; {len(self.errors):,} gave an error under both versions" if self.errors else ""
        return f"{count(self.total, 'input')} compared: {changed} changed{broken}"

    def next_version(self, current: str) -> str | None:
        """None if `current` is no semantic version."""
        from semver import Version

        return str(Version.parse(current).next_version(self.bump)) if Version.is_valid(current) else None

    def suggestion(self, current: str) -> list[str | tuple[str, str]]:
        """A line, as text and the tone to show it in."""
        following = self.next_version(current)
        step = f"{following} ({self.bump})" if following else self.bump
        return ["Suggested version: ", (step, "bold"), f", since {self.reason}"]

    def to_json(self) -> dict[str, Any]:
        return {
            "total": self.total,
            "changes": [change.to_json() for change in self.changes],
            "errors": [{"input": error.input, "message": error.after.message} for error in self.errors],
            "bump": self.bump,
            "warning": self.warning,
        }


def measure_impact(
    old: Hook,
    new: Hook,
    context: Context,
    samples: Sequence[Sample] | None = None,
    progress: Progress | None = None,
    workers: int | None = None,
) -> Impact:
    """Run both on `samples`, or else on the cases of `new`."""
    if old.kind != new.kind:
        raise HookbenchError(
            f"{old.name} is of kind {old.kind}, and {new.name} of kind {new.kind}",
            "Compare two versions of one hook.",
        )
    require_runnable(new, context)
    require_runnable(old, context)
    samples = case_samples(new) if samples is None else samples

    def compare(batch: Batch, context: Context) -> Iterator[Change]:
        names = (sample.name for sample in batch.samples)
        return map(_change, names, batch.run(old, context), batch.run(new, context))

    impact = Impact(len(samples), [], [])
    changes = in_batches(compare, new, samples, context._replace(reveal_secrets=False), workers)
    for done, change in enumerate(changes, 1):
        if change.before.verdict is change.after.verdict is Verdict.ERROR:
            impact.errors.append(change)
        elif change.verdict_changed or change.diff or _says_otherwise(change):
            impact.changes.append(change)
        if progress:
            progress(done, len(samples))
    impact.changes.sort(key=lambda c: (not c.now_stopped, not c.now_let_through, not c.verdict_changed))
    return impact


def _says_otherwise(change: Change) -> bool:
    # The message of a no-decision is ours, and holds a line number that any edit would change.
    return change.after.verdict is not Verdict.NO_DECISION and change.before.message != change.after.message


def _change(name: str, before: Outcome, after: Outcome) -> Change:
    diff = ""
    if (old := rendered(before)) and (new := rendered(after)):
        diff = headers_diff(old.headers, new.headers, "old headers", "new headers")
        diff += body_diff(old.body, new.body, "old body", "new body")
    return Change(name, Answer(before.verdict, before.message), Answer(after.verdict, after.message), diff)


def version_at(path: Path) -> tuple[str, Hook]:
    """An old version on disk, and its number if it has one."""
    old = load_hook(path)
    return "" if old.is_bare else old.manifest.version, old


def describe(change: Change) -> list[str | tuple[str, str]]:
    """Two or three lines, as text and the tone to show it in."""
    before, after = change.before, change.after
    parts: list[str | tuple[str, str]] = [(before.verdict, before.verdict)]
    if before.verdict is after.verdict is Verdict.ERROR:
        return [
            *parts,
            (" in both  ", "dim"),
            (one_line(change.input, 300), "bold"),
            f"\n  {one_line(after.message, 400)}",
        ]
    if change.verdict_changed:
        parts += [" → ", (after.verdict, after.verdict)]
    else:
        parts.append((", another request" if change.diff else ", another message", "dim"))
    parts.append((f"  {one_line(change.input, 300)}", "bold"))
    if before.message != after.message:
        for label, message in (("was", before.message), ("now", after.message)):
            parts += [(f"\n  {label}: ", "dim"), one_line(message, 400)] if message else []
    return parts
