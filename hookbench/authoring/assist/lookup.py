"""What the name under the cursor is, and where it is defined."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from hookbench.authoring.assist.completion import TEMPLATE_BUILT_INS, describe
from hookbench.authoring.assist.cursor import NAME, Cursor, Steps
from hookbench.authoring.assist.data import from_root, scope, values_at
from hookbench.engines import Engines
from hookbench.engines.rego.library import Builtin
from hookbench.engines.rego.outline import Rule
from hookbench.errors import FileError
from hookbench.workspace.inputs import Input
from hookbench.workspace.json_places import locate

_MOST_EXAMPLES = 8


class Place(NamedTuple):
    file: str
    line: int
    column: int


class Help(NamedTuple):
    title: str
    """One line."""
    text: str = ""
    definitions: Sequence[Place] = ()


def look_up(cursor: Cursor, given: Input | None, engines: Engines) -> Help | None:
    cursor = cursor.at_end_of_name()
    if cursor.is_template and (asked := re.search(r"\?(\w+)$", cursor.before)):
        return Help(asked[0], TEMPLATE_BUILT_INS[asked[1]]) if asked[1] in TEMPLATE_BUILT_INS else None
    if not (typed := cursor.typed) or not typed[1]:
        return None
    steps = (*typed[0], typed[1])
    variable = _variable(cursor, typed[1]) if len(steps) == 1 else None
    if not cursor.is_template and not variable:
        rest = re.match(rf"(\.{NAME})*", cursor.lines[cursor.line - 1][cursor.column - 1 :])
        name = ".".join(map(str, steps))
        if rules := _rules(cursor, name, engines):
            return _rule_help(cursor, rules)
        if builtin := engines.rego.builtins().get(name + (rest[0] if rest else "")):
            return _builtin_help(builtin)
    found = _data_help(cursor, given, from_root(cursor, steps))
    if variable:
        return (found or Help(cursor.lines[variable.line - 1].strip()))._replace(definitions=[variable])
    return found


def _variable(cursor: Cursor, name: str) -> Place | None:
    first, lines = scope(cursor)
    lines[-1] = cursor.lines[cursor.line - 1]
    declared = rf"(?:(?:\b(?:some|every) +(?:{NAME} *, *)?|<#assign +| as +)({name})\b|(?<=\s)({name}) :=)"
    for index in reversed(range(len(lines))):
        if match := re.search(declared, lines[index]):
            return Place(cursor.file, first + index + 1, match.start(match.lastindex or 0) + 1)
    return None


def _rules(cursor: Cursor, name: str, engines: Engines) -> list[Rule]:
    sources = {file: text for file, text in cursor.hook.sources.items() if file.endswith(".rego")}
    modules = engines.rego.compile(sources).modules
    if not (here := modules.get(cursor.file)):
        return []
    head, dot, rest = name.partition(".")
    imported = [path + dot + rest for path, alias in here.imports.items() if alias == head]
    refs = {name, f"data.{here.package.name}.{name}", *imported}
    return [rule for module in modules.values() for rule in module.rules if rule.ref in refs]


def _rule_help(cursor: Cursor, rules: Sequence[Rule]) -> Help:
    sections = []
    for rule in rules:
        lines = cursor.hook.sources[rule.file].split("\n")
        comment = list(takewhile(lambda line: line.startswith("#"), reversed(lines[: rule.line - 1])))
        shown = lines[rule.line - 1 - len(comment) : rule.end_line]
        sections.append("\n".join([f"# {rule.file}:{rule.line}", *shown]))
    first = rules[0]
    title = f"rule {first.name}, {first.file}:{first.line}" + (
        f" and {len(rules) - 1} more" * (len(rules) > 1)
    )
    return Help(title, "\n\n".join(sections), [Place(rule.file, rule.line, rule.column) for rule in rules])


def _builtin_help(builtin: Builtin) -> Help:
    parameters = (*builtin.arguments, builtin.result._replace(name=f"→ {builtin.result.name}"))
    lines = [f"{one.name} ({one.type}): {one.description}" for one in parameters if one.description]
    return Help(builtin.signature, "\n".join([builtin.description, "", *lines]).strip())


def _data_help(cursor: Cursor, given: Input | None, steps: Steps) -> Help | None:
    values = values_at(cursor.hook, given, steps)
    if not values and steps[0] != "input":
        return None
    path = "".join("[_]" if step is None else f".{step}" for step in steps)[1:]
    examples = list(dict.fromkeys(map(describe, values)))[:_MOST_EXAMPLES]
    if not examples:
        return Help(f"{path} is in none of the cases")
    inside = [0 if step is None else step for step in steps[not cursor.is_template :]]
    try:
        places = [Place(given.name, *locate(given.text, inside))] if given else []
    except FileError:
        places = []
    return Help(f"{path} = {examples[0]}", "\n".join(["Values in the cases:", *examples]), places)
