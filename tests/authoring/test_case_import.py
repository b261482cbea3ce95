import json

import pytest

from hookbench.authoring.case_import import prepare_case
from hookbench.workspace.hook import load_hook
from hookbench.workspace.inputs import Input
from tests.authoring.hooks import plan, resource, sizes
from tests.support import write_files


def database():
    after = {
        "name": "orders",
        "db": [{"password": "SECRET-new", "port": 5432}],
        "keys": {"pin": 987654},
        "note": None,
    }
    entry = resource("rds", after, actions=["update"], before=after | {"db": [{"password": "SECRET-old"}]})
    marks = {"db": [{"password": True}], "keys": True, "note": True}
    entry["change"] |= {"before_sensitive": marks, "after_sensitive": marks}
    return entry, {"address": "rds.a", "values": after, "sensitive_values": marks}


def imported(document):
    text, note = prepare_case(Input.from_value("plan.json", document))
    return json.loads(text), text, note


def test_every_copy_of_a_sensitive_value_is_masked():
    change, state = database()
    document = plan(change) | {
        "resource_drift": [change],
        "variables": {
            "token": {"value": "SECRET-v"},
            "passed_on": {"value": "SECRET-new"},
            "sk": {"value": "SECRET-sk"},
            "zone": {"value": "north"},
        },
        "planned_values": {
            "outputs": {"dsn": {"sensitive": True, "value": "pg://SECRET-o"}},
            "root_module": {"child_modules": [{"resources": [state]}]},
        },
        "prior_state": {"values": {"root_module": {"resources": [state]}}},
        "output_changes": {"dsn": {"before": None, "after": "pg://SECRET-o", "after_sensitive": True}},
        "configuration": {
            "provider_config": {
                "huaweicloud": {
                    "expressions": {
                        "access_key": {"constant_value": "SECRET-ak"},
                        "secret_key": {"references": ["var.sk"]},
                    }
                }
            },
            "root_module": {
                "variables": {"token": {"sensitive": True, "default": "SECRET-d"}, "zone": {}},
                "resources": [{"expressions": {"db": [{"password": {"constant_value": "SECRET-new"}}]}}],
            },
        },
    }
    case, text, note = imported(document)
    assert "SECRET" not in text
    assert "987654" not in text
    assert case["variables"]["zone"] == {"value": "north"}
    assert note.startswith("Masked")


def test_masks_keep_types_and_differences():
    case, _, note = imported(plan(database()[0]))
    before, after = (case["resource_changes"][0]["change"][side] for side in ("before", "after"))
    assert before["db"][0]["password"] != after["db"][0]["password"]
    assert before["keys"] == after["keys"]
    assert (type(after["keys"]["pin"]), after["note"], after["name"], after["db"][0]["port"]) == (
        int,
        None,
        "orders",
        5432,
    )
    assert note == "Masked 4 sensitive values."


def test_a_short_secret_does_not_mask_its_lookalikes():
    entry = resource("user", {"password": "admin", "role": "admin"})
    entry["change"]["after_sensitive"] = {"password": True}
    assert imported(plan(entry))[0]["resource_changes"][0]["change"]["after"] == {
        "password": "(sensitive 1)",
        "role": "admin",
    }


@pytest.mark.parametrize(
    "document",
    [
        {"sensitive": True, "value": "not a plan"},
        [1, 2],
        {
            "resource_changes": [{"after": [], "after_sensitive": [True]}, 5],
            "variables": 1,
            "configuration": [],
        },
    ],
)
def test_anything_else_is_left_as_it_is(document):
    assert imported(document)[::2] == (document, "")


def test_the_command_adds_a_case_and_never_overwrites_one(cli, tmp_path):
    hook = sizes(tmp_path / "hook")
    write_files(tmp_path, {"big.json": json.dumps(plan(database()[0])).encode("utf-16")})
    ran = cli("add-case", hook.path, tmp_path / "big.json", "--json")
    assert (ran.json["case"], ran.json["masked"]) == ("big-2", 4)
    assert "SECRET" not in load_hook(hook.path).read_case("big-2").text
    assert cli("add-case", hook.path, "-", "--case", "big", stdin="{}").code == 2
    assert hook.read_case("big").value == {"size": 50}


def test_a_binary_plan_is_told_what_to_run(cli, tmp_path):
    write_files(tmp_path, {"tfplan": b"PK\x03\x04\x14\x00"})
    ran = cli("add-case", sizes(tmp_path / "hook").path, tmp_path / "tfplan")
    assert (ran.code, "terraform show -json tfplan" in ran.err) == (2, True)
