import pytest

from hookbench.authoring.impact import measure_impact
from tests.authoring.hooks import HEADER, JSON_TYPE, script, size_limit, sizes, template
from tests.support import write_files

UNDECIDED = HEADER + 'hook_result := {"is_passed": input.absent}'


@pytest.mark.parametrize(
    ("old", "new", "changes", "version", "warned"),
    [
        (size_limit(10), "# A comment.\n" + size_limit(10), [], "1.2.4", False),
        (size_limit(10), size_limit(10, "huge"), [("big", "fail", "fail")], "1.2.4", False),
        (size_limit(10), size_limit(0), [("small", "pass", "fail")], "2.0.0", False),
        (size_limit(10), size_limit(100), [("big", "fail", "pass")], "1.3.0", True),
        (
            size_limit(0),
            UNDECIDED,
            [("big", "fail", "no-decision"), ("small", "fail", "no-decision")],
            "1.3.0",
            True,
        ),
        (
            UNDECIDED,
            size_limit(10),
            [("big", "no-decision", "fail"), ("small", "no-decision", "pass")],
            "2.0.0",
            False,
        ),
        (UNDECIDED, "\n\n" + UNDECIDED, [], "1.2.4", False),
    ],
)
def test_what_changes_sets_the_version(tmp_path, context, old, new, changes, version, warned):
    impact = measure_impact(sizes(tmp_path / "old", old), sizes(tmp_path / "new", new), context)
    assert [(c.input, c.before.verdict, c.after.verdict) for c in impact.changes] == changes
    assert (impact.next_version("1.2.3"), bool(impact.warning)) == (version, warned)


def test_progress_reaches_the_total(tmp_path, context):
    told = []
    measure_impact(sizes(tmp_path), sizes(tmp_path), context, progress=lambda *counts: told.append(counts))
    assert told == [(1, 2), (2, 2)]


def test_a_folder_of_inputs_against_a_bare_file(cli, tmp_path):
    write_files(
        tmp_path, {"old.rego": size_limit(20), **{f"in/{n}.json": f'{{"size": {n}}}' for n in (5, 15, 25)}}
    )
    command = (
        "impact",
        sizes(tmp_path / "hook").path,
        "--against",
        tmp_path / "old.rego",
        "--inputs",
        tmp_path / "in",
    )
    ran = cli(*command, "--json")
    assert (ran.code, ran.json["total"], ran.json["bump"]) == (1, 3, "major")
    [change] = ran.json["changes"]
    assert (change["input"], change["after"]) == (
        str(tmp_path / "in/15.json"),
        {"verdict": "fail", "message": "too big"},
    )
    assert "pass → fail" in cli(*command).out


def test_an_input_that_neither_can_read_is_not_called_unchanged(cli, tmp_path):
    hook = sizes(tmp_path)
    assert cli("impact", hook.path, "--against", hook.path).code == 0
    write_files(tmp_path, {"cases/bad.json": "{"})
    ran = cli("impact", hook.path, "--against", hook.path, "--json")
    assert (ran.code, [error["input"] for error in ran.json["errors"]]) == (2, ["bad"])


def test_against_a_published_version(cli, samples):
    hook = samples / "private-buckets-hook"
    assert cli("publish", hook, "--remote", "sandbox", "--yes").code == 0
    source = hook / "policy.rego"
    source.write_text(source.read_text().replace('{"private", ', '{"private", "public-read", '))
    for version in ("1.0.0", "default"):
        ran = cli("impact", hook, "--against", version, "--remote", "sandbox", "--json")
        assert [change["input"] for change in ran.json["changes"]] == ["public-bucket"]
        assert (ran.json["version"], "would now pass" in ran.json["warning"]) == ("1.1.0", True)


def test_a_template_is_compared_by_its_request(tmp_path, context):
    def version(name, text):
        return template(tmp_path / name, JSON_TYPE + text, {"one": {"entity": {"n": 1}}})

    old = version("old", '{"n": ${entity.n?c}}')
    assert not measure_impact(old, version("spaced", '{ "n" : ${entity.n?c} }\n'), context).changes
    impact = measure_impact(
        old, version("new", '<#assign header_Team = "ops">{"count": ${entity.n?c}}'), context
    )
    assert impact.bump == "minor"
    assert {"+team: ops", '-  "n": 1', '+  "count": 1'} <= set(impact.changes[0].diff.split("\n"))


def test_two_scripts(cli, tmp_path):
    cases, manifest = {"one": {}}, '[cases.one]\naction = "iplv-edit"\n'
    old = script(tmp_path / "old", "", cases, manifest)
    new = script(tmp_path / "new", "print('no'); sys.exit(1)", cases, manifest)
    [change] = cli("impact", new.path, "--against", old.path, "--json").json["changes"]
    assert (change["before"]["verdict"], change["after"]) == ("pass", {"verdict": "fail", "message": "no"})


@pytest.mark.parametrize(
    ("against", "cause"), [("create-ticket-hook", "of kind vcd"), ("v1", "neither a version")]
)
def test_what_cannot_be_compared_says_why(cli, samples, against, cause):
    ran = cli("impact", samples / "hello-world-hook", "--against", samples / against)
    assert (ran.code, cause in ran.err) == (2, True)
