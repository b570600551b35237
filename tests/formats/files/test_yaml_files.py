import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.yaml_files import parse_yaml


def test_only_what_is_plainly_a_number_or_a_constant_is_converted():
    source = "a: [no, on, 007, 1.10, 12:30, 2025-03-14, inf, 7, -1.5, true, ~, '7']\n404: x"
    texts = ["no", "on", "007", "1.10", "12:30", "2025-03-14", "inf"]
    assert parse_yaml(source) == {"a": [*texts, 7, -1.5, True, None, "7"], "404": "x"}


def test_anchors_merge_and_tags_do_nothing():
    source = "a: &own {b: 1}\nc: {<<: *own, d: 2}\ne: !!python/name:os.getcwd text"
    assert parse_yaml(source) == {"a": {"b": 1}, "c": {"b": 1, "d": 2}, "e": "text"}


def test_of_several_merged_mappings_the_first_wins():
    source = "a: &a {x: 1}\nb: &b {x: 2, y: 2, z: 2}\nc: {<<: [*a, *b], z: 3}"
    assert parse_yaml(source)["c"] == {"x": 1, "y": 2, "z": 3}


def test_json_may_have_tabs_and_escaped_emoji():
    assert parse_yaml('{\n\t"a": "\\ud83d\\ude42"\n}') == {"a": "🙂"}


REPEATING = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 30)
)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("a: 1\nb: 2\na: 3", "at line 3, the key 'a' is repeated"),
        ('{"a": 1,\n"a": 2}', "at line 2, the key 'a' is repeated"),
        ("a: [1, 2\nb: 3", "at line 2, it is not valid YAML"),
        ("a: *b", "names no anchor"),
        ("a: {{name}}", "a key must be text"),
        ("a: 1\n---\nb: 2", "several YAML documents"),
        ('a: "\\0"', "NUL"),
        pytest.param("a: " + "[" * 100, "nested more than 40", id="deep"),
        pytest.param(REPEATING, "its aliases repeat more than", id="repeating"),
    ],
)
def test_a_fault_is_named(source, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse_yaml(source)
