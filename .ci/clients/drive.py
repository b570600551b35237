"""Drives every group of operations, and a typed error, through the generated Python client."""

import io
import sys
import time

from syntagma_client import Client, models
from syntagma_client.api.aliases import set_alias
from syntagma_client.api.bulk import download_bulk_output, start_bulk_job
from syntagma_client.api.collections import create_collection, search_collection, upsert_documents
from syntagma_client.api.datasets import create_dataset
from syntagma_client.api.health import check_readiness
from syntagma_client.api.jobs import get_job
from syntagma_client.api.labelling import ask_questions, create_labelling_project
from syntagma_client.api.models import get_model
from syntagma_client.api.operations import analyze, classify, parse, sentiment
from syntagma_client.api.training import train_model
from syntagma_client.types import File

client = Client(sys.argv[1], raise_on_unexpected_status=True)


def finish(job: models.Job) -> models.Job:
    while job.status in (models.JobStatus.QUEUED, models.JobStatus.RUNNING):
        time.sleep(0.1)
        job = get_job.sync(job.id, client=client)
    assert job.status == models.JobStatus.SUCCEEDED, job
    return job


assert check_readiness.sync(client=client).status == "ok"

parsed = parse.sync(client=client, body=models.ParseRequest(texts=["Dogs were barking."]))
assert parsed.results[0].sentences[0].tokens[0].lemma == "dog"
felt = sentiment.sync(client=client, body=models.SentimentRequest(texts=["I love it."]))
assert felt.results[0].scores.positive > 0.5
steps = models.AnalyzeOperations(tokenize=models.TokenizeStep(), lm_score=models.ScoreStep())
both = models.AnalyzeRequest(steps, ["🍵 helps"], offset_unit=models.OffsetUnit.UTF16)
(analysed,) = analyze.sync(client=client, body=both).results
assert (analysed.tokenize.sentences[0].end, analysed.lm_score.token_count) == (8, 3)

file = File(io.BytesIO(b"text,label\nlovely,good\nawful,bad\n"), "reviews.csv", "text/csv")
upload = models.DatasetUpload(file=file, kind=models.DatasetKind.LABELLED)
dataset = create_dataset.sync(client=client, body=upload)
training = models.TrainRequest(models.Task.CLASSIFIER, "naive_bayes", dataset=dataset.id)
assert finish(train_model.sync("python", client=client, body=training)).result.model == "python@1"
set_alias.sync("python", "live", client=client, body=models.AliasRequest(version=1))
assert get_model.sync("python", client=client).aliases["live"] == 1
request = models.ClassifyRequest(model="python@live", texts=["awful"])
assert classify.sync(client=client, body=request).results[0].label == "bad"

bulk = finish(start_bulk_job.sync(client=client, body=models.BulkJobRequest("embed", dataset.id)))
assert len(download_bulk_output.sync(bulk.id, client=client).payload.readlines()) == 2

opening = models.ProjectRequest(dataset.id, labels=["good", "bad"])
project = create_labelling_project.sync(client=client, body=opening)
assert ask_questions.sync(project.id, client=client, body=models.QuestionsRequest()).documents

create_collection.sync("python", client=client, body=models.CollectionRequest())
documents = models.UpsertRequest([models.NewDocument("a", "red kite")])
upsert_documents.sync("python", client=client, body=documents)
found = search_collection.sync("python", client=client, body=models.SearchRequest(queries=["kite"]))
assert found.results[0].hits[0].id == "a"

missing = get_model.sync("missing", client=client)
assert isinstance(missing, models.Problem)
assert missing.code == "model_not_found"
