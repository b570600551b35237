"""This package's rows of the catalog. The artifact of an imported model is its file's own text."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from syntagma.core.algorithm import Algorithm, Dependencies, Params, Progress, Task, Trained
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.formats.files.yaml_files import parse_as, read_source
from syntagma.tasks.semantics.evaluation import ANSWER_EVALUATOR
from syntagma.tasks.semantics.grammar import SemanticGrammar
from syntagma.tasks.semantics.knowledge.definition import Chaining, Definition, located
from syntagma.tasks.semantics.learnt.algorithm import LEARNT_SEMANTICS


class ImportedSemantics(SemanticGrammar):
    def __init__(self, source: str) -> None:
        self._source = source
        definition = parse_as(Definition, source)
        with located("file"):
            if not any(
                (definition.grammar, definition.facts, definition.tables, definition.concepts)
            ):
                raise InvalidInputError("it needs a `grammar`, `facts`, `tables` or `concepts`.")
            super().__init__(definition)

    def derive_facts(self) -> int:
        """Runs forward chaining now, if the model uses it, so that no request waits for it."""
        if self.knowledge.chaining is Chaining.BACKWARD:
            return 0
        with located("file: rules"):
            return len(self.knowledge.closure.reasons)

    def export(self) -> Iterator[bytes]:
        yield self._source.encode()


def _import(path: Path, progress: Progress) -> Trained:
    source, warnings = read_source(path)
    model = ImportedSemantics(source)
    metrics = {
        "facts": sum(map(len, model.knowledge.facts.rows.values())),
        "derived_facts": model.derive_facts(),
        "individuals": len(model.knowledge.world.individuals),
    }
    artifact = Artifact({}, {"source": pack_strings([source])})
    return Trained(artifact, metrics, (*warnings, *model.warnings))


def _load(artifact: Artifact, dependencies: Dependencies) -> ImportedSemantics:
    try:
        model = ImportedSemantics("".join(artifact.strings("source")))
        model.derive_facts()
    except InvalidInputError as error:
        raise InvalidArtifactError(error.detail) from None
    return model


SEMANTIC_GRAMMAR = Algorithm[Params, Any](
    task=Task.SEMANTIC_PARSER,
    name="semantic_grammar",
    summary="Your own grammar with lambda-calculus meanings, and facts, rules and concepts.",
    params=Params,
    load=_load,
    evaluator=ANSWER_EVALUATOR,
    importers={"semantics": _import},
    check_import=lambda path: ImportedSemantics(read_source(path)[0]),
    exporters={"semantics": ImportedSemantics.export},
)

ALGORITHMS = (SEMANTIC_GRAMMAR, LEARNT_SEMANTICS)
