"""`eval --query`: any Rego query, with no hook contract."""

from pathlib import Path
from typing import Any

from hookbench.authoring.query import policy_input, policy_sources, result_lines
from hookbench.cli import options, output
from hookbench.diagnostics import Diagnostic, errors_in, ordered
from hookbench.engines import Engines
from hookbench.engines.rego.results import QUERY
from hookbench.engines.supervisor import EngineError
from hookbench.errors import FileError, HookbenchError
from hookbench.platforms.rego.checks import v0_warnings
from hookbench.workspace.hook import Hook, load_hook
from hookbench.workspace.inputs import Input
from hookbench.workspace.reading import read_text


def run(
    paths: tuple[Path, ...],
    query: str,
    input_file: str | None,
    case: str | None,
    action: str | None,
    data: Path | None,
    engines: Engines,
    as_json: bool,
) -> int:
    answer = None
    try:
        hooks = [load_hook(path) for path in paths if path.is_dir()]
        sources = _sources([path for path in paths if not path.is_dir()], hooks)
        given = _input(hooks, input_file, case, action)
        # One hook is queried from inside its package, as in the workbench.
        within = next(iter(sources), "") if len(hooks) == len(paths) == 1 else ""
        answer = engines.rego.query(sources, query, given, data=_data(data) if data else None, within=within)
        found = ordered([*answer.errors, *answer.warnings, *v0_warnings(answer.compiled)])
    except FileError as error:
        found = [error.diagnostic]
    except EngineError as error:
        found = [Diagnostic(QUERY, 1, 1, "error", error.code, error.message, error.hint)]
    results, printed = (answer.results, answer.output) if answer else ([], [])
    if as_json:
        output.say_json(
            {"results": results, "diagnostics": [one.to_json() for one in found], "output": printed}
        )
    else:
        for line in printed:
            output.note((line, "dim"))
        for line in result_lines(answer) if answer else ():
            output.say(line)
        output.say_diagnostics(found)
    return 2 if errors_in(found) else 0


def _sources(files: list[Path], hooks: list[Hook]) -> dict[str, str]:
    sources = {str(file): read_text(file) for file in files}
    for hook in hooks:
        for problem in output.located(hook.problems, hook.folder):
            raise FileError.of(problem)
        own = policy_sources(hook, tests=True)
        sources |= {output.short_path(hook.folder / name): text for name, text in own.items()}
    return sources


def _input(hooks: list[Hook], file: str | None, case: str | None, action: str | None) -> Input | None:
    if len(hooks) == 1 and (file or case):
        given = options.chosen_input(hooks[0], file, case, action)
        return policy_input(hooks[0], given)
    if case:
        raise HookbenchError("--case needs one hook folder", "Use --input FILE.")
    return options.read_input(file) if file else None


def _data(file: Path) -> dict[str, Any]:
    value = Input.read(file).value
    if not isinstance(value, dict):
        raise FileError(str(file), "json-syntax", "data must be a JSON object", "Put it under a key.")
    return value
