"""A template's syntax tree, as FreeMarker parsed it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hookbench.engines.freemarker.places import Place, Places


class Node(NamedTuple):
    kind: str = ""
    """FreeMarker's class, such as "Dot"; "?name" for a built-in; "text" for a bare name or text.

    Empty for an absent part, and for what lies beyond the limits on depth and size.
    """
    text: str = ""
    parts: tuple["Node", ...] = ()
    """Operands or parameters."""
    children: tuple["Node", ...] = ()
    """What is nested in a directive."""
    place: Place = Place()
    """Only interpolations and assignments have one."""

    def elements(self) -> Iterator["Node"]:
        """Itself and all that is nested in it, in the order written."""
        yield self
        for child in self.children:
            yield from child.elements()


def node_from(found: dict[str, Any] | None, places: Places) -> Node:
    if found is None:
        return Node()
    return Node(
        found["kind"],
        found.get("text", ""),
        tuple(node_from(part, places) for part in found.get("parts", ())),
        tuple(node_from(child, places) for child in found.get("children", ())),
        places.of(found.get("span", ())),
    )
