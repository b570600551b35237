"""The speed of /v1/entities, beside spaCy's entity recogniser in process."""

from benchmarks import harness
from benchmarks.entities import load_spacy
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tokenization.treebank_text import gold_segmentation, paragraphs


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    rows = read_corpus(data / "treebanks/en_ewt/test.conllu.gz", DatasetKind.TREEBANK).rows
    texts = [gold_segmentation(paragraph).text for paragraph in paragraphs(rows)]
    words = sum(len(row.words) for row in rows)
    peer = load_spacy()
    with harness.one_core(), harness.server() as server:
        seconds = harness.best_seconds(
            {
                "spaCy `en_core_web_sm`, NER only, in process": lambda: list(peer.pipe(texts)),
                "en-entities through HTTP": lambda: harness.call(server.client, "entities", texts),
            }
        )
    baseline = next(iter(seconds.values()))
    harness.record(
        "Entities: speed",
        "The raw paragraphs of EWT test on one core, tokenizing included; the best of three runs.",
        ["System", "Words a second", "Against spaCy"],
        [[name, f"{words / t:,.0f}", f"{baseline / t:.1f}×"] for name, t in seconds.items()],
    )


if __name__ == "__main__":
    main()
