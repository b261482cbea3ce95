from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hookbench.authoring.probe import SECONDS
from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.text import count, one_line
from hookbench.workspace.hook import case_file

if TYPE_CHECKING:
    from hookbench.authoring.probe.run import Probe


@click.command("probe")
@options.paths_argument
@click.option(
    "--seconds",
    type=click.FloatRange(0.001, 86400),
    default=SECONDS,
    metavar="SECONDS",
    help=f"The most time to spend on each hook (default {SECONDS:g}).",
)
@click.option(
    "--save", is_flag=True, help="Save each finding as a case, which fails until the hook is fixed."
)
@options.deadline_option
@options.json_option
def command(paths: tuple[Path, ...], seconds: float, save: bool, deadline: float, as_json: bool) -> int:
    """Vary each case, to find the inputs that get through or break a hook."""
    from hookbench.authoring.probe.run import probe_hook

    probes = []
    with Engines(deadline) as engines:
        for hook in options.hooks_under(paths):
            probe = probe_hook(hook, options.context_for(hook, paths, engines), seconds)
            probes.append(probe)
            if not as_json:
                _say(probe)
            if save:
                _save(probe)
    findings = sum(len(probe.findings) for probe in probes)
    probed = sum(bool(probe.variants) for probe in probes)
    if as_json:
        output.say_json(_json(probes))
    else:
        unprobed = f"; {len(probes) - probed:,} could not be probed" if probed < len(probes) else ""
        found = (
            (count(findings, "finding"), "warning") if findings else ("no findings", "pass" if probed else "")
        )
        output.say(f"\n{count(probed, 'hook')} probed: ", found, (unprobed, "warning"))
    return 2 if not probed or any(probe.is_broken for probe in probes) else 1 if findings else 0


def _say(probe: "Probe") -> None:
    from hookbench.authoring.probe.findings import CAUSES

    folder = probe.hook.folder
    unreported = f"; not reported: {probe.unreported}" if probe.unreported else ""
    output.say(
        (one_line(probe.hook.name), "bold"), (f"  {probe.summary}{unreported}" if probe.cases else "", "dim")
    )
    output.say_diagnostics(output.located(probe.problems, folder))
    for gap in probe.gaps:
        output.say((f"  {one_line(gap, 600)}", "warning"))
    for code, findings in groupby(probe.findings, lambda finding: finding.code):
        output.say("  ", (CAUSES[code].title, "warning"), (f" [{code}]", "dim"))
        for finding in findings:
            place = output.located([finding.diagnostic], folder)[0].place
            output.say(f"    {one_line(place, 1000)}: ", *finding.describe("      "))
        output.say((f"    {CAUSES[code].hint}", "info"))


def _save(probe: "Probe") -> None:
    from hookbench.authoring.testing.recording import save_case

    hook = probe.hook
    for finding in (finding for finding in probe.findings if not finding.saved_as(hook)):
        new = finding.new_case(hook.cases)
        save_case(hook, new)
        hook = hook._replace(cases=(*hook.cases, new.name))
        output.note(f"  saved as {output.short_path(hook.folder / case_file(new.name))}")


def _json(probes: "list[Probe]") -> dict[str, Any]:
    from hookbench.cli.reports import about

    findings, hooks = [], []
    for probe in probes:
        hook = probe.hook
        for finding in probe.findings:
            place = output.located([finding.diagnostic], hook.folder)[0]
            findings.append({"hook": hook.name, **finding.to_json(), "file": place.file})
        problems = [problem.to_json() for problem in output.located(probe.problems, hook.folder)]
        hooks.append({**about(hook), **probe.to_json(), "diagnostics": problems})
    return {"findings": findings, "hooks": hooks}
