import codecs
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hookbench import exactjson
from hookbench.errors import FileError
from hookbench.limits import JSON_DEPTH
from hookbench.workspace.inputs import Input
from hookbench.workspace.json_places import locate, places
from hookbench.workspace.reading import decode, read_text

TEXT = '{\n  "owner": "José 平台"\n}\n'
FORMS = {
    "utf-8": TEXT.encode(),
    "utf-8 mark": codecs.BOM_UTF8 + TEXT.encode(),
    "two marks": codecs.BOM_UTF8 * 2 + TEXT.encode(),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "powershell": codecs.BOM_UTF16_LE + TEXT.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16-be": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "unmarked utf-16": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
}
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3),
    max_leaves=12,
)


def problem_in(data):
    with pytest.raises(FileError) as raised:
        _ = Input.from_bytes("case.json", data if isinstance(data, bytes) else data.encode()).value
    return raised.value.diagnostic


@pytest.mark.parametrize("form", FORMS)
def test_every_marked_form_reads_as_the_clean_file(form):
    assert decode(FORMS[form], "f") == TEXT
    assert Input.from_bytes("f", FORMS[form]).value == {"owner": "José 平台"}


def test_a_legacy_code_page_is_refused_at_its_first_odd_byte():
    problem = problem_in('{\n "a": "José"}'.encode("cp1252"))
    assert (problem.place, problem.code) == ("case.json:2:11", "file-encoding")
    assert "0xE9" in problem.message


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{"a": 1,\n "b": {"a": 1, "\\u0061": 2}}', "2:16", 'duplicate key "a", first on line 2'),
        ('{\n // note\n "a": 1}', "2:2", "a comment"),
        ('{"a": [1,\n]}', "1:9", "a trailing comma"),
        ('{"a": 1}\n{"a": 2}\n', "2:1", "JSON Lines"),
        ("{'a': 1}", "1:2", "' quotes"),
        ('{"a": True}', "1:7", "Python"),
        ('{"NaN": NaN}', "1:9", "not a JSON number"),
        ('{"a":\u00a01}', "1:6", "U+00A0"),
        ('{"a": [1', "1:9", "ends before"),
        (" \n", "1:1", "empty"),
        ("[" * (JSON_DEPTH + 1) + "]" * (JSON_DEPTH + 1), f"1:{JSON_DEPTH + 1}", "nested deeper"),
        pytest.param("[" * 200_000, f"1:{JSON_DEPTH + 1}", "nested deeper", id="endless"),
    ],
)
def test_bad_json_names_its_place_and_cause(text, place, cause):
    problem = problem_in(text)
    assert problem.place == f"case.json:{place}"
    assert cause in problem.message
    assert problem.hint


def test_json_at_the_depth_limit_is_read():
    assert Input.from_text("f", "[" * JSON_DEPTH + "]" * JSON_DEPTH).value


def test_a_binary_plan_says_what_to_run():
    assert "terraform show -json" in problem_in(b"PK\x03\x04\x14\x00").hint


def test_numbers_keep_their_spelling():
    text = "[0.1,1.10,1e3,-0,12345678901234567890.123456789,1E400," + "9" * 5000 + ',"1e3"]'
    assert exactjson.dumps(exactjson.loads(text)) == text


def test_a_file_over_its_limit_is_refused_unread(tmp_path):
    huge = tmp_path / "huge.json"
    huge.touch()
    os.truncate(huge, 10**11)
    with pytest.raises(FileError, match="larger than the limit of 128 MB"):
        Input.read(huge)


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(FileError, match="cannot be read"):
        read_text(tmp_path)


def paths_of(value, path=()):
    yield path
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, child in children:
        yield from paths_of(child, (*path, key))


@given(JSON, st.sampled_from([None, 2]))
def test_places_finds_every_value(value, indent):
    found = [tuple(path) for path, _ in places(exactjson.dumps(value, indent=indent))]
    assert found == list(paths_of(value))


@given(st.text('{}[]",:\\ \n1aN/', max_size=30))
def test_any_text_is_json_or_has_a_place(text):
    try:
        assert Input.from_text("f", text).value == exactjson.loads(text)
    except FileError as error:
        assert 1 <= error.diagnostic.line <= text.count("\n") + 1


def test_locate_goes_as_far_as_the_path_exists():
    text = '{"a": [\n {"b": 1},\n {"b": 2}],\n "c": {"d": 1}}'
    assert locate(text, ["a", 1, "b"]) == (3, 3)
    assert locate(text, ["a", 1, "d"]) == (3, 2)
    assert locate(text, ["nowhere"]) == (1, 1)
