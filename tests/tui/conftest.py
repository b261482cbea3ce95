import shutil

import pytest

from tests.support import SAMPLES


@pytest.fixture
def buckets(tmp_path):
    """The first hook of a workspace that has two rfs samples."""
    for name, sample in (("buckets", "private-buckets-hook"), ("hello", "hello-world-hook")):
        shutil.copytree(SAMPLES / sample, tmp_path / "workspace" / name)
    return tmp_path / "workspace" / "buckets"
