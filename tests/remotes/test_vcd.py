import json

import pytest

from hookbench.sandbox import DEMO_ENTITY
from tests.remotes.fixtures import edit
from tests.remotes.wire import answer, drop_after
from tests.sandbox.callers import Receiver, Vcd, behavior
from tests.support import write_files

KEY, TOKEN = "the-signing-key", "the-secure-token"
MANIFEST = """kind = "vcd"
version = "1.0.0"

[vcd]
vendor = "acme"
nss = "ops"
href = "%s"

[vcd.execution_properties]
queue = "a" # the queue
_secure_token = { env = "VCD_TOKEN_FOR_TICKETS" }
"""
TEMPLATE = """<#assign header_Content\\-Type = "text/plain" />
${entity.cpu?c} ${arguments.why!} ${_execution_properties._secure_token}"""


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture(autouse=True)
def notify(root, receiver, monkeypatch):
    monkeypatch.setenv("VCD_WEBHOOK_KEY", KEY)
    monkeypatch.setenv("VCD_TOKEN_FOR_TICKETS", TOKEN)
    case = '{"entity": {"cpu": 1}, "arguments": {"why": "because"}}'
    files = {"hook.toml": MANIFEST % receiver.url, "payload.ftl": TEMPLATE, "cases/one.json": case}
    return write_files(root / "notify", files)


@pytest.mark.parametrize("as_tasks", [False, True])
def test_create_update_and_delete(cli, wire, notify, service, as_tasks):
    service.answer_writes_with_tasks(as_tasks)
    first = cli("publish", "notify", "-y")
    assert first.code == 0
    assert "x-vcloud-signature" in first.out
    assert "Nothing to do" in cli("publish", "notify").out
    edit(notify / "hook.toml", 'queue = "a"', 'queue = "b"')
    assert cli("publish", "notify", "-y").code == 1
    diff = cli("diff", "notify")
    assert '"queue":"b"' in diff.out
    assert "Secrets: unknown" in diff.err
    second = cli("publish", "notify", "-y", "--replace")
    execution = json.loads(wire.writes[-1].body)["execution"]
    assert (wire.writes[-1].method, execution["_internal_key"]) == ("PUT", KEY)
    assert execution["execution_properties"]["_secure_token"] == TOKEN
    assert not any(secret in ran.out + ran.err for secret in (KEY, TOKEN) for ran in (first, second))
    assert cli("diff", "notify").code == cli("delete", "notify", "-y").code == 0
    assert cli("list", "--kind", "vcd", "--json").json["hooks"] == []


def test_a_lost_reply_to_resending_secrets_stays_a_doubt(cli, wire):
    cli("publish", "notify", "-y")
    wire.fail("PUT", drop_after)
    ran = cli("publish", "notify", "-y", "--replace")
    assert ran.code == 2
    assert "not known whether" in ran.err


def test_a_secret_that_is_not_set_stops_all_but_the_sandbox(cli, wire, monkeypatch):
    monkeypatch.delenv("VCD_TOKEN_FOR_TICKETS")
    assert (cli("publish", "notify", "-y").code, wire.writes) == (2, [])
    assert "Not set: VCD_TOKEN_FOR_TICKETS" in cli("publish", "notify", "-y", "-r", "sandbox").out


def test_an_error_that_echoes_a_secret_is_masked(cli, wire):
    wire.fail(
        lambda seen: seen.target.endswith("/behaviors"), answer(400, json.dumps({"message": f"bad {TOKEN}"}))
    )
    assert "bad ********" in cli("publish", "notify", "-y").err


def test_secrets_are_not_bound_for_a_host_that_the_user_has_not_approved(cli, wire, notify, receiver):
    edit(notify / "hook.toml", receiver.url, "https://hooks.example.invalid/in")
    ran = cli("publish", "notify", "-y")
    assert (ran.code, wire.writes) == (1, [])
    assert "VCD_WEBHOOK_KEY to hooks.example.invalid" in ran.err
    assert cli("approve", "notify", "-y").code == cli("publish", "notify", "-y").code == 0


def test_a_frozen_interface_gets_an_offer_and_no_delete(cli, wire, notify, service):
    cli("publish", "notify", "-y")
    Vcd(service.url).add_type()
    Vcd(service.url).add_entity()
    edit(notify / "payload.ftl", "${arguments", "new ${arguments")
    ran = cli("publish", "notify", "-y", "--replace")
    assert ran.code == 1
    assert "new version instead: 1.1.0" in ran.err
    assert cli("publish", "notify", "-y", "--version", "1.1.0").code == 0
    assert [each["version"] for each in cli("list", "notify", "--json").json["versions"]] == [
        "1.1.0",
        "1.0.0",
    ]
    assert "DELETE" not in {seen.method for seen in wire.seen}
    assert cli("delete", "notify", "1.0.0", "-y").code == 1


def test_it_joins_an_interface_and_pages_through_its_behaviors(cli, service):
    vcd = Vcd(service.url)
    vcd.add_interface()
    for number in range(130):
        vcd("POST", "/interfaces/urn:vcloud:interface:acme:ops:1.0.0/behaviors", behavior(name=f"b{number}"))
    assert cli("publish", "notify", "-y").code == 0
    assert len(cli("list", "-r", "cloud", "--json").json["hooks"]) == 131


def test_pull_keeps_the_names_of_secrets_and_makes_new_hooks(cli, notify, root):
    cli("publish", "notify", "-y")
    before = (notify / "hook.toml").read_text()
    edit(notify / "hook.toml", 'queue = "a"', 'queue = "b"')
    assert cli("pull", "notify").code == 1
    cli("publish", "notify", "-y", "--bump", "minor")
    assert cli("pull", "notify", "1.0.0").code == 0
    assert (notify / "hook.toml").read_text() == before
    assert (
        cli("pull", "acme:ops:notify", "-r", "cloud", "--out", "copy").code == cli("diff", "copy").code == 0
    )


def test_one_new_login_after_a_401_and_no_more(cli, wire, service):
    def logins():
        return sum("/oauth/" in seen.target for seen in wire.seen)

    wire.fail("POST /cloudapi", answer(401))
    assert (cli("publish", "notify", "-y").code, logins()) == (0, 2)
    wire.fail("GET", answer(401), times=99)
    assert (cli("list", "notify").code, logins()) == (2, 4)


@pytest.mark.parametrize(("org", "path"), [("System", "/sessions/provider"), ("sandbox", "/sessions")])
def test_password_login(cli, wire, monkeypatch, org, path):
    monkeypatch.delenv("VCD_API_TOKEN")
    assert "no VCD credentials" in cli("list", "-r", "cloud").err
    for name, value in {"VCD_USER": "sandbox", "VCD_PASSWORD": "sandbox", "VCD_ORG": org}.items():
        monkeypatch.setenv(name, value)
    assert cli("list", "-r", "cloud").code == 0
    assert wire.seen[0].target.endswith(path)
    monkeypatch.setenv("VCD_PASSWORD", "wrong")
    assert "Check VCD_USER and VCD_PASSWORD" in cli("list", "-r", "cloud").err


def test_invoking_delivers_the_webhook_and_follows_the_task(cli, receiver):
    cli("publish", "notify", "-y")
    invoke = ("invoke", "notify", "--entity", DEMO_ENTITY, "--case", "one", "--json")
    assert (cli(*invoke).code, cli(*invoke, "--dry-run").code, receiver.received) == (1, 0, [])
    ran = cli(*invoke, "-y")
    assert (ran.code, ran.json["task"]["result"]) == (0, "done")
    assert receiver.received[0].body.decode().strip() == f"4 because {TOKEN}"
    receiver.status = 500
    ran = cli(*invoke, "-y")
    assert (ran.code, ran.json["task"]["status"]) == (1, "error")


def test_an_invocation_is_never_repeated(cli, wire):
    cli("publish", "notify", "-y")
    wire.fail(lambda seen: seen.target.endswith("/invocations"), answer(503))
    assert "not known whether" in cli("invoke", "notify", "--entity", DEMO_ENTITY, "-y").err
    assert sum(seen.target.endswith("/invocations") for seen in wire.seen) == 1


def test_a_task_is_followed_at_our_endpoint_whatever_host_the_reply_names(cli, wire, receiver):
    def elsewhere(serve, environ):
        reply = serve()
        reply.location = (
            f"http://127.0.0.1:{receiver.server_port}/api/task/{reply.location.rpartition('/')[2]}"
        )
        return reply

    cli("publish", "notify", "-y")
    wire.fail(lambda seen: seen.target.endswith("/invocations"), elsewhere)
    assert cli("invoke", "notify", "--entity", DEMO_ENTITY, "-y").code == 0


def test_only_a_static_behavior_needs_no_entity(cli, notify):
    cli("publish", "notify", "-y")
    assert "needs an entity" in cli("invoke", "notify", "-y").err
    edit(notify / "hook.toml", 'queue = "a"', 'scope = "static"')
    edit(notify / "payload.ftl", "${entity.cpu?c}", "")
    assert cli("publish", "notify", "-y", "--replace").code == cli("invoke", "notify", "-y").code == 0


def test_an_entity_becomes_a_case(cli):
    assert cli("fetch", "notify", "--entity", DEMO_ENTITY, "--json").json["case"] == "demo"
    assert cli("render", "notify", "--case", "demo", "--json").json["body"].strip().startswith("4 ")
    assert "already" in cli("fetch", "notify", "--entity", DEMO_ENTITY, "--case", "one").err
    assert "does not exist" in cli("fetch", "notify", "--entity", "urn:nothing").err
