from collections import Counter
from pathlib import Path

import click

from hookbench.authoring.evaluate import check
from hookbench.authoring.lint import PREFIX, lint
from hookbench.cli import annotations, options, output
from hookbench.diagnostics import Diagnostic, ordered
from hookbench.engines import Engines
from hookbench.text import count


@click.command("check")
@options.paths_argument
@click.option("--strict", is_flag=True, help="Fail on warnings and style findings too.")
@click.option("--no-lint", is_flag=True, help="Leave out Regal's style findings, which take a second.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "sarif", "github"]),
    default="text",
    help="SARIF 2.1.0, or annotations for GitHub Actions.",
)
@options.deadline_option
@options.json_option
def command(
    paths: tuple[Path, ...], strict: bool, no_lint: bool, form: str, deadline: float, as_json: bool
) -> int:
    """Check hooks against their platform's rules, and lint their Rego.

    Exits 1 if there is an error.
    """
    hooks = options.hooks_under(paths)
    found: list[Diagnostic] = []
    with Engines(deadline) as engines:
        for hook in hooks:
            context = options.context_for(hook, paths, engines)
            problems = check(hook, context) + ([] if no_lint else lint(hook, context))
            found += output.located(ordered(problems), hook.folder)
    found = list(dict.fromkeys(found))
    if as_json or form == "json":
        output.say_json({"hooks": len(hooks), "diagnostics": [problem.to_json() for problem in found]})
    elif form == "sarif":
        output.say_json(annotations.sarif(found))
    elif form == "github":
        for problem in found:
            output.say(annotations.github(problem))
    else:
        output.say_diagnostics(found)
        output.say(f"{count(len(hooks), 'hook')} checked: {_totals(found)}")
    failing = (
        problem.severity == "error"
        or (strict and (problem.severity == "warning" or problem.code.startswith(PREFIX)))
        for problem in found
    )
    return int(any(failing))


def _totals(found: list[Diagnostic]) -> str:
    totals = Counter(problem.severity for problem in ordered(found))
    nouns = {"error": "error", "warning": "warning", "info": "note"}
    return ", ".join(count(number, nouns[severity]) for severity, number in totals.items()) or "no problems"
