import pytest
import requests

from tests.sandbox.callers import BEHAVIOR, INTERFACE, TYPE, Vcd, behavior

BEHAVIORS = f"/interfaces/{INTERFACE}/behaviors"
ACCEPT = {"Accept": "application/json;version=37.0"}


@pytest.mark.parametrize(
    ("path", "user", "password", "status"),
    [
        ("/provider", "sandbox@System", "sandbox", 200),
        ("", "sandbox@sandbox", "sandbox", 200),
        ("", "sandbox@System", "sandbox", 401),
        ("/provider", "sandbox@System", "other", 401),
    ],
)
def test_password_login(sandbox, path, user, password, status):
    sessions = f"{sandbox.url}/cloudapi/1.0.0/sessions"
    reply = requests.post(sessions + path, auth=(user, password), headers=ACCEPT)
    assert reply.status_code == status
    bearer = {"Authorization": f"Bearer {reply.headers.get('X-VMWARE-VCLOUD-ACCESS-TOKEN')}"}
    assert requests.get(f"{sessions}/current", headers=ACCEPT | bearer).status_code == status


def test_calls_need_a_live_session_and_an_api_version(sandbox, vcd):
    assert "<Version>37.0</Version>" in requests.get(f"{sandbox.url}/api/versions").text
    form = {"grant_type": "refresh_token", "refresh_token": "other"}
    assert requests.post(f"{sandbox.url}/oauth/provider/token", form).status_code == 401
    assert vcd("GET", "/interfaces").status_code == 200
    sandbox.expire_sessions()
    assert vcd("GET", "/interfaces").status_code == 401
    vcd.headers["Accept"] = "application/json;version=34.0"
    assert vcd("GET", "/interfaces").status_code == 406


def test_a_tenant_reads_definitions_but_cannot_change_them(sandbox, vcd):
    vcd.add_interface()
    tenant = Vcd(sandbox.url, "tenant/sandbox")
    assert tenant("GET", f"/interfaces/{INTERFACE}").status_code == 200
    assert tenant.add_interface("2.0.0").status_code == 403


def test_interfaces_are_paged_and_filtered(vcd):
    for minor in range(5):
        vcd.add_interface(f"1.{minor}.0")
    last = vcd("GET", "/interfaces", page=3, pageSize=2).json()
    assert (last["resultTotal"], last["pageCount"], len(last["values"])) == (5, 3, 1)
    [found] = vcd("GET", "/interfaces", filter="vendor==acme;version==1.0.0").json()["values"]
    assert found["id"] == INTERFACE
    assert vcd("GET", "/interfaces", pageSize=129).status_code == 400


def test_an_interface_keeps_its_identity_and_a_missing_one_is_forbidden(vcd):
    assert vcd("GET", f"/interfaces/{INTERFACE}").status_code == 403
    assert vcd.add_interface("1.0").status_code == 400
    assert [vcd.add_interface().status_code for _ in range(2)] == [201, 400]
    assert vcd("PUT", f"/interfaces/{INTERFACE}", {"name": "New"}).json()["name"] == "New"
    assert vcd("PUT", f"/interfaces/{INTERFACE}", {"name": "New", "nss": "other"}).status_code == 400


def test_secrets_are_neither_returned_nor_stored_in_clear(vcd, tmp_path):
    created = vcd.add_behavior(_secure_token="the-token", team={"_secure_deep": "plain"})
    assert (
        created.json()
        == vcd("GET", f"{BEHAVIORS}/{BEHAVIOR}").json()
        == vcd("GET", BEHAVIORS).json()["values"][0]
    )
    assert created.json()["execution"]["execution_properties"] == {"team": {"_secure_deep": "plain"}}
    everything = created.content + (tmp_path / "data" / "sandbox.sqlite3").read_bytes()
    assert b"the-token" not in everything
    assert b"the-hmac-key" not in everything


@pytest.mark.parametrize(
    "wrong",
    [
        {"href": "http://hooks.example.com/"},
        {"href": "https://[/"},
        {"name": "no spaces"},
        {"invocation_timeout": "5"},
        {"scope": "wide"},
        {"template": "text"},
    ],
)
def test_a_bad_behavior_is_refused(vcd, wrong):
    reply = vcd.add_behavior(**wrong)
    assert reply.status_code == 400
    assert next(iter(wrong)) in reply.json()["message"]


def test_a_behavior_keeps_its_name(vcd):
    vcd.add_behavior()
    assert "RDE_BEHAVIOR_ALREADY_EXISTS" in vcd.add_behavior().json()["message"]
    updated = vcd("PUT", f"{BEHAVIORS}/{BEHAVIOR}", behavior(name="other") | {"description": "new"}).json()
    assert (updated["name"], updated["description"]) == ("notify", "new")


def test_a_type_freezes_the_set_of_behaviors_and_an_entity_their_content(vcd):
    vcd.add_behavior()
    vcd.add_type()
    assert "in use" in vcd.add_behavior(name="second").json()["message"]
    assert vcd("DELETE", f"{BEHAVIORS}/{BEHAVIOR}").status_code == 400
    assert vcd("PUT", f"{BEHAVIORS}/{BEHAVIOR}", behavior()).status_code == 200

    entity = vcd.add_entity()
    assert vcd("PUT", f"{BEHAVIORS}/{BEHAVIOR}", behavior()).status_code == 400
    assert vcd("DELETE", f"/interfaces/{INTERFACE}").status_code == 400
    assert vcd("DELETE", f"/entityTypes/{TYPE}").status_code == 400

    for path in (
        f"/entities/{entity}",
        f"/entityTypes/{TYPE}",
        f"{BEHAVIORS}/{BEHAVIOR}",
        f"/interfaces/{INTERFACE}",
    ):
        assert vcd("DELETE", path).status_code == 204


def test_an_entity_is_created_resolved_and_listed(vcd):
    vcd.add_interface()
    vcd.add_type()
    entity = vcd.add_entity()
    assert vcd("GET", f"/entities/{entity}").json()["state"] == "PRE_CREATED"
    vcd("POST", f"/entities/{entity}/resolve")
    [listed] = vcd("GET", "/entities/types/acme/server/1.0.0").json()["values"]
    assert (listed["id"], listed["state"], listed["entity"]) == (entity, "RESOLVED", {"cpu": 2})


def test_writes_can_be_answered_with_tasks(sandbox, vcd):
    sandbox.answer_writes_with_tasks(True)
    task = vcd.ended(vcd.add_behavior())
    assert (task["status"], task["owner"]["id"]) == ("success", BEHAVIOR)
