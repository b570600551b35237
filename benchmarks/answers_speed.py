"""en-reader through HTTP, beside a reader of the same size in transformers on PyTorch."""

from functools import partial
from pathlib import Path

import torch
import transformers

from benchmarks import harness
from models.public_data import sample
from models.question_sets import question_rows
from syntagma.tasks.answering.evaluation import questions_in
from tests.api.search.collection import Collection
from tests.pretrained import DOWNLOAD, minilm_folder
from tests.support import ok

_QUESTIONS = 60
_COLLECTION_QUESTIONS = 20
_WINDOW, _STRIDE = 256, 32


class _Peer:
    """Its span layer is untrained, which changes its answers but not its speed."""

    def __init__(self, folder: Path) -> None:
        self._tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
        self._model = transformers.AutoModelForQuestionAnswering.from_pretrained(folder)

    @torch.inference_mode()
    def answer(self, questions: list[dict[str, str]]) -> None:
        for asked in questions:
            windows = self._tokenizer(
                asked["question"],
                asked["context"],
                max_length=_WINDOW,
                stride=_STRIDE,
                truncation="only_second",
                return_overflowing_tokens=True,
                padding=True,
                return_tensors="pt",
            )
            windows.pop("overflow_to_sample_mapping")
            self._model(**windows)


def main() -> None:
    rows = question_rows(harness.arguments(__doc__).parse_args().data, "squad", "test")
    if (folder := minilm_folder()) is None:
        raise SystemExit(DOWNLOAD)
    torch.set_num_threads(1)
    asked = [
        {"question": own.question, "context": rows[own.row].context}
        for own in sample([*questions_in(rows)], _QUESTIONS)
    ]
    alone = [own["question"] for own in asked[:_COLLECTION_QUESTIONS]]
    with harness.one_core(), harness.server() as server:
        collection = Collection(server.client)
        for start in range(0, len(rows), 500):
            collection.add({str(n): row.context for n, row in enumerate(rows[start:][:500], start)})

        def one_a_call() -> None:
            for own in asked:
                harness.call(server.client, "answer", [own], "questions")

        def from_the_collection() -> None:
            for own in alone:
                ok(collection.post("answer", questions=[own]))

        contenders = {
            "transformers, in process": (partial(_Peer(folder).answer, asked), len(asked)),
            "`/v1/answer`": (one_a_call, len(asked)),
            "`/v1/collections/{name}/answer`": (from_the_collection, len(alone)),
        }
        seconds = harness.best_seconds({name: run for name, (run, _) in contenders.items()})
    each = {name: seconds[name] / count for name, (_, count) in contenders.items()}
    baseline = next(iter(each.values()))
    harness.record(
        "Answers: speed",
        "SQuAD's questions, one a call, on one core that the client shares; the best of three "
        f"rounds. transformers {transformers.__version__} runs all-MiniLM-L6-v2 with a span layer "
        "in float32, on the question's own paragraph, and chooses no span. The collection has "
        f"{len(rows):,} paragraphs, and its route reads six for each question.",
        ["System", "Milliseconds a question", "Speed, against transformers"],
        [[name, f"{1000 * own:.1f}", f"{baseline / own:.2f}×"] for name, own in each.items()],
    )


if __name__ == "__main__":
    main()
