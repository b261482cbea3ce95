from pathlib import Path

import click

from hookbench.cli import options, output


@click.command("export")
@options.hook_argument
@click.option("--out", type=options.PATH, metavar="DIR", required=True, help="Where to write the files.")
@click.option("--force", is_flag=True, help="Replace files in DIR that have other content.")
@options.json_option
def command(hook_path: Path, out: Path, force: bool, as_json: bool) -> int:
    """Write a hook as its platform's own tooling takes it.

    \b
    rfs   a Terraform module
    vcd   the behavior and its interface as JSON, with ${VARIABLE} in place of each secret
    iplm  a release folder

    A hook whose checks find an error is not exported.
    """
    from hookbench.authoring.evaluate import check
    from hookbench.authoring.exporting import export
    from hookbench.diagnostics import errors_in
    from hookbench.engines import Engines
    from hookbench.workspace.hook import load_hook

    hook = load_hook(hook_path)
    with Engines() as engines:
        found = check(hook, options.context_for(hook, [hook_path], engines), read_cases=False)
    diagnostics = output.located(found, hook.folder)
    refused = bool(errors_in(found))
    files = [] if refused else [str(path) for path in export(hook, out, force)]
    if as_json:
        output.say_json({"files": files, "diagnostics": [problem.to_json() for problem in diagnostics]})
    else:
        output.say_diagnostics(diagnostics)
        for file in files:
            output.say(("Wrote ", "dim"), file)
    if refused:
        output.note(("refused", "error"), ": nothing was written, because the hook has errors")
    elif hook.kind == "vcd":
        output.note(
            ("Put each secret's value in place of its ${VARIABLE} before VCD gets the file.", "warning")
        )
    return int(refused)
