from pathlib import Path

import click

from hookbench.cli import options, output
from hookbench.diagnostics import Diagnostic
from hookbench.engines import Engines
from hookbench.errors import FileError
from hookbench.text import count, unified_diff
from hookbench.workspace.reading import read_text
from hookbench.workspace.saving import save_text


@click.command("fmt")
@options.paths_argument
@click.option("--check", is_flag=True, help="Write nothing, and exit 1 if a file would change.")
@click.option("--diff", is_flag=True, help="As --check, and show the changes.")
@options.json_option
def command(paths: tuple[Path, ...], check: bool, diff: bool, as_json: bool) -> int:
    """Format Rego as `opa fmt` does, and upgrade Rego v0 to v1."""
    files = _rego_files(paths)
    changed: list[str] = []
    problems: list[Diagnostic] = []
    with Engines() as engines:
        for file in files:
            name = output.short_path(file)
            try:
                before = read_text(file, name=name)
                after = engines.rego.format(name, before)
            except FileError as error:
                problems.append(error.diagnostic)
                continue
            if after == before:
                continue
            if not (check or diff):
                save_text(file, after)
            changed.append(name)
            if diff and not as_json:
                output.say_diff(unified_diff(before, after, name, name))
            elif not as_json:
                output.say("would change " if check else "formatted ", (name, "bold"))
    if as_json:
        output.say_json({"changed": changed, "diagnostics": [problem.to_json() for problem in problems]})
    else:
        output.say_diagnostics(problems)
        output.say(
            f"{count(len(files), 'Rego file')}, {len(changed)} {'to change' if check or diff else 'changed'}"
        )
    return 2 if problems else int(bool(changed) and (check or diff))


def _rego_files(paths: tuple[Path, ...]) -> list[Path]:
    """A file that is named stands for itself alone."""
    named = [path for path in paths if path.suffix == ".rego" and path.is_file()]
    rest = tuple(path for path in paths if path not in named)
    hooks = options.hooks_under(rest) if rest or not named else []
    inside = (hook.folder / name for hook in hooks for name in (*hook.sources, *hook.unreadable))
    return list(dict.fromkeys(file.absolute() for file in (*named, *inside) if file.suffix == ".rego"))
