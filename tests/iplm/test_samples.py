import pytest

from tests.support import SAMPLES


@pytest.mark.parametrize("command", [["check", "--strict"], ["test"], ["probe"]])
@pytest.mark.parametrize("name", ["alias-unlock-hook", "ip-naming-hook", "protected-property-hook", "new"])
def test_the_samples_and_a_new_hook_are_clean(cli, tmp_path, name, command):
    folder = SAMPLES / name if name != "new" else cli("new", "iplm", tmp_path / name, "--json").json["hook"]
    ran = cli(*command, folder)
    assert ran.code == 0, ran.out + ran.err
