"""Where the user is, for the editor's helpers."""

from typing import TYPE_CHECKING

from hookbench.authoring.assist.cursor import Cursor
from hookbench.tui.feature import Feature

if TYPE_CHECKING:
    from hookbench.tui.bench import Bench


def in_source(feature: Feature) -> bool:
    layout = feature.bench.layout
    return layout.front == "source" and layout.source.editor.buffer.language.name in ("rego", "freemarker")


def cursor_of(bench: "Bench") -> Cursor | None:
    editor, hook = bench.layout.source.editor, bench.session.hook
    if not hook or editor.buffer.name not in hook.sources:
        return None
    row, column = editor.cursor_location
    # The editor's text, since a file that is too large to edit shows only its start.
    return Cursor(
        hook.with_texts({editor.buffer.name: editor.buffer.text}), editor.buffer.name, row + 1, column + 1
    )
