import io
import zipfile

import hcl2
import pytest

from hookbench.platforms.rfs.export import files, quoted
from hookbench.workspace.hook import load_hook
from tests.remotes.fixtures import FILES, POLICY, edit
from tests.support import SAMPLES, write_files


def resources(exported):
    found = hcl2.loads(exported["main.tf"].decode())["resource"]
    return {
        kind.strip('"'): body for each in found for kind, named in each.items() for body in named.values()
    }


def test_the_policy_stays_literal_and_older_versions_are_kept(tmp_path):
    policy = POLICY + '# ${var.x} %{ if y } $${ EOT \\n "\n'
    exported = files(load_hook(write_files(tmp_path / "sizes", {**FILES, "policy.rego": policy})))
    hook = resources(exported)["huaweicloud_rfs_private_hook"]
    assert exported["policy.rego"] == policy.encode()
    assert 'file("${path.module}/policy.rego")' in hook["policy_body"]
    assert (hook["name"], hook["version"], hook["keep_old_version"]) == ('"sizes"', '"1.0.0"', True)
    assert hook["configuration"][0]["failure_mode"] == '"FAIL"'


def test_several_files_go_through_a_bucket():
    exported = files(load_hook(SAMPLES / "required-tags-hook"))
    found = resources(exported)
    assert zipfile.ZipFile(io.BytesIO(exported["policy.zip"])).namelist() == ["plan.rego", "policy.rego"]
    key = found["huaweicloud_obs_bucket_object"]["key"].strip('"')
    assert found["huaweicloud_rfs_private_hook"]["policy_uri"].endswith(f'/{key}"')


def test_a_ready_uri_is_passed_on(tmp_path):
    folder = write_files(tmp_path / "sizes", FILES)
    edit(folder / "hook.toml", "[rfs]", '[rfs]\npolicy_uri = "https://b.example.invalid/p.rego"')
    exported = files(load_hook(folder))
    assert list(exported) == ["main.tf"]
    assert (
        resources(exported)["huaweicloud_rfs_private_hook"]["policy_uri"]
        == '"https://b.example.invalid/p.rego"'
    )


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("${a} %{b} $5 检", "$${a} %%{b} $5 检"),
        ("$${a}", "\\u0024$${a}"),
        ('"\\\n\x1b', '\\"\\\\\\n\\u001b'),
    ],
)
def test_text_is_no_template(text, spelled):
    assert quoted(text) == f'"{spelled}"'
