"""The data model as a tree. Choosing a branch opens it; choosing a value copies its path."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any

from hookbench import exactjson
from hookbench.text import count, one_line
from hookbench.tui.styled import styled
from hookbench.tui.widgets.entry_list import Entry, EntryList

_MOST_MEMBERS = 100
_LONGEST_VALUE = 120
_FIRST = ("entity", "arguments")


class ModelTree(EntryList):
    def __init__(self) -> None:
        super().__init__(id="request-model")
        self._model: Mapping[str, Any] = {}
        self._open = set(_FIRST)

    def show_model(self, model: Mapping[str, Any]) -> None:
        self._model = dict(sorted(model.items(), key=lambda variable: variable[0] not in _FIRST))
        if self.display:
            self._draw()

    def on_show(self) -> None:
        self._draw()

    def _draw(self) -> None:
        self.show(list(self._rows(self._model, "", "")), "There is no data model yet.")

    def _rows(self, holder: Any, path: str, indent: str) -> Iterator[Entry]:
        members = holder.items() if isinstance(holder, dict) else enumerate(holder)
        for key, value in islice(members, _MOST_MEMBERS):
            own, name = _step(path, key), (one_line(str(key), 60), "info")
            if isinstance(value, dict | list) and value:
                size = count(len(value), "key" if isinstance(value, dict) else "item")
                label = styled(f"{indent}{'▾' if own in self._open else '▸'} ", name, (f"  {size}", "dim"))
                yield Entry(label, partial(self._toggle, own))
                if own in self._open:
                    yield from self._rows(value, own, indent + "  ")
            else:
                shown = exactjson.dumps(value[: _LONGEST_VALUE + 1] if isinstance(value, str) else value)
                label = styled(f"{indent}  ", name, f"  {one_line(shown, _LONGEST_VALUE)}")
                yield Entry(label, partial(self._copy, own))
        if len(holder) > _MOST_MEMBERS:
            yield Entry(styled((f"{indent}  and {len(holder) - _MOST_MEMBERS:,} more", "dim")))

    def _toggle(self, path: str) -> None:
        self._open ^= {path}
        self._draw()

    def _copy(self, path: str) -> None:
        self.app.copy_to_clipboard(path)
        self.notify(f"Copied {one_line(path)}", markup=False)


def _step(path: str, key: str | int) -> str:
    """As a template writes it."""
    if isinstance(key, str) and key.isidentifier():
        return f"{path}.{key}" if path else key
    return f"{path}[{exactjson.dumps(key)}]"
