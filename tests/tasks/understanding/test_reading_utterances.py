import json
import random
import re
from pathlib import Path

import pytest

from syntagma.core.errors import InvalidInputError
from syntagma.formats.annotations.rasa import annotated_example
from syntagma.formats.reader import ReadOptions, open_dataset, read_corpus
from syntagma.tasks.understanding.utterances import UTTERANCES

NLU = Path(__file__).with_name("nlu.yml")


def read(tmp_path, content, name="data", **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_corpus(path, UTTERANCES, ReadOptions(**options)).rows


def rasa(example):
    return f"nlu:\n- intent: go\n  examples: |\n    - {example}\n"


@pytest.mark.parametrize(
    ("marked", "slots"),
    [
        ("[NYC](city)", [("city", None, None, None)]),
        ('[NYC]("city")', [("city", None, None, None)]),
        ("[NYC](city:New York)", [("city", "New York", None, None)]),
        ('[NYC]{"entity": "city", "value": 5}', [("city", "5", None, None)]),
        ('[NYC]{"entity":"city","role":"to","group":"1"}', [("city", None, "to", "1")]),
        (
            '[NYC][{"entity": "city"}, {"entity": "port", "role": "to"}]',
            [("city", None, None, None), ("port", None, "to", None)],
        ),
    ],
)
def test_each_notation_for_entities(tmp_path, marked, slots):
    (row,) = read(tmp_path, rasa(f"fly 🛫 to {marked} [soon] (really)"))
    assert row.text == "fly 🛫 to NYC [soon] (really)"
    assert [(own.slot, own.value, own.role, own.group) for own in row.slots] == slots
    assert {row.text[own.start : own.end] for own in row.slots} == {"NYC"}


def test_marks_point_at_their_words_in_any_example():
    chance = random.Random(0)
    for _ in range(200):
        words = chance.choices(["a", "é", "b c", "😀", "(x)", "7:30"], k=chance.randint(1, 6))
        marked = [chance.random() < 0.5 for _ in words]
        written = " ".join(f"[{w}](s)" if m else w for w, m in zip(words, marked, strict=True))
        parsed = annotated_example(written)
        assert parsed["text"] == " ".join(words)
        found = [parsed["text"][own["start"] : own["end"]] for own in parsed["slots"]]
        assert found == [w for w, m in zip(words, marked, strict=True) if m]


def test_word_lists_become_rows():
    rows = read_corpus(NLU, UTTERANCES).rows
    assert [(row.text, row.synonym or row.lookup or row.regex) for row in rows[-4:]] == [
        ("rainy day fund", "savings"),
        ("pension", "account"),
        ("joint account", "account"),
        (r"TX\d{6}", "reference"),
    ]
    assert "my card was stolen" in [row.text for row in rows if row.intent == "lost_card"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_rasa_reads_the_same_however_it_was_saved(tmp_path, encoding):
    saved = NLU.read_text("utf-8").replace("\n", "\r\n").encode(encoding)
    assert read(tmp_path, saved) == read_corpus(NLU, UTTERANCES).rows


@pytest.mark.parametrize(
    "content",
    [
        "text,intent\nhello there,greet\nsee [you](x),no\nhi,Greet\n",
        "Category;Intent;Utterance\na;greet;hello there\nb;no;see [you](x)\na;greet;hi\n",
        '{"utterance": "hello there", "label": "greet"}\n'
        '{"text": "see [you](x)", "intent": "no", "entities": []}\n'
        '{"text": "hi", "intent": "GREET "}\n',
    ],
)
def test_tables_and_json_give_the_same_rows(tmp_path, content):
    rows = [(row.text, row.intent) for row in read(tmp_path, content)]
    assert rows == [("hello there", "greet"), ("see [you](x)", "no"), ("hi", "greet")]


def test_a_table_may_name_its_columns_and_hold_slots(tmp_path):
    slots = json.dumps([{"slot": "city", "start": 3, "end": 7}]).replace('"', '""')
    content = f'said,meant,slots\nto Oslo,go,"{slots}"\nstop,halt,\n'
    first, second = read(tmp_path, content, text_column="said", label_column="meant")
    assert (first.intent, first.slots[0].slot, second.slots) == ("go", "city", ())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (rasa("to [Oslo]{entity: city}"), "intent 'go', example 1: '{entity: city}' is not JSON"),
        (rasa('to [Oslo]{"role": "to"}'), 'has no "entity"'),
        ("nlu:\n- intent: go\n  examples: |\n    leave\n", "does not start with a dash"),
        ("nlu:\n- story: go\n", "item 1 of `nlu`"),
        ('version: "3.1"\nintents: [go]\n', "no list under the key `nlu`"),
        ("nlu:\n- regex: id\n  examples: |\n    - (?<=a)b\n", "look-around"),
        ('{"text": "go"}\n{"text": "stop"}\n', "has no `intent`"),
        (
            '{"text": "go", "intent": "a", "slots": [{"slot": "b", "start": 1, "end": 9}]}\n' * 2,
            "not within the text",
        ),
    ],
)
def test_a_fault_is_named(tmp_path, content, cause):
    with pytest.raises(InvalidInputError, match=re.escape(cause)):
        read(tmp_path, content)


def test_other_sections_are_reported(tmp_path):
    path = tmp_path / "all.yml"
    path.write_text(rasa("leave") + "rules: []\n")
    with open_dataset(path, UTTERANCES) as dataset:
        assert len(list(dataset.rows)) == 1
        assert dataset.warnings == ["Only `nlu` was read, and not 'rules'."]
