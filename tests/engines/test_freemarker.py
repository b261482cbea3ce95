import os
import signal
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Timer

import pytest

from hookbench import exactjson
from hookbench.engines.freemarker.engine import FreeMarker
from hookbench.engines.freemarker.failures import TemplateError
from hookbench.engines.supervisor import EngineError
from hookbench.errors import Cancelled

ENDLESS = "<#list 1.. as i></#list>"


def failure(engines, source, model=None):
    with pytest.raises(TemplateError) as caught:
        engines.freemarker.render(source, model or {})
    return caught.value


def test_java_starts_on_first_use_and_ends_on_close():
    engine = FreeMarker()
    assert engine.pid is None
    assert engine.render("${n}", {"n": 16384}).body == "16,384"
    assert engine.pid
    engine.close()
    assert engine.pid is None


def test_json_values_keep_their_type_and_size(engines):
    model = exactjson.loads(
        '{"big": 123456789012345678901234, "long": 9007199254740993, "f": 1.50, "b": true}'
    )
    rendered = engines.freemarker.render("${big?c} ${long?c} ${f?c} ${b?c}", model)
    assert rendered.body == "123456789012345678901234 9007199254740993 1.5 true"


def test_a_changed_variable_is_not_taken_from_the_last_render(engines):
    bodies = [engines.freemarker.render("${a?c}${b}", {"a": a, "b": "!"}).body for a in (1, True, 2)]
    assert bodies == ["1!", "true!", "2!"]


def test_odd_characters_survive(engines):
    rendered = engines.freemarker.render("${s}|${s?length}", {"s": "\0😀\ud800"})
    assert rendered.body == "\0😀?|4"


def test_header_values_become_text(engines):
    source = "<#assign header_N = 1234 header_B = true header_L = []><#assign header_C>c</#assign>"
    assert engines.freemarker.render(source, {}).headers == {"N": "1234", "B": "true", "L": None, "C": "c"}


@pytest.mark.parametrize(
    ("source", "place"),
    [("\t\t${nope}", (1, 5, 4)), ("🚀🚀 ${nope}", (1, 6, 4)), ("a\rb\n${nope}", (2, 3, 4))],
)
def test_places_are_the_editors(engines, source, place):
    assert failure(engines, source).place == place


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("${true}", "Can't convert boolean to string automatically"),
        ("${a.b}", "`a` is null or missing"),
        ("${'x'?to_upper}", 'Unknown built-in: "to_upper"'),
        ("<#if true>", "Unexpected end of file reached. You have an unclosed #if"),
        ("${1 / 0}", "Arithmetic operation failed: / by zero"),
        ("<#stop>", "stopped by <#stop>"),
    ],
)
def test_explanations_are_short(engines, source, message):
    assert failure(engines, source).message == message


@pytest.mark.parametrize(
    "source",
    [
        '${"freemarker.template.utility.Execute"?new()("true")}',
        "${m?api.size()}",
        "${.locale_object.class.name}",
        '<#include "pyproject.toml">',
        '<#import "pyproject.toml" as p>',
    ],
)
def test_templates_reach_neither_java_nor_files(engines, source):
    assert failure(engines, source, {"m": {}}).kind == "runtime"


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ("<#list 1.. as i>${''?left_pad(9999)}</#list>", "too-large"),
        ("<#assign s = 'x'><#list 1..99 as i><#assign s = s + s></#list>", "memory"),
        ("<#macro m><@m/></#macro><@m/>", "too-deep"),
    ],
)
def test_an_enormous_template_is_stopped_and_the_next_works(engines, source, kind):
    assert failure(engines, source).kind == kind
    assert engines.freemarker.render("ok", {}).body == "ok"


def test_an_endless_template_is_stopped_and_the_next_works():
    engine = FreeMarker(deadline=2)
    try:
        with pytest.raises(EngineError, match="deadline"):
            engine.render(ENDLESS, {})
        assert engine.render("ok", {}).body == "ok"
    finally:
        engine.close()


def test_a_render_can_be_cancelled(engines):
    engines.freemarker.render("", {})
    cancel = Event()
    Timer(0.1, cancel.set).start()
    with pytest.raises(Cancelled):
        engines.freemarker.render(ENDLESS, {}, cancel)
    assert engines.freemarker.render("ok", {}).body == "ok"


def test_a_killed_engine_restarts(engines):
    engines.freemarker.render("", {})
    os.kill(engines.freemarker.pid, signal.SIGKILL)
    assert engines.freemarker.render("ok", {}).body == "ok"


def test_threads_get_their_own_results(engines):
    with ThreadPoolExecutor(8) as threads:
        bodies = threads.map(
            lambda n: engines.freemarker.render(f"{n % 7}:${{n}}", {"n": n}).body, range(100)
        )
        assert list(bodies) == [f"{n % 7}:{n}" for n in range(100)]


def test_a_workspace_cannot_put_its_own_modules_into_the_child(tmp_path, monkeypatch):
    (tmp_path / "jpype.py").write_text("raise SystemExit('the workspace ran')")
    monkeypatch.chdir(tmp_path)
    engine = FreeMarker()
    try:
        assert engine.render("ok", {}).body == "ok"
    finally:
        engine.close()


def test_the_outline_has_expressions_and_places(engines):
    outline = engines.freemarker.outline("a\n <#if x>${x.y?c}</#if>")
    (printed,) = (node for node in outline.elements() if node.kind == "DollarVariable")
    assert (printed.place, printed.parts[0].kind) == ((2, 9, 8), "?c")
