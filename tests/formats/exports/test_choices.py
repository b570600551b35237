import csv
import io
import json

import pytest


def labels(dataset):
    return [(row.text, *row.labels) for row in dataset.rows]


def table(*rows):
    csv.writer(file := io.StringIO()).writerows(rows)
    return file.getvalue()


def annotation(*choices, control="topic", **fields):
    return {"result": [{"from_name": control, "value": {"choices": list(choices)}}], **fields}


def tasks(*annotations):
    return json.dumps(
        [
            {"id": number, "annotations": own, "data": {"ticket": f"t{number}"}}
            for number, own in enumerate(annotations)
        ]
    )


ANSWERS = [
    {"text": "Charged twice", "label": "BILLING", "answer": "accept"},
    {"text": "The app crashes", "label": "BILLING", "answer": "reject"},
    {"text": "Hm", "label": "BILLING", "answer": "ignore"},
]


@pytest.mark.parametrize(
    "content", [json.dumps(ANSWERS), table(ANSWERS[0], *(row.values() for row in ANSWERS))]
)
def test_rejected_and_ignored_labels_are_not_stored(read, content):
    dataset = read(content)
    assert labels(dataset) == [("Charged twice", "BILLING")]
    assert ["rejected" in dataset.warnings[0], "ignored" in dataset.warnings[1]] == [True, True]
    assert labels(read(content, rejected_label="OTHER"))[1] == ("The app crashes", "OTHER")
    assert len(read(content, "text").rows) == 3
    assert labels(read(content, label_column="answer"))[1] == ("The app crashes", "reject")


def test_a_file_of_rejections_says_why_it_is_empty(refusal):
    assert "rejected" in refusal(json.dumps(ANSWERS[1]))


def test_an_answer_of_another_sort_is_left_alone(read):
    rows = [{"text": own, "label": "x", "answer": own} for own in ("Paris", "Rome", "reject")]
    assert len(read(json.dumps(rows)).rows) == 3


def test_prodigy_choices(read):
    def task(text, *accept):
        options = [{"id": "bug", "text": "Bug"}]
        return {"text": text, "options": options, "accept": accept, "answer": "accept"}

    assert labels(read(json.dumps(task("a", "bug", "billing")))) == [("a", "bug", "billing")]
    assert labels(read(json.dumps([task("a", "bug", "ui"), task("b")])))[1] == ("b",)
    single = read(json.dumps([task("a", "bug"), task("b")]))
    assert (labels(single), "no label" in single.warnings[0]) == ([("a", "bug")], True)


@pytest.mark.parametrize(
    "cell",
    [
        '{"choices": ["bug", "café"]}',
        '{"choices":\xa0["bug", "café"]}',
        "{'choices': ['bug', 'café']}",
        '["bug", "caf\\u00e9"]',
        '[{"taxonomy": [["bug"], ["café"]]}]',
        '{"bug": 1.0, "ui": 0.0, "café": true}',
    ],
)
def test_a_cell_with_several_choices(read, cell):
    content = table(["text", "label"], ["a", cell], ["b", "ui"])
    assert labels(read(content)) == [("a", "bug", "café"), ("b", "ui")]


def test_cats_are_labels(read):
    assert labels(read(json.dumps([["a", {"cats": {"POS": 1, "NEG": 0}}]]))) == [("a", "POS")]
    row = {"id": 1, "text": "a", "entities": [[0, 1, "X"]], "cats": ["greet"], "Comments": []}
    assert labels(read(json.dumps([row]))) == [("a", "greet")]


def test_doccano_joins_labels_with_a_hash(read):
    header = ["id", "text", "label", "Comments"]
    assert labels(read(table(header, [1, "a", "bug#ui", ""]))) == [("a", "bug", "ui")]
    assert labels(read(table(header, [1, "a", "C#", ""]))) == [("a", "C#")]


def test_label_studio_gives_one_annotation_for_each_task(read):
    dataset = read(
        tasks(
            [annotation("bug", "ui"), annotation("ui", "bug"), annotation("other")],
            [annotation("bug", ground_truth=True), annotation("ui"), annotation("ui")],
            [annotation("new", updated_at="2024-02"), annotation("old", updated_at="2024-01")],
            [annotation("bug"), annotation("ui", was_cancelled=True)],
            [annotation("ui", was_cancelled=True)],
            [],
        )
    )
    assert labels(dataset) == [("t0", "ui", "bug"), ("t1", "bug"), ("t2", "new"), ("t3", "bug")]
    assert any("differ" in own and ": 3." in own for own in dataset.warnings)
    assert any("skipped" in own and ": 2." in own for own in dataset.warnings)


def test_an_annotation_outranks_the_data_and_predictions(read):
    task = {"data": {"text": "a", "label": "old"}, "predictions": [annotation("guess")]}
    content = json.dumps([task | {"annotations": [annotation("new")]}, task])
    assert labels(read(content)) == [("a", "new")]
    assert labels(read(content, label_column="data.label")) == [("a", "old")] * 2
    assert read(content, "text").rows == ["a", "a"]
    path = "predictions.0.result.0.value.choices"
    assert labels(read(content, text_column="data.text", label_column=path))[1] == ("a", "guess")


def test_two_questions_need_a_choice(read, refusal):
    both = annotation("bug")["result"] + annotation("high", control="urgency")["result"]
    content = tasks([{"result": both}])
    assert "'topic', 'urgency'" in refusal(content)
    assert labels(read(content, label_column="urgency")) == [("t0", "high")]


def test_label_studio_as_a_table(read):
    content = table(
        ["annotation_id", "annotator", "created_at", "id", "lead_time", "queue", "text"],
        [1, 1, "2024", 1, 2.5, "bug", "a"],
        [2, 2, "2024", 1, 3.5, "bug", "a"],
        ["", "", "", 2, "", "", "b"],
        [3, 1, "2024", 3, 1.5, "ui", "c"],
    )
    assert labels(read(content)) == [("a", "bug"), ("c", "ui")]
