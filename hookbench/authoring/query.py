"""Any Rego expression, over a hook's policy and input."""

import re
from collections.abc import Iterator

from hookbench import exactjson
from hookbench.engines.rego.results import Answer
from hookbench.errors import HookbenchError
from hookbench.platforms import platform_for
from hookbench.platforms.base import Context
from hookbench.workspace.hook import Hook, is_rego_test
from hookbench.workspace.inputs import Input


def policy_input(hook: Hook, given: Input) -> Input:
    platform = platform_for(hook.kind)
    if not platform.is_rego(hook):
        raise HookbenchError(f"{hook.name} is not a Rego hook", "Only Rego can be traced and queried.")
    return platform.rego_input(hook, given)


def policy_sources(hook: Hook, *, tests: bool = False) -> dict[str, str]:
    return {
        name: text
        for name, text in hook.sources.items()
        if name.endswith(".rego") and (tests or not is_rego_test(name))
    }


def ask(hook: Hook, given: Input, query: str, file: str, context: Context) -> Answer:
    """Evaluate `query` as if it were written in `file`."""
    sources = policy_sources(hook, tests=is_rego_test(file))
    within = file if file in sources else next(iter(sources), "")
    return context.engines.rego.query(
        sources, query, policy_input(hook, given), within=within, cancel=context.cancel
    )


def in_its_rule(source: str, line: int, selection: str) -> str:
    """A query for a selected expression. If that uses its rule's variables, it gives each value it takes."""
    above = source.split("\n")[: line - 1]
    head = next((index for index in reversed(range(len(above))) if above[index][:1].strip()), None)
    if head is None or not above[head].rstrip().endswith("if {"):
        return selection
    body = "\n".join(above[head + 1 :])
    variables = re.findall(r"\b(?:some (?:(\w+), )?(\w+) in|(\w+) :=)", body)
    if not {name for names in variables for name in names} & set(re.findall(r"\w+", selection)):
        return selection
    return f"[selected_value |\n{body}\nselected_value := {selection}\n]"


def result_lines(answer: Answer) -> Iterator[str]:
    indent = 2 if len(answer.results) == 1 else None
    for row in answer.results:
        values = [row["bindings"]] if row["bindings"] else row["expressions"]
        yield ", ".join(exactjson.dumps(value, indent=indent) for value in values)
    if not answer.results and not answer.errors:
        yield "undefined"


def answer_text(answer: Answer) -> str:
    problems = (f"{problem.severity}: {problem.message}" for problem in (*answer.errors, *answer.warnings))
    return "\n".join([*answer.output, *result_lines(answer), *problems])
