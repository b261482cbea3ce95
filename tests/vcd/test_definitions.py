import json
import os

import pytest

from hookbench.platforms.vcd.definition import behavior_of, interface_of, parts_of, with_parts
from hookbench.workspace.hook import load_hook
from tests.support import SAMPLES
from tests.vcd.parts import KEY, TOKEN, behavior

TEMPLATE = '<#assign header_X\\-A = _execution_properties._secure_pin>\n{"好": "${entityId}\\n"}\n'


def definition(**execution):
    properties = {"template": {"content": TEMPLATE}, "invocation_timeout": 7, "a": {"b": [1.5, True]}}
    return {
        "name": "notify",
        "id": "urn:vcloud:behavior-interface:notify:acme:ops:2.1.0",
        "description": 'Says "hi"',
        "execution": {
            "type": "WebHook",
            "id": "x",
            "href": "https://h.example/a",
            "extra": "e",
            "execution_properties": properties,
            **execution,
        },
    }


def imported(cli, folder, value, *options):
    return cli("import", "-", "--out", folder, "--json", *options, stdin=json.dumps(value, indent=1))


def test_import_then_export_gives_the_definition_back(cli, tmp_path):
    assert imported(cli, tmp_path / "hook", definition()).code == 0
    assert (tmp_path / "hook/payload.ftl").read_bytes() == TEMPLATE.encode()
    assert cli("export", tmp_path / "hook", "--out", tmp_path / "out").code == 0
    expected = definition(_internal_key="${VCD_WEBHOOK_KEY}")
    expected["execution"]["execution_properties"]["_secure_pin"] = "${VCD_SECURE_PIN}"
    del expected["id"]
    assert json.loads((tmp_path / "out/behavior.json").read_bytes()) == expected
    interface = json.loads((tmp_path / "out/interface.json").read_bytes())
    assert interface == {"name": "ops", "vendor": "acme", "nss": "ops", "version": "2.1.0"}


@pytest.mark.parametrize("name", ["chat-notification-hook", "create-ticket-hook", "default-payload-hook"])
def test_export_then_import_gives_the_hook_back(cli, tmp_path, secrets, name):
    cli("export", SAMPLES / name, "--out", tmp_path / "out")
    cli("import", tmp_path / "out/behavior.json", "--out", tmp_path / "hook")
    before, after = load_hook(SAMPLES / name), load_hook(tmp_path / "hook")
    assert (after.name, after.sources, after.manifest.settings) == (
        name,
        before.sources,
        before.manifest.settings,
    )
    written = (tmp_path / "out/behavior.json").read_text(encoding="utf-8")
    assert KEY not in written and TOKEN not in written


def test_import_writes_and_prints_no_secret(cli, tmp_path):
    ran = imported(cli, tmp_path / "hook", definition(key=KEY, _secure_top=TOKEN))
    everything = ran.out + (tmp_path / "hook/hook.toml").read_text(encoding="utf-8")
    assert KEY not in everything and TOKEN not in everything
    assert "became _internal_key" in ran.out and "VCD_SECURE_TOP" in ran.out
    assert cli("check", tmp_path / "hook").code == 0


def test_the_interface_can_be_given_and_is_never_silently_guessed(cli, tmp_path):
    nameless = definition() | {"id": None}
    assert "names no interface" in imported(cli, tmp_path / "a", nameless).out
    imported(cli, tmp_path / "b", nameless, "--interface", "v:n:3.0.0")
    assert interface_of(load_hook(tmp_path / "b")) == {
        "name": "n",
        "vendor": "v",
        "nss": "n",
        "version": "3.0.0",
    }


def test_a_name_cannot_lead_out_of_the_folder(cli, tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    assert cli("import", "-", stdin=json.dumps(definition() | {"name": "../out"})).code == 0
    assert (os.listdir(tmp_path), os.listdir()) == (["here"], ["out"])


@pytest.mark.parametrize(
    ("value", "line", "cause"),
    [
        ([], 1, "not one behavior"),
        ({"values": [definition()]}, 1, "not one behavior"),
        ({"name": "a"}, 1, "`execution` is missing"),
        (definition(type="MQTT"), 6, "`MQTT`"),
        (definition(href=1), 8, "must be text"),
        (definition(execution_properties={"template": "t"}), 11, "must be an object"),
        (definition(execution_properties={"template": {"content": "\0"}}), 12, "NUL"),
        (definition(extra="\ud800"), 1, "surrogate"),
    ],
)
def test_what_is_no_webhook_is_refused_with_its_place(cli, tmp_path, value, line, cause):
    (problem,) = imported(cli, tmp_path / "hook", value).json["diagnostics"]
    assert (problem["code"], problem["line"]) == ("vcd-definition", line) and cause in problem["message"]
    assert not (tmp_path / "hook").exists()


def test_nothing_is_overwritten_unasked(cli, tmp_path):
    hook, out = behavior(tmp_path, None), tmp_path / "out"
    assert imported(cli, hook, definition()).code == 1
    assert [cli("export", hook, "--out", out).code for _ in range(2)] == [0, 0]
    (out / "behavior.json").write_text("mine")
    assert cli("export", hook, "--out", out).code == 1 and (out / "behavior.json").read_text() == "mine"
    assert cli("export", hook, "--out", out, "--force").code == 0
    assert cli("export", hook, "--out", hook / "out").code == 1


@pytest.mark.parametrize("fault", [{"template": "${"}, {"href": ""}])
def test_a_broken_hook_is_not_exported(cli, tmp_path, fault):
    assert cli("export", behavior(tmp_path, **fault), "--out", tmp_path / "out").code == 1
    assert not (tmp_path / "out").exists()


def test_the_other_kinds_export_too(cli, tmp_path):
    assert cli("export", SAMPLES / "private-buckets-hook", "--out", tmp_path / "rfs").code == 0
    assert (tmp_path / "rfs/main.tf").is_file()
    files = cli("export", SAMPLES / "alias-unlock-hook", "--out", tmp_path / "iplm", "--json").json["files"]
    assert any(os.stat(file).st_mode & 0o777 == 0o755 for file in files)


def test_another_version_keeps_the_local_secrets_and_comments():
    local = load_hook(SAMPLES / "create-ticket-hook")
    remote = definition() | {"name": local.name, "description": local.manifest.description}
    other = with_parts(local, *parts_of(interface_of(local), remote))
    assert behavior_of(other, {})["execution"] == remote["execution"]
    assert (
        "VCD_TICKET_TOKEN" in other.manifest.toml.text
        and "# the interface's version" in other.manifest.toml.text
    )
