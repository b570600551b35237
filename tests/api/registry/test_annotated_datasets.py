from tests.support import ok, problem, results, train, upload


def preview(client, rows, **options):
    return ok(client.get(f"/v1/datasets/{upload(client, 'tagged', rows, **options)}"))["preview"]


def test_spans_become_a_tagged_dataset(database_client):
    rows = [{"text": "Nora moved to Oslo.", "label": [[0, 4, "PER"]]}]
    assert preview(database_client, rows) == [
        {"words": ["Nora", "moved", "to", "Oslo", "."], "tags": ["B-PER", "O", "O", "O", "O"]}
    ]


def test_texts_are_split_as_a_tagger_will_see_them_but_never_inside_a_span(client):
    text = "Nora's here. We saw Stop! Look Ahead today."
    first, second = preview(client, [{"text": text, "label": [[0, 4, "PER"], [20, 36, "FILM"]]}])
    assert first["words"] == ["Nora", "'s", "here", "."]
    assert second["tags"][2:6] == ["B-FILM", "I-FILM", "I-FILM", "I-FILM"]


def test_a_tagger_learns_from_spans(client):
    rows = [
        {"text": f"Take {drug} daily.", "spans": [{"start": 5, "end": 12, "label": "DRUG"}]}
        for drug in ("aspirin", "codeine", "insulin")
    ]
    model = train(client, "span-drugs", "tagger", "hmm", upload(client, "tagged", rows))
    (result,) = results(client, "entities", model=model, texts=["Take codeine daily."])
    assert [(own["text"], own["label"]) for own in result["entities"]] == [("codeine", "DRUG")]


def test_the_tokenizer_must_exist(client):
    content = '{"text": "Nora", "label": [[0, 4, "PER"]]}'
    form = {"kind": "tagged", "tokenizer": "missing"}
    response = client.post("/v1/datasets", files={"file": ("a", content)}, data=form)
    assert "missing" in problem(response, 404)["detail"]
