"""Generated Terraform plans, shaped like `terraform show -json` for Huawei Cloud."""

import json
import random

_KINDS = ("obs_bucket", "compute_instance", "networking_secgroup_rule", "rds_instance", "vpc_subnet")


def resource(number, chance):
    kind = _KINDS[number % len(_KINDS)]
    after = {
        "name": f"{kind}-{number}",
        "region": "cn-north-4",
        "enterprise_project_id": f"{chance.getrandbits(128):032x}",
        "description": None,
        "tags": {"owner": f"team-{chance.randrange(20)}", "environment": "prod", "cost-center": "4711"},
    }
    after |= {
        "obs_bucket": {"acl": "private", "versioning": True, "storage_class": "STANDARD", "quota": 0},
        "compute_instance": {"flavor_id": "s6.small.1", "system_disk_size": 40, "network": [{"uuid": "net"}]},
        "networking_secgroup_rule": {
            "direction": "ingress",
            "ports": "443",
            "remote_ip_prefix": "10.0.0.0/8",
        },
        "rds_instance": {"flavor": "rds.pg.n1.large.2", "volume": [{"size": 100, "type": "CLOUDSSD"}]},
        "vpc_subnet": {"cidr": f"10.{number % 250}.0.0/24", "dhcp_enable": True, "dns_list": ["10.0.0.2"]},
    }[kind]
    return {
        "address": f"huaweicloud_{kind}.r{number}",
        "mode": "managed",
        "type": f"huaweicloud_{kind}",
        "name": f"r{number}",
        "provider_name": "huaweicloud/huaweicloud",
        "change": {
            "actions": ["create"],
            "before": None,
            "after": after,
            "after_unknown": {"id": True, "status": True, "tags": {}},
            "before_sensitive": False,
            "after_sensitive": {"tags": {}},
        },
    }


def plan(resources, seed=0, indent=2):
    """The JSON text. Each resource takes about 1 kB and 40 lines."""
    chance = random.Random(seed)
    changes = [resource(number, chance) for number in range(resources)]
    return json.dumps({"format_version": "1.2", "resource_changes": changes}, indent=indent) + "\n"


def plan_of(megabytes):
    return plan(round(megabytes * 1e6 / (len(plan(100)) / 100)))
