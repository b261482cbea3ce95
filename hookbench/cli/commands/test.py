from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.platforms.base import Context
from hookbench.text import count, one_line
from hookbench.workspace.hook import Hook, load_hook

if TYPE_CHECKING:
    from hookbench.authoring.testing.report import Report

_NOTHING = "nothing-tested"


@click.command("test")
@options.paths_argument
@click.option("--coverage", is_flag=True, help="Show which lines of each policy are never reached.")
@click.option(
    "--min-coverage",
    type=click.FloatRange(0, 100),
    metavar="PERCENT",
    help="Fail if a policy's coverage is lower.",
)
@click.option(
    "--junit",
    type=click.Path(dir_okay=False, allow_dash=True),
    metavar="FILE",
    help="Write JUnit XML; - prints it in place of the report.",
)
@click.option("--record", is_flag=True, help="For each case that expects nothing, expect what it gives now.")
@options.deadline_option
@options.json_option
def command(
    paths: tuple[Path, ...],
    coverage: bool,
    min_coverage: float | None,
    junit: str | None,
    record: bool,
    deadline: float,
    as_json: bool,
) -> int:
    """Run each hook's cases against their expectations, and its *_test.rego files."""
    from hookbench.authoring.batch import in_order
    from hookbench.authoring.testing.suite import Suite
    from hookbench.cli import reports

    if junit == "-" and as_json:
        raise click.UsageError("--junit - and --json would both print; give --junit a file")
    hooks, cover = options.hooks_under(paths), coverage or min_coverage is not None
    as_text = not as_json and junit != "-"

    def run(hook: Hook, shared: Context) -> "Report":
        context = options.context_for(hook, paths, shared.engines)._replace(cancel=shared.cancel)
        suite = Suite()
        report = suite.run(hook, context, cover=cover)
        return suite.run(load_hook(hook.path), context, cover=cover) if record and _record(report) else report

    done = []
    with Engines(deadline) as engines:
        for report in in_order(run, hooks, Context(engines)):
            done.append(report)
            if as_text:
                reports.say_report(report)
    shortfalls = _shortfalls(done, min_coverage)
    if junit:
        _write_junit(junit, done, shortfalls)
    code = 1 if shortfalls or any(report.failures for report in done) else 0
    code = 2 if _NOTHING in shortfalls or any(report.is_broken for report in done) else code
    if as_json:
        totals = {status: sum(r.totals[status] for r in done) for status in ("passed", "failed", "skipped")}
        hooks_json = [reports.report_json(report) for report in done]
        output.say_json({"ok": not code, **totals, "errors": list(shortfalls.values()), "hooks": hooks_json})
    elif as_text:
        _say_summary(done, shortfalls)
    return code


def _record(report: "Report") -> bool:
    """An `error` or a `no-decision` fails instead: to expect one takes a deliberate edit."""
    from hookbench.authoring.testing.recording import expectation_changes, save_changes

    new = [case for case in report.cases if case.status == "skipped"]
    changes = {key: value for case in new for key, value in expectation_changes(report.hook, case).items()}
    save_changes(report.hook, changes)
    if new:
        output.note(f"{one_line(report.hook.name)}: recorded {count(len(new), 'expectation')}")
    return bool(new)


def _shortfalls(done: "list[Report]", least: float | None) -> dict[str, str]:
    """What fails the run although no test failed, by name."""
    found = {}
    if not any(report.tested or report.problems for report in done):
        skipped = any(report.cases for report in done)
        way_out = "--record expects what each case gives now" if skipped else "add a case or a *_test.rego"
        found[_NOTHING] = f"nothing was tested: {way_out}"
    if least is not None:
        measured = [report for report in done if report.coverage is not None]
        if not measured:
            found["coverage"] = "--min-coverage had no Rego policy to measure"
        for report in (report for report in measured if report.percent() < least):
            name = output.short_path(report.hook.path) if len(done) > 1 else report.hook.name
            found[f"coverage of {name}"] = f"{name}: coverage is {report.percent():g}%, under {least:g}%"
    return found


def _write_junit(file: str, done: "list[Report]", shortfalls: dict[str, str]) -> None:
    from hookbench.cli.junit import junit_xml
    from hookbench.workspace.saving import save_bytes

    xml, path = junit_xml(done, shortfalls), Path(file)
    if file == "-":
        click.echo(xml, nl=False)
    elif path.exists() and not path.is_file():
        # A pipe or a device is written to, never replaced.
        path.write_bytes(xml)
    else:
        save_bytes(path, xml)


def _say_summary(done: "list[Report]", shortfalls: dict[str, str]) -> None:
    from hookbench.authoring.testing.report import describe_totals

    totals = sum((report.totals for report in done), Counter())
    unrun = sum(bool(report.problems) for report in done)
    output.say(
        f"\n{count(len(done), 'hook')}: ",
        *describe_totals(totals),
        (f"; {count(unrun, 'hook')} not tested in full" if unrun else "", "error"),
    )
    for message in shortfalls.values():
        output.say((one_line(message, 1000), "error"))
