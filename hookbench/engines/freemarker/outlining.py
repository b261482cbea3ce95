"""FreeMarker's own syntax tree, as JSON. Only the child process imports this.

FreeMarker has no public API for the parts of a node, so two package-private methods are called by
reflection. The jar is pinned.
"""

from collections.abc import Iterator
from typing import Any

import jpype

from hookbench.engines.freemarker.java_values import java, text_of

_MOST_NODES = 50_000
_DEEPEST = 100
_PLACED = frozenset({"DollarVariable", "Assignment", "BlockAssignment"})
_SPELLED = frozenset({"Identifier", "NumberLiteral", "StringLiteral"})


class Outliner:
    def __init__(self) -> None:
        self._node = java("freemarker.core.TemplateObject")
        self._element = java("freemarker.core.TemplateElement")
        self._count = self._opened("getParameterCount")
        self._value = self._opened("getParameterValue", java("java.lang.Integer").TYPE)
        self._kinds: dict[type, str] = {}

    def _opened(self, name: str, *parameters: Any) -> Any:
        method = self._node.class_.getDeclaredMethod(name, *parameters)
        method.setAccessible(True)
        return method

    def outline(self, template: Any) -> dict[str, Any] | None:
        return self._describe(template.getRootTreeNode(), iter(range(_MOST_NODES, 0, -1)), _DEEPEST)

    def _describe(self, node: Any, budget: Iterator[int], depth: int) -> dict[str, Any] | None:
        if not depth or not next(budget, 0):
            return None
        if isinstance(node, jpype.JString):
            return {"kind": "text", "text": text_of(node)}
        if not isinstance(node, self._node):
            return None
        kind = self._kind(node)
        parts = (self._value.invoke(node, jpype.JInt(n)) for n in range(self._count.invoke(node)))
        found: dict[str, Any] = {"kind": kind, "parts": [self._describe(p, budget, depth - 1) for p in parts]}
        if kind == "BuiltIn":
            found["kind"] = "?" + found["parts"].pop(1)["text"] if found["parts"][1] else kind
        elif kind in _SPELLED:
            found["text"] = text_of(node.getAsString() if kind == "StringLiteral" else node.toString())
        elif kind in _PLACED:
            found["span"] = [
                node.getBeginLine(),
                node.getBeginColumn(),
                node.getEndLine(),
                node.getEndColumn(),
            ]
        if isinstance(node, self._element):
            children = (node.getChildAt(n) for n in range(node.getChildCount()))
            found["children"] = [self._describe(child, budget, depth - 1) for child in children]
        return found

    def _kind(self, node: Any) -> str:
        if type(node) not in self._kinds:
            built_in = isinstance(node, java("freemarker.core.BuiltIn"))
            self._kinds[type(node)] = "BuiltIn" if built_in else str(node.getClass().getSimpleName())
        return self._kinds[type(node)]
