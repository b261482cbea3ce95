import pytest

from hookbench.authoring.evaluate import check, evaluate
from hookbench.platforms.base import Context
from hookbench.platforms.iplm.payloads import starter_input
from tests.iplm.hooks import make_hook


@pytest.fixture
def consenting(engines):
    return Context(engines, run_scripts=True)


@pytest.fixture
def run(tmp_path, consenting):
    """The outcome of a new hook on a starter operation, or on an `Input`."""

    def outcome_of(source, given="create", settings="", **more):
        hook = make_hook(tmp_path / "rule", source, settings, **more)
        return evaluate(hook, starter_input(given) if isinstance(given, str) else given, consenting)

    return outcome_of


@pytest.fixture
def checked(tmp_path, consenting):
    """What `check` finds in a new hook, by id."""

    def problems_of(*args, **options):
        return {
            found.code: found for found in check(make_hook(tmp_path / "rule", *args, **options), consenting)
        }

    return problems_of
