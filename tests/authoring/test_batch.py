import json
import os
from itertools import count, islice
from threading import Barrier, Event

import pytest

from hookbench.authoring.batch import case_samples, in_batches, in_order
from hookbench.errors import Cancelled
from hookbench.platforms import platform_for
from tests.authoring.hooks import HEADER, JSON_TYPE, policy, sizes, template
from tests.support import write_files


def verdicts(ran):
    return {os.path.basename(result["input"]): result["verdict"] for result in ran.json["results"]}


def test_work_runs_side_by_side_and_comes_back_in_order(context):
    together = Barrier(3, timeout=60)
    results = in_order(lambda number, _: (together.wait(), number)[1], range(30), context, workers=3)
    assert list(results) == list(range(30))


def test_it_reads_only_a_little_ahead(context):
    numbers = count()
    assert list(islice(in_order(lambda number, _: number, numbers, context, workers=2), 5)) == [0, 1, 2, 3, 4]
    assert next(numbers) < 100


def test_cancelling_reaches_the_work_under_way(context):
    cancel, told = Event(), []

    def work(_, inner):
        cancel.set()
        told.append(inner.cancel.wait(60))

    with pytest.raises(Cancelled):
        list(in_order(work, [1], context._replace(cancel=cancel)))
    assert told == [True]


@pytest.mark.parametrize(
    ("inputs", "code"),
    [(["true", "true"], 0), (["true", "false"], 1), (["false", None], 3), ([None, "{", "false"], 2)],
)
def test_the_exit_code_is_the_worst_verdicts(cli, tmp_path, inputs, code):
    hook = policy(tmp_path / "hook", HEADER + 'hook_result := {"is_passed": input.ok}')
    files = {f"{number}.json": f'{{"ok": {text}}}' if text else "{}" for number, text in enumerate(inputs)}
    ran = cli("eval", hook.path, "--inputs", write_files(tmp_path / "in", files), "--json")
    meaning = {"true": "pass", "false": "fail", None: "no-decision", "{": "error"}
    assert ran.code == code
    assert list(verdicts(ran).values()) == [meaning[text] for text in inputs]


def test_files_as_people_save_them(cli, tmp_path):
    files = {
        "a.JSON": '{"size": 50}'.encode("utf-16"),
        "deep/云.json": '\ufeff{"size": 1}\r\n',
        "binary.json": b"PK\x03\x04...",
        "twice.json": '{"size": 50, "size": 1}',
        "notes.txt": "hello",
        ".terraform/hidden.json": "{",
    }
    folder = write_files(tmp_path / "in", files)
    os.mkfifo(folder / "pipe.json")
    ran = cli("eval", sizes(tmp_path / "hook").path, "--inputs", folder, "--json")
    errors = dict.fromkeys(("binary.json", "pipe.json", "twice.json"), "error")
    assert verdicts(ran) == {"a.JSON": "fail", "云.json": "pass", **errors}
    assert "terraform show -json" in ran.json["results"][1]["message"]
    assert "notes.txt" in ran.err


def test_each_of_many_files_gets_its_own_verdict(cli, tmp_path):
    files = {f"{number:03}.json": f'{{"size": {number * 7 % 20}}}' for number in range(300)}
    ran = cli(
        "eval", sizes(tmp_path / "hook").path, "--inputs", write_files(tmp_path / "in", files), "--json"
    )
    assert list(verdicts(ran).values()) == [
        "fail" if number * 7 % 20 > 10 else "pass" for number in range(300)
    ]


def test_a_batch_gives_exactly_what_each_input_gives_alone(tmp_path, context):
    rules = (
        'hook_result := {"is_passed": input.ok, "err_msg": lower(input.words)} if print(input.ok)\n'
        'hook_result := {"is_passed": true} if input.conflict\n'
    )
    texts = [
        '{"ok": true, "words": "A"}',
        '{"ok": false, "words": "云 B"}',
        '{"ok": false, "words": 5}',
        '{"ok": false, "words": 5, "conflict": true}',
        '{"ok": false, "words": "", "conflict": true}',
        '{"ok": "yes", "words": ""}',
        '{"ok": true, "ok": false}',
        "",
        json.dumps({"ok": True, "words": "x" * 600_000}),
    ]
    hook = policy(tmp_path, HEADER + rules)
    samples = case_samples(hook, {f"{number:03}": text for number, text in enumerate(texts * 8)})
    together = list(
        in_batches(lambda batch, inner: batch.run(hook, inner), hook, samples, context, workers=1)
    )
    assert together == [sample.run(hook, context) for sample in samples]
    assert {outcome.verdict for outcome in together} == {"pass", "fail", "error", "no-decision"}
    quick = platform_for("rfs").evaluate_each(hook, [sample.read() for sample in samples[:2]], context)
    assert quick[0].verdict == "pass"


def test_a_runaway_input_costs_only_its_own_verdict(cli, tmp_path):
    endless = (
        "count([1 | some a in numbers.range(1, input.n); some b in numbers.range(1, input.n); a + b < 0])"
    )
    hook = policy(tmp_path / "hook", HEADER + f'hook_result := {{"is_passed": {endless} == 0}}')
    files = {f"{number:02}.json": f'{{"n": {50_000 if number == 3 else 2}}}' for number in range(40)}
    ran = cli("eval", hook.path, "--inputs", write_files(tmp_path / "in", files), "--json", "--deadline", "2")
    assert [name for name, verdict in verdicts(ran).items() if verdict != "pass"] == ["03.json"]
    assert "deadline" in ran.json["results"][3]["message"]


@pytest.mark.parametrize(("folder", "cause"), [("empty", "no *.json files"), ("nowhere", "not a folder")])
def test_no_inputs_is_an_error(cli, tmp_path, folder, cause):
    (tmp_path / "empty").mkdir()
    ran = cli("eval", sizes(tmp_path / "hook").path, "--inputs", tmp_path / folder)
    assert (ran.code, cause in ran.err) == (2, True)


def test_templates_and_scripts_take_a_folder_too(cli, tmp_path, samples):
    hook = template(
        tmp_path / "t",
        JSON_TYPE + '{"a": ${entity.a?c}}',
        {"has": {"entity": {"a": 1}}, "lacks": {"entity": {}}},
    )
    ran = cli("eval", hook.path, "--inputs", hook.folder / "cases", "--json")
    assert verdicts(ran) == {"has.json": "pass", "lacks.json": "error"}
    folder = samples / "protected-property-hook"
    found = verdicts(cli("eval", folder, "--inputs", folder / "cases", "--json"))
    assert (found["admin-signs-off.json"], found["designer-signs-off.json"]) == ("pass", "fail")
