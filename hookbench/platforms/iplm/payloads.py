"""A realistic payload for each operation, in the documented shape."""

from typing import Any

from hookbench import exactjson
from hookbench.platforms.iplm.settings import ALIAS, COPY, CREATE, EDIT
from hookbench.workspace.inputs import Input

Payload = dict[str, Any]


def _id(number: int) -> str:
    return f"5d1c7e52-8b0a-4c3e-9f64-{number:012}"


def _ref(number: int, name: str) -> Payload:
    return {"id": _id(number), "name": name}


def _fqn(ip: str, version: int) -> Payload:
    return {"library": "analog", "ip": ip, "line": "TRUNK", "version": version}


DESIGNER = _ref(1, "designer") | {"is_admin": False, "groups": [_ref(3, "analog-design")]}
ADMIN = _ref(2, "admin") | {"is_admin": True, "groups": []}

_CLIENT_HOOKS = ("hook_post_load", "hook_post_update", "hook_pre_release", "hook_post_release")
_IP = {
    "name": "pll_core",
    "description": "Fractional-N PLL",
    "host": "p4.example.com:1666",
    "icon": "",
    "library": _ref(4, "analog"),
    "dm_type": _ref(5, "P4"),
    "hooks": dict.fromkeys(_CLIENT_HOOKS, ""),
    "changed_properties": [],
}
_IPL = {"name": "TRUNK", "icon": ""}
_RESOURCE = {
    "alias": _ref(6, "GOLD"),
    "ipv": {"id": _id(7), "fqn": _fqn("bandgap", 3)},
    "private_resource": False,
}
_IPV = {
    "version": "0",
    "version_message": "Initial version",
    "repo_path": "//depot/analog/pll_core/TRUNK",
    "project_props": "",
    "icon": "",
    "resources": [_RESOURCE],
    "changed_properties": [],
}
_ALIAS = {"alias": _ref(6, "GOLD"), "ipv": {"id": _id(10), "fqn": _fqn("pll_core", 4)}}
_STATUS = _ref(11, "status") | {"changed_value": ["in-review"]}

STARTERS: dict[str, tuple[str, Payload]] = {
    "create": (
        CREATE,
        {
            "user": DESIGNER,
            "ip": {"id": _id(8)} | _IP,
            "ipl": {"id": _id(9)} | _IPL,
            "ipv": {"id": _id(10)} | _IPV,
        },
    ),
    "edit": (
        EDIT,
        {
            "user": DESIGNER,
            "ip": _IP,
            "ipl": _IPL,
            "ipv": _IPV | {"version": "4", "changed_properties": [_STATUS]},
        },
    ),
    "copy": (
        COPY,
        {
            "source": {"id": _id(10), "fqn": _fqn("pll_core", 4)},
            "target": {"fqn": _fqn("pll_low_power", 0)},
            "repo_path": "//depot/analog/pll_low_power/TRUNK",
            "version_message": "Start from pll_core",
        },
    ),
    "lock": (ALIAS, {"operation": "lock", **_ALIAS, "user": ADMIN}),
    "unlock": (ALIAS, {"operation": "unlock", **_ALIAS, "user": DESIGNER}),
}
"""By operation: its action and its payload. `create` is as from `pi ip add`, which sends no properties."""


def starter_input(operation: str) -> Input:
    action, payload = STARTERS[operation]
    return Input.from_text(f"{operation}.json", exactjson.dumps(payload, indent=2) + "\n", action)
