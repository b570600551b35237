"""An imported all-MiniLM-L6-v2 on STS-B and Cranfield, beside the tfidf and lsa encoders."""

from benchmarks import harness
from benchmarks.search_quality import read_cranfield
from benchmarks.similarity import sts_spearman
from tests.neural.imported import minilm
from tests.pretrained import DOWNLOAD, minilm_folder
from tests.support import import_model, succeeded, train, upload

PUBLISHED_STS = 82.0


def main() -> None:
    data = harness.arguments(__doc__).parse_args().data
    if minilm_folder() is None:
        raise SystemExit(DOWNLOAD)
    cranfield = read_cranfield(data)
    with harness.server(request_max_seconds=3600) as server:
        client = server.client
        succeeded(client, import_model(client, "minilm", minilm.minilm_export(), "onnx"))
        sts = sts_spearman(client, data, "test", "minilm")
        harness.record(
            "Imported encoder: similarity",
            "Spearman correlation × 100 on the STS benchmark's test set, through `/v1/similarity`.",
            ["Model", "Imported as ONNX", "Published"],
            [["all-MiniLM-L6-v2", f"{sts:.1f}", PUBLISHED_STS]],
        )
        abstracts = upload(client, "text", [{"text": text} for text in cranfield.texts.values()])
        for algorithm in ("tfidf", "lsa"):
            train(client, algorithm, "encoder", algorithm, abstracts)
        rows = [
            row
            for model in ("tfidf", "lsa", "minilm")
            for row in cranfield.service_rows(client, model)
            if "keyword" not in row[0]
        ]
    harness.record(
        "Search quality with other encoders",
        "As under Search quality. `minilm` is an imported all-MiniLM-L6-v2. `tfidf` and `lsa` "
        "are trained on the abstracts, with their default parameters.",
        ["System", "nDCG@10", "MAP@10", "MRR@10", "Recall@10"],
        rows,
    )


if __name__ == "__main__":
    main()
