import json

import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from hookbench.authoring.assist.completion import completions
from hookbench.authoring.assist.cursor import Cursor
from hookbench.authoring.assist.lookup import look_up
from hookbench.diagnostics import position
from hookbench.workspace.hook import load_hook
from tests.rego_support import HEAD, rfs_hook
from tests.support import SAMPLES, write_files

CASES = {
    "cases/a.json": json.dumps({"items": [{"name": "x", "tags": {"cost center": 1}}]}, indent=2),
    "cases/b.json": json.dumps({"items": [{"nested": {"deep": 1}}], "other": 1}),
}


def at_bar(hook, file, text):
    """The cursor stands where `text` has a ¦."""
    return Cursor(hook.with_texts({file: text.replace("¦", "")}), file, *position(text, text.index("¦")))


@pytest.fixture
def rego(tmp_path):
    hook = rfs_hook(tmp_path, **CASES, **{"lib.rego": "package lib\n\n# The cap.\nlimit := 3\n"})
    return lambda body: at_bar(hook, "policy.rego", HEAD + body)


@pytest.fixture
def template(tmp_path):
    files = {
        "hook.toml": 'kind = "vcd"\n[vcd]\nhref = "https://hooks.example.com/a"',
        "payload.ftl": "",
        "cases/a.json": '{"entity": {"disks": [{"size": 1}], "name": "vm"}}',
    }
    hook = load_hook(write_files(tmp_path / "notify", files))
    return lambda text: at_bar(hook, "payload.ftl", text)


@pytest.mark.parametrize(
    ("body", "labels"),
    [
        ("x := input.¦", ["items", "other"]),
        ("x := input.items[_].n¦", ["name", "nested"]),
        ("x if {\n\tsome i, item in input.items\n\tn := item.nested\n\tn.¦", ["deep"]),
        (
            "all contains one if {\n\tsome one in input.items\n}\nx if {\n\tevery e in all {\n\t\te.ta¦",
            ["tags"],
        ),
        ("x := net.cidr_con¦", ["net.cidr_contains", "net.cidr_contains_matches"]),
        ("denied contains 1\ndefault denial := 1\nx := deni¦", ["denied", "denial"]),
        ("x if {\n\twanted := 1\n\twan¦", ["wanted"]),
        ("y if {\n\twanted := 1\n}\nx if wan¦", []),
        ('x := "input.¦', []),
        ("# input.¦", []),
        ('x := $"a {input.o¦', ["other"]),
        ("x := http.¦", []),
    ],
)
def test_rego_completions(rego, engines, body, labels):
    assert [one.label for one in completions(rego(body), None, engines)] == labels


def test_a_key_that_is_no_name_goes_in_brackets(rego, engines):
    (one,) = completions(rego("x := input.items[0].tags.co¦"), None, engines)
    assert (one.text, one.replaces) == ('["cost center"]', 3)


def test_a_built_in_comes_with_opas_signature_and_description(rego, engines):
    (one,) = completions(rego("x := startsw¦"), None, engines)
    assert one.detail == "(search: string, base: string) → boolean"
    assert "begins with" in one.description


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("${entity.¦", ["disks", "name"]),
        ("${_meta¦", ["_metadata"]),
        ("<#list entity.disks as disk>\n${disk.¦", ["size"]),
        ("${entity.name?json¦", ["json_string"]),
        ("plain entity.¦", []),
    ],
)
def test_template_completions(template, engines, text, labels):
    assert [one.label for one in completions(template(text), None, engines)] == labels


@pytest.mark.parametrize(
    ("body", "title", "definitions"),
    [
        ("x := ne¦t.cidr_is_valid(`a`)", "net.cidr_is_valid(cidr: string) → boolean", []),
        ("a contains 1\n\na contains 2\n\nx := ¦a", "rule a, policy.rego:5 and 1 more", [5, 7]),
        ("import data.lib\n\nx := lib.lim¦it", "rule limit, lib.rego:4", [4]),
        ("x if {\n\tsome item in input.items\n\tit¦em\n}", "input.items[_] = {2 keys}", [6]),
        ("x if {\n\tsome item in input.items\n\titem.na¦me\n}", 'input.items[_].name = "x"', [4]),
        ("x := input.no¦pe", "input.nope is in none of the cases", []),
    ],
)
def test_docs_and_definitions(rego, engines, body, title, definitions):
    cursor = rego(body)
    found = look_up(cursor, cursor.hook.read_case("a"), engines)
    assert (found.title, [place.line for place in found.definitions]) == (title, definitions)


@for_all(data=st.data())
def test_any_place_in_any_cut_of_a_sample_is_safe(engines, data):
    file = data.draw(st.sampled_from(sorted([*SAMPLES.glob("*/policy.rego"), *SAMPLES.glob("*/*.ftl")])))
    text = file.read_text(encoding="utf-8")
    cut = data.draw(st.integers(0, len(text)))
    cursor = at_bar(load_hook(file), file.name, text[:cut] + data.draw(st.text('.["]a? ', max_size=3)) + "¦")
    assert all(one.replaces < cursor.column for one in completions(cursor, None, engines))
    found = look_up(cursor, None, engines)
    assert found is None or found.title
