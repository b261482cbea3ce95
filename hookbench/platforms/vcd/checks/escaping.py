"""Finds values that a template prints into JSON as they are, from FreeMarker's own syntax tree."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from hookbench.diagnostics import Diagnostic
from hookbench.engines.freemarker.outline import Node
from hookbench.platforms.vcd.request import is_json
from hookbench.text import one_line

_DATA, _NUMBER = "data", "number"
_FREE_FORM = frozenset({"entity", "arguments", "_execution_properties"})
# Built-ins that hand on their operand's characters. All others escape, or give no such text.
# They are matched in lower case and without underscores, since each has two spellings.
_HANDING_ON = re.compile(
    r"\?(?:trim|(?:upper|lower)case|(?:un)?capfirst|capitalize|choplinebreak|string|replace|truncate[cw]?"
    r"|(?:left|right)pad|keep\w+|remove\w+|ensure\w+|substring|split|wordlist|join|first|last|keys|values"
    r"|sort(?:by)?|reverse|filter|(?:take|drop)while|sequence|chunk|jsstring|x?html|xml|\w+tonull)"
)
_NUMERIC = frozenset(
    {"ArithmeticExpression", "UnaryPlusMinusExpression"}
    | {f"?{name}" for name in ("size", "length", "number", "int", "long", "round", "floor", "ceiling", "abs")}
)
_DEEPEST = 100


def unescaped_values(file: str, source: str, outline: Node) -> list[Diagnostic]:
    """A false alarm is worse than a miss, so what cannot be followed, such as a function, passes."""
    if not _writes_json(outline):
        return []
    origins, lines = _Origins(outline), source.split("\n")
    numbers_are_plain = any(
        node.kind == "PropertySetting" and node.parts[0].text in ("number_format", "numberFormat")
        for node in outline.elements()
    )
    problems, in_string = [], False
    for node in _printed(outline):
        if node.kind == "TextBlock":
            in_string ^= re.sub(r"\\.", "", node.parts[0].text).count('"') % 2 == 1
            continue
        risks = origins.risks(node.parts[0])
        if in_string and _DATA in risks:
            harm, cure = "a quote or a line break in the value would break the body", "?json_string"
        elif not in_string and risks and not numbers_are_plain:
            harm, cure = "1024 would print as 1,024", "?c"
        else:
            continue
        line, column, length = node.place
        written = one_line(lines[line - 1][column - 1 : column - 1 + length], 80)
        message = f"`{written}` goes into JSON without {cure}: {harm}"
        hint = f"End the expression with {cure}" + (
            "." if in_string else "; for text, use quotes and ?json_string."
        )
        problems.append(
            Diagnostic(file, line, column, "warning", "vcd-unescaped-value", message, hint, length)
        )
    return problems


def _writes_json(outline: Node) -> bool:
    declared = [
        node.parts[2].text
        for node in outline.elements()
        if node.kind == "Assignment" and node.parts[0].text.lower() == "header_content-type"
    ]
    if any(declared):
        return all(map(is_json, declared))
    texts = (node.parts[0].text for node in _printed(outline, macros=False) if node.kind == "TextBlock")
    return bool(re.match(r'\s*(?:\{|\[\s*["{\[\]])', "".join(texts)))


def _printed(node: Node, escaped: bool = False, macros: bool = True) -> Iterator[Node]:
    """The text and the interpolations that go straight to the body, in the order written."""
    if node.kind == "TextBlock" or (node.kind == "DollarVariable" and not escaped):
        yield node
    elif node.kind != "BlockAssignment" and (macros or node.kind != "Macro"):
        escaped = node.kind == "EscapeBlock" or (escaped and node.kind != "NoEscapeBlock")
        for child in node.children:
            yield from _printed(child, escaped, macros)


class _Origins:
    """What each variable may hold, wherever it is set."""

    def __init__(self, outline: Node) -> None:
        self._values: dict[str, list[Node]] = defaultdict(list)
        self._known: dict[str, set[str]] = {}
        macros = {node.parts[0].text: node for node in outline.elements() if node.kind == "Macro"}
        for node in outline.elements():
            for name, value in _bindings(node, macros):
                self._values[name].append(value)

    def risks(self, node: Node, depth: int = _DEEPEST) -> set[str]:
        kind = node.kind.lower().replace("_", "") if node.kind.startswith("?") else node.kind
        if kind in _NUMERIC:
            return {_NUMBER}
        if not depth:
            return set()
        if kind == "Identifier":
            return self._of_variable(node.text, depth - 1)
        if kind == "Dot" and (node.parts[0].text, node.parts[1].text) == ("_metadata", "invocation"):
            return {_DATA}
        return set().union(*(self.risks(part, depth - 1) for part in _sources(node, kind)))

    def _of_variable(self, name: str, depth: int) -> set[str]:
        if name not in self._values:
            return {_DATA} if name in _FREE_FORM else set()
        if name not in self._known:
            # Set first, since a variable may be made from itself.
            self._known[name] = set()
            self._known[name] = set().union(*(self.risks(value, depth) for value in self._values[name]))
        return self._known[name]


def _sources(node: Node, kind: str) -> Iterable[Node]:
    """The parts of an expression whose characters can end up in its value."""
    if kind in ("Dot", "DynamicKeyName", "MethodCall"):
        formats = node.parts[0].kind == "?string"
        escapes_by_hand = node.parts[0].kind == "?replace" and node.parts[1:2] and node.parts[1].text == '"'
        return () if formats or escapes_by_hand else node.parts[:1]
    if _HANDING_ON.fullmatch(kind):
        return node.parts[:1]
    if kind == "?then":
        return node.parts[1:]
    if kind == "?switch":
        return (*node.parts[2::2], node.parts[-1])
    joining = ("ParentheticalExpression", "DefaultToExpression", "AddConcatExpression", "DollarVariable")
    return node.parts if kind in (*joining, "StringLiteral", "ListLiteral") else ()


def _bindings(node: Node, macros: dict[str, Node]) -> Iterator[tuple[str, Node]]:
    if node.kind == "Assignment":
        yield node.parts[0].text, node.parts[2]
    elif node.kind == "BlockAssignment":
        for child in node.children:
            yield from ((node.parts[0].text, printed) for printed in _printed(child))
    elif node.kind == "IteratorBlock":
        items = (inner.parts for inner in node.elements() if inner.kind == "Items")
        yield from ((name.text, node.parts[0]) for name in node.parts[1:] or next(items, ()))
    elif node.kind == "UnifiedCall" and (macro := macros.get(node.parts[0].text)):
        arguments = node.parts[1:]
        named = bool(arguments) and arguments[0].kind == "text"
        names, values = (arguments[::2], arguments[1::2]) if named else (macro.parts[1::2], arguments)
        yield from ((name.text, value) for name, value in zip(names, values, strict=False))
