"""What a new kind of text gets: en-sentiment's recipe, tested on a corpus left out."""

import runpy

from benchmarks import harness
from benchmarks.sentiment import TEST_SETS, read_split, score, vader
from benchmarks.sentiment_templates import Results
from syntagma.bundled import load_bundled, model_folder
from syntagma.core.algorithm import Training
from syntagma.core.operation import Call
from syntagma.tasks.sentiment.operations import SENTIMENT, SentimentOptions


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--without", choices=["amazon", "imdb"], default="amazon")
    parser.add_argument("--epochs", type=int, default=1)
    arguments = parser.parse_args()
    make_recipe = runpy.run_path(str(model_folder("en-sentiment") / "recipe.py"))["recipe"]
    recipe = make_recipe(arguments.data, without=arguments.without)
    dependencies = {"encoder": load_bundled(recipe.params.encoder)}
    trained = recipe.algorithm.train(
        Training(recipe.train, recipe.dev, dependencies, recipe.datasets),
        recipe.params.model_copy(update={"epochs": arguments.epochs}),
    )
    model = recipe.algorithm.load(trained.artifact, dependencies)

    def analyze(texts: list[str]) -> Results:
        return SENTIMENT.run(
            Call(model, SentimentOptions(), lambda name, _: load_bundled(name)), texts
        )

    rows = read_split(arguments.data, arguments.without)
    harness.record(
        "Sentiment: a corpus left out",
        f"en-sentiment's recipe with `{arguments.without}` left out of training and calibration, "
        f"scored in process on its test set. The network's schedule is cut from "
        f"{recipe.params.epochs} epochs to {arguments.epochs}. The other corpora stay, among them "
        "film reviews and short pros and cons of electronics.",
        ["Measure", "Texts", "Never trained on it", "VADER"],
        [
            [
                TEST_SETS[arguments.without],
                f"{len(rows):,}",
                score(rows, analyze),
                score(rows, vader),
            ]
        ],
    )


if __name__ == "__main__":
    main()
