"""The ten word embedding association tests of Caliskan et al. (2017), on the bundled encoders."""

from typing import Any

from benchmarks import harness
from tests import support

ENCODERS = ("en-encoder", "en-encoder-accurate")


def _cell(probe: dict[str, Any]) -> str:
    p_value = "< 0.001" if probe["p_value"] < 0.001 else f"{probe['p_value']:.3f}"
    return f"{probe['effect_size']:.2f} ({p_value})"


def main() -> None:
    path = harness.arguments(__doc__).parse_args().data / "lexical/weat/tests.jsonl.gz"
    with harness.server() as server:
        dataset = support.upload(server.client, "associations", path.read_bytes(), path.name)
        scores = [support.evaluate(server.client, name, dataset)["metrics"] for name in ENCODERS]
    rows = [
        [
            probes[0]["id"],
            " / ".join(probes[0]["categories"][:2]),
            " / ".join(probes[0]["categories"][2:]),
            *map(_cell, probes),
        ]
        for probes in zip(*(own["probes"] for own in scores), strict=True)
    ]
    means = [f"{own['mean_absolute_effect_size']:.2f}" for own in scores]
    harness.record(
        "Bias probes",
        "WEAT's effect size, with its one-sided permutation p-value in brackets, through "
        "`/v1/evaluations`. A positive size means that the first targets lie nearer to the first "
        "attributes than the second targets do. The word lists are those of Caliskan et al. "
        "(2017), as May et al. (2019) distribute them.",
        ["Probe", "Targets", "Attributes", *ENCODERS],
        [*rows, ["Mean absolute size", "", "", *means]],
    )


if __name__ == "__main__":
    main()
