import re

import pytest

from hookbench.authoring.evaluate import check, evaluate
from hookbench.workspace.hook import load_hook
from tests.support import ROOT, write_files
from tests.vcd.parts import JSON_TYPE, TEXT_TYPE, behavior

PROPERTIES = "[vcd.execution_properties]\n"
ENTITY = {"entity": {"name": "a", "lines": "a\nb", "n": 1, "cost-center": "x", "list": ["a"]}}


def headed(assignment):
    return {"template": f"{TEXT_TYPE}\n<#assign {assignment}>"}


# For each check: a hook that it finds fault with, where, and the nearest hook that is right.
CHECKS = [
    ("vcd-href-missing", {"href": ""}, "hook.toml:2", {}),
    (
        "vcd-href-invalid",
        {"href": "https://me:pw@h.example/a"},
        "hook.toml:3",
        {"href": "https://[::1]:1/a@b"},
    ),
    ("vcd-href-not-https", {"href": "http://h.example/a"}, "hook.toml:3", {}),
    (
        "vcd-href-path",
        {"href": "https://h.example/a%20b"},
        "hook.toml:3",
        {"href": "https://h.example/a?%20"},
    ),
    ("vcd-name", {"settings": "vendor = 'a:b'"}, "hook.toml:4", {"settings": "vendor = 'a_b'"}),
    ("vcd-version", {"top": "version = '1.0'\n"}, "hook.toml:2", {"top": "version = '1.0.0'\n"}),
    (
        "vcd-key-not-internal",
        {"settings": "key = { env = 'K' }"},
        "hook.toml:4",
        {"settings": "_internal_key = { env = 'K' }"},
    ),
    ("vcd-secret-in-manifest", {"settings": "_internal_key = 'hunter22'"}, "hook.toml:4", {}),
    ("vcd-secret-in-manifest", {"settings": PROPERTIES + "_secure_a = 'hunter22'"}, "hook.toml:5", {}),
    (
        "vcd-secret-in-manifest",
        {"settings": PROPERTIES + "api_token = 'x'"},
        "hook.toml:5",
        {"settings": PROPERTIES + "actAsToken = true"},
    ),
    (
        "vcd-secret-unprotected",
        {"settings": PROPERTIES + "auth._secure_a = 'x'"},
        "hook.toml:5",
        {"settings": PROPERTIES + "auth.user = 'x'"},
    ),
    (
        "vcd-property-spelling",
        {"settings": PROPERTIES + "invocation_timout = 1"},
        "hook.toml:5",
        {"settings": PROPERTIES + "invocation_timeout = 1"},
    ),
    ("unknown-key", {"settings": "hfer = 'x'"}, "hook.toml:4", {}),
    ("invalid-value", {"settings": PROPERTIES + "invocation_timeout = 0"}, "hook.toml:5", {}),
    (
        "invalid-value",
        {"settings": PROPERTIES + "a = [2024-01-01]"},
        "hook.toml:5",
        {"settings": PROPERTIES + "a = [1.5]"},
    ),
    ("invalid-value", {"settings": "_internal_key = { env = 'A B' }"}, "hook.toml:4", {}),
    ("vcd-case-shape", {"case": {"entity": []}}, "cases/one.json:1", {"case": {"entity": None}}),
    (
        "vcd-case-unknown-key",
        {"case": {"argumnets": {}}},
        "cases/one.json:1",
        {"case": {"entity.masked": {}}},
    ),
    ("vcd-template-syntax", {"template": "\n<#if>"}, "payload.ftl:2", {}),
    ("vcd-header-hyphen", headed("header_X-Team = 'a'"), "payload.ftl:2", headed("header_X\\-Team = 'a'")),
    ("vcd-header-reserved", headed("header_Host = 'a'"), "payload.ftl:2", headed("header_Hosts = 'a'")),
    ("vcd-header-reserved", headed("'header_X-Vcloud-Digest' = 'a'"), "payload.ftl:2", {}),
    ("vcd-header-invalid", headed("'header_A B' = 'a'"), "payload.ftl:2", {}),
    ("vcd-header-invalid", headed("header_A = entity.list"), "payload.ftl:2", headed("header_A = entity.n")),
    ("vcd-header-invalid", headed("header_A = 'a' header_a = 'b'"), "payload.ftl:2", {}),
    ("vcd-header-invalid", headed("header_A = ''?left_pad(70000)"), "payload.ftl:2", {}),
    (
        "vcd-header-line-break",
        headed("header_A = entity.lines"),
        "payload.ftl:2",
        headed("header_A = entity.name"),
    ),
    (
        "vcd-header-not-ascii",
        headed("header_A = 'é'"),
        "payload.ftl:2",
        headed("header_A = 'é'?url('UTF-8')"),
    ),
    ("vcd-content-type-missing", {"template": "{}"}, "payload.ftl:1", {"template": None}),
    (
        "vcd-body-not-json",
        {"template": JSON_TYPE + '\n{\n"a": ${1024},\n"b": 1}'},
        "payload.ftl:3",
        {"template": TEXT_TYPE + "{"},
    ),
    (
        "vcd-java-dependent",
        {"template": TEXT_TYPE + "${0?number_to_time}"},
        "payload.ftl:1",
        {"template": TEXT_TYPE + "${0?number_to_time?string('h:mm a')}"},
    ),
    (
        "vcd-unescaped-value",
        {"template": JSON_TYPE + '\n["${entity.name}"]'},
        "payload.ftl:2",
        {"template": TEXT_TYPE + '["${entity.name}"]'},
    ),
]
RENDER_FAILURES = [
    ("vcd-missing-value", "${entity.nmae}", "Did you mean `entity.name`?"),
    ("vcd-missing-value", "${entity.cost-center}", 'write entity["cost-center"]'),
    ("vcd-missing-value", "${_execution_properties._internal_a}", "name it _secure_a"),
    ("vcd-missing-value", "${entity.zzz.b}", '(entity.zzz)!""'),
    ("vcd-render-failed", "${entity.list}", "?join"),
    ("vcd-template-runaway", "<#macro m><@m/></#macro><@m/>", "calls itself"),
]


def found(folder, context, **parts):
    return check(load_hook(behavior(folder, **{"case": ENTITY, **parts})), context)


@pytest.mark.parametrize(("code", "wrong", "place", "right"), CHECKS)
def test_check(tmp_path, context, code, wrong, place, right):
    (problem,) = found(tmp_path / "wrong", context, **wrong)
    assert (problem.code, f"{problem.file}:{problem.line}") == (code, place)
    assert problem.hint and "hunter22" not in str(problem) and "pw" not in problem.message
    assert found(tmp_path / "right", context, **right) == []


@pytest.mark.parametrize(("code", "template", "advice"), RENDER_FAILURES)
def test_a_failed_render_has_a_way_out(tmp_path, context, code, template, advice):
    hook = load_hook(behavior(tmp_path, template, case=ENTITY))
    outcome = evaluate(hook, hook.read_case("one"), context)
    assert (outcome.verdict, outcome.diagnostics[0].code) == ("error", code)
    assert advice in outcome.diagnostics[0].hint


def test_a_second_template_is_reported(tmp_path, context):
    folder = write_files(behavior(tmp_path), {"other.ftl": ""})
    assert [(p.code, p.file) for p in check(load_hook(folder), context)] == [
        ("vcd-extra-template", "other.ftl")
    ]


def test_the_hyphens_way_out_spells_the_name(tmp_path, context):
    assert found(tmp_path, context, **headed("header_X\\-A-B-C = 1"))[0].hint == "Write header_X\\-A\\-B\\-C."


def test_a_secret_written_in_the_manifest_is_never_shown(cli, tmp_path):
    hook = behavior(tmp_path, "${_execution_properties._secure_a}", PROPERTIES + "_secure_a = 'hunter22'")
    ran = cli("render", hook, "--json")
    assert ran.code == 1 and "hunter22" not in ran.out


@pytest.mark.parametrize(
    ("value", "cure"),
    [
        ('"${entity.name?trim?upperCase}"', "?json_string"),
        ('"${(entity.a.b)!"x"}"', "?json_string"),
        ('"${"a " + arguments.b}"', "?json_string"),
        ('"\\" ${_metadata.invocation.a}"', "?json_string"),
        ('"${entity.on?then(entity.name, "b")}"', "?json_string"),
        ('<#assign a = "${entity.name}!">"${a}"', "?json_string"),
        ('<#assign a>${entity.name}</#assign>"${a}"', "?json_string"),
        ('<#list entity.list><#items as a>"${a}"</#items></#list>', "?json_string"),
        ('<#macro m a>"${a}"</#macro><@m a=entity.name/>', "?json_string"),
        ('<#escape x as x?json_string>"<#noescape>${entity.a}</#noescape>"</#escape>', "?json_string"),
        ("${entity.n}", "?c"),
        ("${entity.list?size}", "?c"),
        ("${entity.n * 2}", "?c"),
        ('"${entity.name?json_string}"', None),
        ('"${entity.name?jsonString?upperCase} ${entityId} ${_metadata.taskId} ${entity.list?size}"', None),
        ("${entity_string}", None),
        ('${(entity.n?c)!"null"}', None),
        (
            '"${entity.on?then("a", "b")} ${entity.on?string("y", "n")} ${entity.t?datetime.iso?iso_utc}"',
            None,
        ),
        ('<#assign a = entity.name?json_string><#assign a += a>"${a}"', None),
        ('<#assign a>${entity.name}</#assign>"${a?json_string}"', None),
        ('<#macro m a>"${a}"</#macro><@m "literal"/>', None),
        ('<#escape x as x?json_string>"${entity.name}"</#escape>', None),
        ('<#setting number_format="computer">${entity.n}', None),
        ("<#-- ${entity.n} -->1", None),
    ],
)
def test_values_in_json(tmp_path, context, value, cure):
    problems = found(tmp_path, context, template=f'{JSON_TYPE}{{"a": {value}}}')
    cures = [re.search(r"without (\S+):", p.message)[1] for p in problems if p.code == "vcd-unescaped-value"]
    assert cures == ([cure] if cure else [])
    assert "vcd-template-syntax" not in {problem.code for problem in problems}


def test_every_check_is_in_the_manual():
    sources = [*ROOT.glob("hookbench/platforms/vcd/**/*.py"), *ROOT.glob("hookbench/authoring/webhooks/*.py")]
    own = (file.read_text(encoding="utf-8") for file in sources if "api" not in file.parts[-2:])
    codes = set(re.findall(r'"(vcd-[a-z-]+)"', "".join(own)))
    manual = (ROOT / "docs/checks/vcd.md").read_text(encoding="utf-8")
    assert codes == set(re.findall(r"^\| `(vcd-[a-z-]+)`", manual, re.M))
