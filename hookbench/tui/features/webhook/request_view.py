"""The signed request, in five views."""

from contextlib import suppress

from textual.app import ComposeResult
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from hookbench.authoring.webhooks.previewing import preview_in
from hookbench.authoring.webhooks.views import pretty
from hookbench.errors import FileError
from hookbench.platforms.vcd.model import data_model
from hookbench.platforms.vcd.preview import Preview
from hookbench.platforms.vcd.request import SignedRequest, header_in, is_json
from hookbench.platforms.vcd.signing import SIGNATURE_HEADER
from hookbench.text import count, one_line
from hookbench.tui.features.webhook.model_tree import ModelTree
from hookbench.tui.session import Evaluation
from hookbench.tui.styled import styled
from hookbench.tui.widgets.tab_bar import TabBar
from hookbench.tui.widgets.text_view import TextView

_VIEWS = {
    "request": "Request",
    "pretty": "Pretty",
    "headers": "Headers",
    "signed": "Signed",
    "model": "Model",
}
# The screen is drawn on the UI thread, at every key.
_LONGEST_SHOWN = 200_000
_MOST_HEADERS = 100


class RequestView(Vertical):
    def __init__(self) -> None:
        super().__init__()
        self.tabs = TabBar()
        self.body = TextView(id="request-body")
        self.tree_of_model = ModelTree()
        self.preview: Preview | None = None
        self._head = Static(id="request-head")
        self._text = Static()
        self._scroll = VerticalScroll(self._text, id="request-text")
        self._notes = Static(id="request-notes")
        self._chosen: str | None = None
        self._revealed = False
        self._empty = ""

    def compose(self) -> ComposeResult:
        yield from (self.tabs, self._head, self.body, self._scroll, self.tree_of_model, self._notes)

    def on_mount(self) -> None:
        self._draw()

    def clear(self) -> None:
        self.preview, self._empty, self._revealed = None, "Rendering…", False
        self.tree_of_model.show_model({})
        self._draw()

    def show(self, evaluation: Evaluation, revealed: bool) -> None:
        """While the text does not parse, the last request stays, dimmed."""
        outcome, preview = evaluation.outcome, preview_in(evaluation.outcome)
        stale = outcome.unparsed and self.preview is not None
        self.set_class(stale, "-stale")
        if stale:
            return
        self.preview, self._revealed = preview, revealed
        self._empty = "There is no request. Model shows what the template gets."
        # The model is wanted most when a render has failed. The input is parsed by then, so this is quick.
        with suppress(FileError):
            if preview:
                self.tree_of_model.show_model(preview.model)
            elif evaluation.given and not outcome.unparsed:
                self.tree_of_model.show_model(data_model(evaluation.hook, evaluation.given))
        self._draw()

    def choose(self, view: str | None) -> None:
        focused = self.has_focus_within
        self._chosen = view
        self._draw()
        if focused:
            next(part for part in (self.body, self._scroll, self.tree_of_model) if part.display).focus()

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        event.stop()
        self.choose(event.key)

    def _draw(self) -> None:
        if not self.is_attached:
            return
        preview = self.preview
        # The default payload is one long line.
        view = self._chosen or ("pretty" if preview and not preview.settings.template_file else "request")
        self.tabs.show({key: Content(title) for key, title in _VIEWS.items()}, view)
        self.tree_of_model.display = view == "model"
        self.body.display = self._head.display = preview is not None and view in ("request", "pretty")
        self._scroll.display = not self.body.display and view != "model"
        notes = [(note, "dim") for note in preview.notes] if preview else []
        notes += [("Secrets are revealed.", "warning")] if self._revealed else []
        if preview is None:
            _put(self._text, styled((self._empty, "dim")))
            self.body.update("")
        elif self.body.display:
            notes += self._draw_body(preview, view)
        elif view != "model":
            _put(self._text, _headers(preview.request) if view == "headers" else _signed(preview.request))
        self.tabs.show_aside(count(int(preview.request.headers["content-length"]), "byte") if preview else "")
        self._notes.display = bool(notes)
        _put(self._notes, Content("\n").join(map(styled, notes)))

    def _draw_body(self, preview: Preview, view: str) -> list[tuple[str, str]]:
        request = preview.request
        own = {name.lower() for name in preview.template_headers} | {"content-type", SIGNATURE_HEADER}
        _put(self._head, _lines(request, [name for name in request.headers if name.lower() in own], 200))
        body = request.body[:_LONGEST_SHOWN]
        suffix = ".json" if is_json(header_in(request.headers, "content-type")) else ""
        self.body.update(pretty(body) if view == "pretty" else body, suffix)
        cut = len(request.body) > _LONGEST_SHOWN
        return [("Only the start of the body is shown; `hookbench render` prints it all.", "warning")] * cut


def _put(widget: Static, text: Content) -> None:
    """A layout moves every pane, so none is asked for unless the text's shape changes."""
    before = widget.content
    if not isinstance(before, Content):
        widget.update(text)
    elif not before.is_same(text):
        widget.update(
            text, layout=list(map(len, before.plain.split("\n"))) != list(map(len, text.plain.split("\n")))
        )


def _lines(request: SignedRequest, names: list[str], longest: int) -> Content:
    def line(name: str) -> Content:
        value = request.headers[name][:longest].replace("\n", "␊")
        return styled((f"{one_line(name)}: ", "info"), value)

    first = styled((f"POST {request.href.target[:longest]} ", "bold"), ("HTTP/1.1", "dim"))
    return Content("\n").join([first, *map(line, names[:_MOST_HEADERS])])


def _headers(request: SignedRequest) -> Content:
    return _lines(request, list(request.headers), 4_000)


def _signed(request: SignedRequest) -> Content:
    return styled(
        ("Signing string\n", "bold"),
        request.signing_string,
        (f"\n\n{SIGNATURE_HEADER}\n", "bold"),
        request.headers[SIGNATURE_HEADER],
    )
