import json
import subprocess
import sys

import pytest

from hookbench.platforms.vcd.limits import CASE_BYTES
from tests.support import HOSTILE, SAMPLES, write_files
from tests.vcd.parts import DATE, HREF, JSON_TYPE, KEY, TEXT_TYPE, TOKEN, WITH_TOKEN, behavior

DIGEST = "SHA-512=/BE9DVToegd+YvBsVYNx9nATEzmKa9wf0pToVetGYxvPi+J+YmElGvN1KtiXL3yP0UvTsk/BXfgMFmcK0xNzQg=="
SIGNATURE = "Wz0US5r8Xgdu6+xkJCTEaA+uP6rvvnfAmE3HM6YZ/R91VgfLis5vAwUZfpaB7vGstMJh/Q4IqQ1jo7UZKP2a4A=="
SECRET = "_execution_properties._secure_token"


def test_the_contracts_vector(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("MY_KEY", KEY)
    file = write_files(tmp_path, {"ping.ftl": '{"ping":1}'}) / "ping.ftl"
    ran = cli(
        "render", file, "-i", "-", "--href", HREF, "--key-env", "MY_KEY", "--date", DATE, "--json", stdin="{}"
    )
    assert (ran.code, ran.json["body"]) == (0, '{"ping":1}')
    assert ran.json["signing_string"] == (
        f"host: hooks.example.com\ndate: {DATE}\n(request-target): post /vcd/notify\ndigest: {DIGEST}"
    )
    assert ran.json["headers"]["x-vcloud-digest"] == DIGEST
    assert ran.json["headers"]["x-vcloud-signature"] == (
        f'algorithm="hmac-sha512",headers="host date (request-target) digest",signature="{SIGNATURE}"'
    )


@pytest.mark.parametrize(("href", "path"), [("https://h.example", ""), ("https://h.example/a%20b?q", "/a b")])
def test_the_path_is_signed_decoded_and_without_its_query(cli, tmp_path, href, path):
    ran = cli("render", behavior(tmp_path, None, href=href), "--show", "signing-string")
    assert ran.out.split("\n")[2] == f"(request-target): post {path}"


def test_a_date_makes_the_output_repeatable(cli, tmp_path, secrets):
    hook = behavior(tmp_path, None)
    assert (
        cli("render", hook, "--date", DATE).out
        == cli("render", hook, "--date", "2 Jan 2025 04:04:05 +0100").out
    )
    assert "not an HTTP date" in cli("render", hook, "--date", "today").err


def test_the_default_payload_has_the_model_and_no_secret(cli, tmp_path, secrets):
    case = {"entity": {"n": 1}, "metadata": {"why": "x"}, "_metadata": {"taskId": "mine"}}
    hook = behavior(tmp_path, None, WITH_TOKEN + "team = 'ops'", case)
    body = json.loads(cli("render", hook, "--reveal", "--show", "body").out)
    assert list(body) == ["entityId", "typeId", "arguments", "_execution_properties", "_metadata", "entity"]
    assert (body["entity"], body["_execution_properties"]) == ({"n": 1}, {"team": "ops"})
    assert (body["_metadata"]["invocation"], body["_metadata"]["taskId"]) == ({"why": "x"}, "mine")
    assert body["_metadata"]["execution"] == {"href": HREF}


def test_a_template_gets_the_whole_model_but_nothing_internal(cli, tmp_path, secrets):
    template = TEXT_TYPE + (
        "${.data_model?keys?join(' ')}|${_metadata?keys?join(' ')}|${_metadata.execution?keys?join(' ')}|"
        f"${{_execution_properties?keys?join(' ')}}|${{entity_string}}|${{{SECRET}}}"
    )
    settings = WITH_TOKEN + "_internal_other = { env = 'VCD_TICKET_TOKEN' }\nactAsToken = true"
    hook = behavior(tmp_path, template, settings, {"entity": {"名": [1.5]}})
    assert cli("render", hook, "--reveal", "--show", "body").out.split("|") == [
        "entityId typeId arguments _execution_properties _metadata entity arguments_string entity_string",
        "executionId executionType behaviorId taskId invocationId requestId apiVersion execution invocation"
        " actAsToken",
        "href",
        "actAsToken _secure_token template",
        '{"名":[1.5]}',
        TOKEN,
    ]


def test_a_missing_secret_previews_with_a_note(cli):
    ran = cli("render", SAMPLES / "create-ticket-hook", "--json")
    assert (ran.code, ran.json["template_headers"]["Authorization"]) == (0, "Bearer ********")
    assert "VCD_WEBHOOK_KEY, VCD_TICKET_TOKEN. The placeholder" in ran.json["notes"][0]


@pytest.mark.parametrize(
    "template",
    [
        f"<#assign header_A = {SECRET}>${{{SECRET}}}",
        f"${{{SECRET}?upper_case}} ${{{SECRET}?replace('-', ' ')}}",
        f"${{{SECRET}[6..11]}}",
        f"${{{SECRET}?number}}",
        f"<#stop {SECRET}>",
        f"<#if {SECRET}?length gt 9>${{{SECRET}?number}}</#if>",
        f'{JSON_TYPE}{{"a": ${{{SECRET}}}}}',
        f"<#attempt>${{{SECRET}?number}}<#recover>${{.error}}</#attempt>",
    ],
)
def test_a_secret_is_masked_whatever_the_template_does_with_it(cli, tmp_path, secrets, template):
    hook = behavior(tmp_path, template, WITH_TOKEN)
    for command in (["render"], ["render", "--json"], ["eval", "--case", "one", "--json"]):
        ran = cli(*command, hook)
        assert "s3cret" not in (ran.out + ran.err).lower() and KEY not in ran.out + ran.err
    assert "s3cret" in cli("render", hook, "--reveal", "--json").out.lower()


def test_masking_changes_nothing_that_is_signed(cli, tmp_path, secrets):
    hook = behavior(tmp_path, f"{TEXT_TYPE}${{{SECRET}}}", WITH_TOKEN)
    masked, revealed = (
        cli("render", hook, "--date", DATE, "--json", *flag).json for flag in ([], ["--reveal"])
    )
    assert (masked["body"], revealed["body"]) == ("********", TOKEN)
    assert masked["headers"] == revealed["headers"]


def test_a_preview_that_the_mask_changes_says_so(cli, tmp_path, secrets):
    hook = behavior(tmp_path, f"{TEXT_TYPE}${{{SECRET}?length}}", WITH_TOKEN)
    assert "differs by more than their values" in cli("render", hook).err


def test_a_token_in_a_case_is_masked(cli, tmp_path):
    hook = behavior(tmp_path, None, case={"_metadata": {"actAsToken": TOKEN}})
    assert TOKEN not in cli("render", hook).out + cli("render", hook, "--show", "model").out
    assert TOKEN in cli("render", hook, "--reveal").out


@pytest.mark.parametrize(
    ("template", "render_code", "verdict"),
    [
        (JSON_TYPE + "{}", 0, "pass"),
        (JSON_TYPE + "{", 1, "error"),
        ("${", 2, "error"),
        ("<#stop 'no'>", 2, "fail"),
    ],
)
def test_exit_codes_and_verdicts(cli, tmp_path, template, render_code, verdict):
    hook = behavior(tmp_path, template)
    ran = cli("render", hook, "--json")
    assert ran.code == render_code
    assert ran.json.keys() >= {"body", "headers", "template_headers", "signing_string", "diagnostics"}
    assert cli("eval", hook, "--case", "one", "--json").json["verdict"] == verdict


def test_an_endless_template_ends_at_the_deadline(cli, tmp_path):
    ran = cli("render", behavior(tmp_path, "<#list 1.. as i></#list>"), "--deadline", "0.5", "--json")
    assert (ran.code, ran.json["diagnostics"][0]["code"]) == (2, "deadline")


def test_a_case_past_the_limit_is_refused(cli, tmp_path):
    ran = cli("render", behavior(tmp_path, None, case={"entity": {"a": "x" * CASE_BYTES}}))
    assert ran.code == 2 and "larger than the limit of 4 MB" in ran.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_template_as_windows_saves_it_signs_the_same(cli, tmp_path, encoding):
    text = TEXT_TYPE + "\né 好\n${entityId}\n"
    clean = cli("render", behavior(tmp_path, text), "--date", DATE).out
    assert (
        cli("render", behavior(tmp_path, text.replace("\n", "\r\n").encode(encoding)), "--date", DATE).out
        == clean
    )


def test_hostile_text_stays_text_except_in_a_piped_body(cli, tmp_path):
    hook = behavior(
        tmp_path, TEXT_TYPE + "<#assign header_A = entity.a>${entity.a}", case={"entity": {"a": HOSTILE}}
    )
    for view in ("request", "pretty", "model"):
        ran = cli("render", hook, "--show", view)
        assert "deny[msg]" in ran.out and not {"\x1b", "\x9b", "\u202e"} & set(ran.out + ran.err)
    assert cli("render", hook, "--show", "body").out == HOSTILE


def test_another_kind_of_hook_is_refused(cli):
    assert "not a webhook behavior" in cli("render", SAMPLES / "hello-world-hook").err


def test_the_default_payload_and_rego_never_load_the_java_engine():
    script = (
        "import sys; from hookbench.cli.main import run;"
        "rego = run(['eval', 'hello-world-hook', '--case', 'hello']);"
        "codes = rego, run(['render', 'default-payload-hook']);"
        "sys.exit(any(codes) or 'hookbench.engines.freemarker.engine' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=SAMPLES, capture_output=True).returncode == 0


@pytest.mark.parametrize("name", ["chat-notification-hook", "create-ticket-hook", "default-payload-hook"])
def test_the_samples_are_clean(cli, name, secrets):
    assert [cli(command, SAMPLES / name).code for command in ("test", "probe")] == [0, 0]
    assert "no problems" in cli("check", SAMPLES / name).out


@pytest.mark.parametrize("name", ["plain", "通知.v2"])
def test_a_new_hook_is_clean(cli, tmp_path, name):
    cli("new", "vcd", tmp_path / name)
    assert "no problems" in cli("check", tmp_path / name).out
    assert [cli(command, tmp_path / name).code for command in ("test", "probe")] == [0, 0]
