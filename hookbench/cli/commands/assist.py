from pathlib import Path

import click

from hookbench.authoring.assist.completion import completions
from hookbench.authoring.assist.cursor import Cursor
from hookbench.authoring.assist.lookup import look_up
from hookbench.cli import options, output
from hookbench.engines import Engines
from hookbench.errors import FileError, HookbenchError
from hookbench.text import count, one_line
from hookbench.workspace.hook import Hook, load_hook
from hookbench.workspace.manifest import MANIFEST


@click.command("assist")
@click.argument("file", type=options.PATH)
@click.argument("line", type=click.IntRange(1))
@click.argument("column", type=click.IntRange(1))
@options.input_option
@options.case_option
@options.json_option
def command(
    file: Path, line: int, column: int, input_file: str | None, case: str | None, as_json: bool
) -> None:
    """Show docs, definitions and completions for a place in a policy or template."""
    hook, name = _hook_of(file.absolute())
    cursor = Cursor(hook, name, line, column)
    if line > len(cursor.lines):
        raise HookbenchError(f"{file} has only {count(len(cursor.lines), 'line')}", "Lines start at 1.")
    given = options.chosen_input(hook, input_file, case) if input_file or case else None
    with Engines() as engines:
        offered, found = completions(cursor, given, engines), look_up(cursor, given, engines)
    definitions = [
        place
        if place.file == input_file
        else place._replace(file=output.short_path(hook.folder / place.file))
        for place in (found.definitions if found else ())
    ]
    if as_json:
        output.say_json(
            {
                "docs": found and {"title": found.title, "text": found.text},
                "definitions": [place._asdict() for place in definitions],
                "completions": [one._asdict() for one in offered],
            }
        )
        return
    if found:
        output.say((found.title, "bold"), f"\n{found.text}".rstrip())
    for place in definitions:
        output.say(("defined at ", "dim"), ":".join(map(str, place)))
    for one in offered:
        output.say((f"{one.kind:<9}", "dim"), one_line(one.label), (f"  {one.detail}".rstrip(), "dim"))
    if not (found or offered):
        output.say(("Nothing is known about this place.", "dim"))


def _hook_of(file: Path) -> tuple[Hook, str]:
    hook = load_hook(next((up for up in file.parents if (up / MANIFEST).is_file()), file))
    name = next(
        (
            name
            for name in (*hook.sources, *hook.unreadable)
            if file.exists() and file.samefile(hook.folder / name)
        ),
        "",
    )
    if name in hook.unreadable:
        raise FileError.of(hook.unreadable[name])
    if not name.endswith((".rego", ".ftl")):
        raise HookbenchError(f"{file}: not a policy or a template", "Name a .rego or .ftl file.")
    return hook, name
