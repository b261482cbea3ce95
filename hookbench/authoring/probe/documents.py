"""Reading and changing a JSON value by path, leaving the original as it is."""

from typing import Any

from hookbench.workspace.json_places import Step

Steps = tuple[Step, ...]

ABSENT: Any = object()


def value_at(document: Any, path: Steps) -> Any:
    """`ABSENT` if there is none."""
    for step in path:
        if isinstance(document, dict):
            document = document.get(step, ABSENT)
        elif isinstance(document, list) and isinstance(step, int) and 0 <= step < len(document):
            document = document[step]
        else:
            return ABSENT
    return document


def with_value(document: Any, path: Steps, value: Any) -> Any:
    """A copy that shares all that did not change. `ABSENT` removes; what the path needs is made."""
    if not path:
        return value
    step = path[0]
    copy: Any
    if isinstance(step, str):
        copy = dict(document) if isinstance(document, dict) else {}
        copy.setdefault(step, None)
    else:
        copy = list(document) if isinstance(document, list) else []
        copy += [{} if len(path) > 1 else False for _ in range(step + 1 - len(copy))]
    copy[step] = with_value(copy[step], path[1:], value)
    if copy[step] is ABSENT:
        del copy[step]
    return copy
