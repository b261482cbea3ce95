"""The verdict of one run of a script, and what about the run would bite in production."""

import re
import signal
from collections.abc import Iterator

from hookbench.diagnostics import Diagnostic, Severity
from hookbench.platforms.base import Outcome, Verdict
from hookbench.platforms.iplm.entry_point import OUTPUT_BYTES
from hookbench.platforms.iplm.leaks import Place, has_secret, leaks
from hookbench.platforms.iplm.running import Run
from hookbench.platforms.iplm.settings import Settings
from hookbench.text import one_line
from hookbench.workspace.hook import Hook

TRACEBACK = "iplm-traceback"
GOES_AHEAD = "the operation goes ahead"
FAILS = "the operation fails"
REJECTED = "the operation is rejected, and the caller sees this"

_CRASH = re.compile(
    r"""^Traceback\ \(most\ recent\ call\ last\):
    | ^\w*(?:Syntax|Indentation|Tab)Error:                              # Python, before it runs
    | ^[ \t]+at\ .{1,300}:\d+(?::\d+)?\)?$                              # JavaScript, Java
    | :\d+:in\ [`']                                                     # Ruby
    | \ at\ \S{1,300}\ line\ \d+\.$                                     # Perl
    | :\ (?:line\ )?\d+:\ .{1,200}(?:not\ found|unbound\ variable|parameter\ not\ set)$  # shells
    """,
    re.MULTILINE | re.VERBOSE,
)


def judge(hook: Hook, settings: Settings, run: Run, payload: str) -> Outcome:
    found = tuple(_Inspection(hook, settings, run, payload).problems())
    lines = tuple(run.output.removesuffix("\n").split("\n")) if run.output else ()
    if run.status == 0:
        return Outcome(Verdict.PASS, "", GOES_AHEAD, found, lines, detail=run)
    if run.status == 1:
        return Outcome(Verdict.FAIL, run.output.rstrip(), REJECTED, found, lines, detail=run)
    effect = FAILS if run.status is None else "assume that the operation is rejected"
    return Outcome(Verdict.ERROR, found[0].message, effect, found, lines, detail=run)


def timing_problems(settings: Settings, run: Run) -> Iterator[Diagnostic]:
    if run.status is None:
        message = f"stopped at the execution timeout of {settings.execution_timeout / 1000:g} s"
        hint = "Make it faster: give every call to another service a shorter timeout."
        yield Diagnostic(settings.script, 1, 1, "error", "iplm-timeout", message, hint)
    elif run.milliseconds > settings.lock_wait_timeout:
        message = (
            f"the hook ran longer than the lock wait of {settings.lock_wait_timeout / 1000:g} s, "
            "so a second operation on the same object would get ServerHookConcurrencyError"
        )
        hint = "Make it faster, or raise lock_wait_timeout under [iplm] and on the server."
        yield Diagnostic(settings.script, 1, 1, "warning", "iplm-slow", message, hint)


class _Inspection:
    def __init__(self, hook: Hook, settings: Settings, run: Run, payload: str) -> None:
        self._hook, self._settings, self._run, self._payload = hook, settings, run, payload

    def problems(self) -> Iterator[Diagnostic]:
        """The cause of an `error` verdict comes first."""
        run = self._run
        if run.status is not None:
            yield from self._ending(run.status)
        yield from timing_problems(self._settings, run)
        if run.status != 0:
            yield from leaks(self._hook, run.output, self._payload, self._crash_place())
        if run.cut_short:
            message = f"the script printed more than {OUTPUT_BYTES // 1000} kB; the rest is dropped"
            yield self._at("warning", "iplm-output-cap", message, "Print one short reason, and log the rest.")
        if run.left_running:
            message = (
                "a background process kept the output open after the script ended; the server may wait for it"
            )
            yield self._at("warning", "iplm-left-running", message, "Redirect its output, or wait for it.")

    def _ending(self, status: int) -> Iterator[Diagnostic]:
        output = self._run.output
        last = one_line(output.rstrip().rpartition("\n")[2], 120)
        quoted = f": {last}" if last and not has_secret(last) else ""
        if status not in (0, 1):
            how = (
                f"exited with {status}"
                if status > 0
                else f"was killed by a signal ({signal.strsignal(-status)})"
            )
            hint = "Exit 0 to allow and 1 to reject; nothing else is documented."
            yield self._at("error", "iplm-exit-code", f"the script {how}{quoted}", hint, self._crash_place())
        elif status == 1 and _CRASH.search(output):
            message = f"a crash that the caller would take for a rejection{quoted}"
            hint = "Fix the fault; catch the rest, and print a plain reason before exit 1."
            yield self._at("error", TRACEBACK, message, hint, self._crash_place())
        elif status == 1 and not output.strip():
            message = "the script rejects without a word, so the caller cannot know why"
            yield self._at("warning", "iplm-silent-rejection", message, "Print the reason before exit 1.")

    def _crash_place(self) -> Place:
        """The last of the hook's own lines that the output mentions."""
        mention = re.escape(f"{self._hook.folder}/") + r'([^\n":]+?)(?:", line |: line |: ?| line )(\d{1,7})'
        places = [Place(name, int(line)) for name, line in re.findall(mention, self._run.output)]
        own = [place for place in places if place.file in self._hook.sources and place.line]
        return own[-1] if own else Place(self._settings.script)

    def _at(
        self, severity: Severity, code: str, message: str, hint: str, place: Place | None = None
    ) -> Diagnostic:
        return Diagnostic(*(place or Place(self._settings.script)), 1, severity, code, message, hint)
