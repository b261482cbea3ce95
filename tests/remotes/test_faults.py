"""A fault at each step of a publish: never a duplicate, and never a false "published"."""

import itertools
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from subprocess import PIPE

import pytest

from hookbench.authoring.remotes.places import Remotes
from hookbench.authoring.remotes.publishing import plan_publish
from hookbench.authoring.remotes.review import review
from hookbench.errors import HookbenchError
from hookbench.platforms.remote import Conflict, Unconfirmed
from hookbench.workspace.hook import load_hook
from tests.remotes.fixtures import POLICY
from tests.remotes.wire import FAULTS, answer, drop_after, drop_before, meanwhile
from tests.support import HOOKBENCH, SAMPLES

CREATE, PROMOTE = "POST /v1/private-hooks", "PATCH /v1/"


def planned(link, hook, context, version="1.0.0", promote=True):
    return plan_publish(review(link, hook, context), version, promote)


def named(hook, name):
    return hook._replace(manifest=hook.manifest._replace(name=name))


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("story", ["new hook", "new version as a zip", "behavior"])
def test_one_fault_at_each_request(root, wire, context, engines, monkeypatch, story, fault):
    for variable in ("VCD_WEBHOOK_KEY", "VCD_TICKET_TOKEN"):
        monkeypatch.setenv(variable, "the-secret")
    local = load_hook(SAMPLES / "create-ticket-hook" if story == "behavior" else root / "sizes")
    link = Remotes(root, engines).open("cloud" if story == "behavior" else "prod", local.kind)
    remote = link.remote
    for step in range(50):
        hook, versions = named(local, f"hook-{step}"), ["1.0.0"]
        if story == "new version as a zip":
            planned(link, hook, context).run()
            hook = hook.with_sources({**hook.sources, "more.rego": "package policy\n\nmore := 1\n"})
            versions.append("2.0.0")
        elif story == "behavior":
            hook = local.with_texts(
                {"hook.toml": local.manifest.toml.text.replace('"tickets"', f'"n{step}"')}
            )
        plan = planned(link, hook, context, versions[-1])
        wire.seen, counter = [], itertools.count()
        wire.fail(lambda _, counter=counter, step=step: next(counter) == step, FAULTS[fault])
        done = None
        with suppress(HookbenchError):
            done = plan.run()
        if wire.faults:
            assert done
            assert step >= 4
            return
        # Only a page that passes for a success, or that hides the truth, may keep a publish from finishing.
        assert done or fault.startswith("html")
        writes = [seen.line for seen in wire.writes if seen.method != "PUT"]
        if fault.endswith("after"):
            assert len(writes) == len(set(writes)), "a write that had been made was sent again"
        if not done:
            planned(link, hook, context, versions[-1]).run()
        found = remote.hook(remote.name_of(hook))
        assert sorted(each.version for each in remote.versions(found)) == versions
        assert remote.fetch(found, versions[-1]) == remote.content_of(hook)
        assert not remote.has_default or (found.default == versions[-1] and not remote.is_inert(found))
    pytest.fail("the publish never ran out of requests")


def test_ctrl_c_during_a_write_says_that_it_may_have_happened(root, wire):
    def interrupt():
        process.send_signal(signal.SIGINT)
        process.wait(30)

    wire.fail(CREATE, meanwhile(interrupt))
    process = subprocess.Popen([*HOOKBENCH, "publish", "sizes", "-y"], stdout=PIPE, stderr=PIPE, text=True)
    out, errors = process.communicate(timeout=60)
    assert (process.returncode, "Published" in out) == (130, False)
    assert "publishing 1.0.0 was under way, so it may have taken effect" in errors


def test_a_lost_reply_is_read_back_before_anything_is_repeated(root, cli, wire):
    wire.fail(CREATE, drop_before)
    assert cli("publish", "sizes", "-y").code == 0
    assert [seen.method for seen in wire.seen[:4]] == ["GET", "POST", "GET", "POST"]


@pytest.mark.parametrize("fault", ["dropped before", "429", "500 before", "html before"])
def test_a_write_that_never_lands_is_never_called_published(root, cli, wire, fault):
    wire.fail(CREATE, FAULTS[fault], times=99)
    ran = cli("publish", "sizes", "-y")
    assert ran.code == 2
    assert "Published" not in ran.out
    assert 1 <= len(wire.writes) <= 4
    assert cli("list", "--json").json["hooks"] == []


def test_when_reading_back_fails_too_it_says_that_it_does_not_know(root, link, context, wire):
    plan = planned(link, load_hook(root / "sizes"), context)
    wire.fail(CREATE, drop_after)
    wire.fail("GET", drop_before, times=99)
    with pytest.raises(Unconfirmed, match="it is not known whether publishing"):
        plan.run()
    assert len(wire.writes) == 1


def test_a_failed_promotion_says_that_the_version_is_published(root, cli, wire):
    wire.fail(PROMOTE, answer(403, '{"error_msg": "no right"}'))
    ran = cli("publish", "sizes", "-y", "--promote")
    assert ran.code == 2
    assert "1.0.0 was published, but promoting it failed: RFS answered 403: no right" in ran.err


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize("same", [False, True])
def test_two_publishers_at_once(root, link, context, exists, same):
    mine = load_hook(root / "sizes")
    if exists:
        planned(link, mine, context, "0.9.0").run()
    hooks = [mine, mine if same else mine.with_sources({"policy.rego": f"{POLICY}# theirs\n"})]
    plans = [planned(link, hook, context) for hook in hooks]
    with ThreadPoolExecutor(2) as pool:
        failures = [future.exception() for future in [pool.submit(plan.run) for plan in plans]]
    found = link.remote.hook("sizes")
    stored = link.remote.fetch(found, "1.0.0")
    assert len(link.remote.versions(found)) == 1 + exists
    for hook, failure in zip(hooks, failures, strict=True):
        assert failure is None if link.remote.content_of(hook) == stored else isinstance(failure, Conflict)
    assert found.default == "1.0.0"


def test_a_teammates_promotion_is_not_silently_undone(root, link, context, wire):
    hook = load_hook(root / "sizes")
    planned(link, hook, context).run()
    mine, theirs = planned(link, hook, context, "1.1.0"), planned(link, hook, context, "2.0.0")
    wire.fail(CREATE, meanwhile(theirs.run))
    with pytest.raises(Conflict, match="was published, but promoting it failed"):
        mine.run()
    assert link.remote.hook("sizes").default == "2.0.0"


def test_a_lost_reply_to_a_delete_is_read_back(two_versions, cli, wire):
    wire.fail("DELETE", drop_after)
    assert (cli("delete", "sizes", "1.1.0", "-y").code, len(wire.writes)) == (0, 1)


def test_a_read_only_manifest_does_not_hide_that_it_was_published(root, cli):
    (root / "sizes/hook.toml").chmod(0o444)
    ran = cli("publish", "sizes", "-y", "--version", "2.0.0")
    assert ran.code == 0
    assert "still has the old version" in ran.err
