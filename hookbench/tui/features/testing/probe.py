"""The Probe tab: what gets through or breaks the open hook, and the key that saves a finding as a case."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby
from threading import Event
from typing import TYPE_CHECKING

from hookbench.authoring.probe import SECONDS
from hookbench.errors import Refusal
from hookbench.platforms import platform_for
from hookbench.text import count, one_line
from hookbench.tui.feature import Feature, Tab, action, has_hook, has_working_copy
from hookbench.tui.features.documents import Documents
from hookbench.tui.features.testing.results import in_probe_tab
from hookbench.tui.features.testing.view import ResultView, spare_cores
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import Part, styled
from hookbench.tui.widgets.entry_list import Entry
from hookbench.workspace.cases import Changes, add_case

if TYPE_CHECKING:
    from hookbench.authoring.probe.findings import Finding
    from hookbench.authoring.probe.run import Probe
    from hookbench.tui.bench import Bench

_QUIET_SECONDS = 0.5


class Probing(Feature):
    title = "Testing"

    def __init__(self, bench: "Bench") -> None:
        super().__init__(bench)
        self._view = ResultView("probe")
        self._probe: Probe | None = None
        self._outdated = True

    def tabs(self) -> Iterable[Tab]:
        yield Tab("probe", "Probe", self._view)

    def opened(self) -> None:
        hook = self.bench.session.saved_hook
        if self._probe and (hook is None or hook.path != self._probe.hook.path):
            self._probe = None
        self._outdated = False
        self.edited()

    def edited(self) -> None:
        self.bench.jobs.cancel("probe-again")
        if self._outdated:
            return
        self._outdated = True
        self.bench.jobs.cancel("probe")
        self.bench.layout.details.badge("probe")
        key = self.bench.key_for("probe")
        if self._probe:
            self._view.head((f"From before the last change. {key} probes again.", "warning"), stale=True)
        else:
            self._view.head(("Varies each case, to find the inputs that get through.", "dim"))
            start = Entry(
                styled(("Probe this hook", "accent"), (f"  {key}", "dim")), partial(self.bench.run, "probe")
            )
            self._view.list.show([start] if has_hook(self) else [], "No hook is open.")

    def settled(self, evaluation: Evaluation) -> None:
        details = self.bench.layout.details
        if details.active == "probe" and not evaluation.outcome.unparsed:
            self.bench.jobs.after("probe-again", _QUIET_SECONDS, lambda: self.tab_shown(details.active or ""))

    def tab_shown(self, tab: str) -> None:
        """While its tab is in front it keeps itself up to date; but a script is probed only on request."""
        hook = self.bench.session.hook
        if (
            tab == "probe"
            and self._outdated
            and hook
            and not hook.problems
            and platform_for(hook.kind).is_live(hook)
        ):
            self._start()

    @action("probe", "Probe: find the inputs that get through", "alt+o", when=has_hook)
    def probe(self) -> None:
        self._start()
        self.bench.show_tab("probe")

    def _start(self) -> None:
        bench, hook, unsaved = self.bench, self.bench.session.hook, self.bench.session.unsaved_cases()
        assert hook
        self._outdated = False
        progress = self._view.start_progress(f"Probing, for {SECONDS:g} s at most", bench.jobs)

        def work(cancel: Event) -> "Probe":
            from hookbench.authoring.probe.run import probe_hook

            return probe_hook(hook, bench.context(cancel), SECONDS, unsaved, progress, spare_cores())

        bench.jobs.latest("probe", work, self._show, self._failed)

    def _failed(self, error: Exception) -> None:
        self.edited()
        self.bench.complain(error)

    def _show(self, probe: "Probe") -> None:
        self._probe = probe
        found = len(probe.findings)
        result: Part = (count(found, "finding"), "warning")
        if not found:
            result = ("No findings", "pass") if probe.variants else ("Nothing was probed", "warning")
        self._view.head(result, f" in {probe.summary}" if probe.variants else "")
        sign = (
            (f"▲{found}", "warning") if found else ("✓" if probe.variants and probe.complete else "", "pass")
        )
        self.bench.layout.details.badge("probe", sign)
        notes = [*(f"{problem.message}. {problem.hint}" for problem in probe.problems), *probe.gaps]
        entries = [
            *self._entries(probe.findings),
            *(Entry(styled((f"• {one_line(note, 600)}", "warning"))) for note in notes),
        ]
        if probe.fields:
            entries.append(
                Entry(styled((f"Varied: {one_line(', '.join(sorted(probe.fields)), 1500)}", "dim")))
            )
        if probe.unreported:
            entries.append(Entry(styled((f"Not reported: {probe.unreported}", "dim"))))
        self._view.list.show(entries)

    def _entries(self, findings: "list[Finding]") -> Iterator[Entry]:
        """The way out is given once for each cause."""
        jump = self.bench.feature(Documents).jump
        for _, alike in groupby(findings, lambda finding: finding.code):
            for number, finding in enumerate(alike):
                problem = finding.diagnostic
                place = (f"{one_line(problem.file)}:{problem.line} ", "dim")
                hint = ("" if number else f"\n  {problem.hint}", "info")
                label = styled(("▲ ", "warning"), place, *finding.describe("  "), hint)
                yield Entry(label, partial(jump, *finding.place), finding)

    @action(
        "save-finding",
        "Save this probe finding as a case",
        "ctrl+r",
        footer="Save finding",
        when=lambda self: has_working_copy(self) and in_probe_tab(self),
    )
    async def save(self) -> None:
        from hookbench.authoring.probe.findings import Finding

        bench, hook, entry = self.bench, self.bench.session.hook, self._view.list.current
        if not (hook and entry and isinstance(finding := entry.data, Finding)):
            raise Refusal("Choose a finding first.")
        taken = bench.session.cases

        def write() -> tuple[str, Changes]:
            if name := finding.saved_as(hook):
                return name, {}
            new = finding.new_case(taken)
            return new.name, add_case(hook, *new)

        name, changes = await bench.jobs.result(write, on_disk=True)
        if (now := bench.session.saved_hook) and now.path == hook.path:
            documents = bench.feature(Documents)
            documents.open_case(name)
            await documents.edit_manifest(changes)
        bench.say(f"Saved as the case {name}.")
