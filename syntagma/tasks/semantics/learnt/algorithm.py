"""The `learnt_semantics` row of the catalog."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, model_validator

from syntagma.core.algorithm import (
    Algorithm,
    DatasetRef,
    Dependencies,
    ModelRef,
    Params,
    Task,
    Trained,
    Training,
)
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, Document
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.core.work import checked
from syntagma.tasks.semantics.evaluation import ANSWER_EVALUATOR
from syntagma.tasks.semantics.knowledge.answers import Inquiry
from syntagma.tasks.semantics.knowledge.base import KnowledgeBase
from syntagma.tasks.semantics.knowledge.definition import Definition, Table, located
from syntagma.tasks.semantics.learnt.anchors import Anchors, Names
from syntagma.tasks.semantics.learnt.model import LearntConfig, LearntParser
from syntagma.tasks.semantics.learnt.pieces import cut
from syntagma.tasks.semantics.learnt.scoring import MAX_HOLES
from syntagma.tasks.semantics.learnt.search import MAX_DERIVATION
from syntagma.tasks.semantics.learnt.training import Example, learn
from syntagma.tasks.semantics.parser import MAX_WORDS, SemanticParser, meanings_of_formula
from syntagma.tasks.semantics.questions import FORMULA_QUESTIONS, FormulaQuestion
from syntagma.tasks.semantics.words import split_words

MAX_QUESTIONS = 20_000
_MAX_WARNINGS = 20


class LearntSemanticsParams(Params):
    facts: Annotated[str | None, ModelRef(Task.SEMANTIC_PARSER)] = Field(
        None, description="An imported model, whose facts, tables and rules answer the questions."
    )
    tables: Annotated[dict[str, str], DatasetRef((DatasetKind.DOCUMENTS,))] = Field(
        {},
        description="Instead of `facts`: for each table's name, a `documents` dataset. Its text "
        "column names the rows, and its other columns become predicates.",
    )
    epochs: int = Field(6, ge=1, le=100, description="Passes over the questions.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.facts is None) == (not self.tables):
            raise ValueError("give either `facts` or `tables`, to say where the facts come from")
        return self


def _table(documents: Corpus[Document]) -> Table:
    """The texts become the column `name`, or `name_` if another column has that heading."""
    key = "name"
    while any(key in row.metadata for row in documents.rows):
        key += "_"
    return Table(rows=[{**row.metadata, key: row.text} for row in documents.rows], key=[key])


def _examples(
    rows: Mapping[int, FormulaQuestion], knowledge: KnowledgeBase, warnings: dict[str, str]
) -> Iterator[Example]:
    names, inquiry = Names(knowledge), Inquiry(knowledge)
    for number, row in checked(rows.items()):
        place = f"dataset: row {number + 1}"
        with located(place):
            forms = tuple(word.form for word in split_words(row.question, MAX_WORDS + 1))
            if not 0 < len(forms) <= MAX_WORDS:
                raise InvalidInputError(f"A question needs from 1 to {MAX_WORDS} words.")
            formula = meanings_of_formula(row.formula or "").formulas[0]
            anchors = Anchors(forms, names)
            cuts = list(cut(formula, {mention.value for mention in anchors.mentions}))
            if len(cuts) > MAX_DERIVATION or any(len(each.holes) > MAX_HOLES for each in cuts):
                raise InvalidInputError(
                    f"The formula is past the limit of {MAX_DERIVATION} pieces, or of "
                    f"{MAX_HOLES} arguments in one piece."
                )
        for warning in inquiry.unknown_names(formula) if len(warnings) < _MAX_WARNINGS else ():
            warnings.setdefault(warning, f"{place}: {warning}")
        yield Example(anchors, cuts)


def _train(training: Training, params: LearntSemanticsParams) -> Trained:
    rows = {number: row for number, row in enumerate(training.train.rows) if row.formula}
    if not 0 < len(rows) <= MAX_QUESTIONS:
        raise InvalidInputError(
            f"dataset: {len(rows):,} rows have a `formula`, and from 1 to {MAX_QUESTIONS:,} must."
        )
    tables = {name: _table(training.datasets[f"tables.{name}"]) for name in params.tables}
    definition = Definition(tables=tables)
    knowledge = (
        training.dependencies["facts"].knowledge if params.facts else KnowledgeBase(definition)
    )
    unknown: dict[str, str] = {}
    examples = list(_examples(rows, knowledge, unknown))
    learnt = learn(examples, params.epochs, params.seed, training.progress)

    warnings = list(unknown.values())
    for name, table in tables.items():
        if len({row[table.key[0]] for row in table.rows}) < len(table.rows):
            warnings.append(f"tables.{name}: rows with the same text describe one individual.")
    if left_out := len(training.train.rows) - len(rows):
        warnings.append(f"Rows without a `formula` were left out: {left_out:,}.")
    if learnt.unreachable:
        warnings.append(
            "Rows whose formula has a name more often than their question were left out: "
            f"{learnt.unreachable:,}."
        )
    arrays = {**learnt.weights._asdict(), "features": pack_strings(learnt.features)}
    if tables:
        arrays["tables"] = pack_strings([definition.model_dump_json(exclude_defaults=True)])
    metrics: dict[str, Any] = {"questions": len(examples), "pieces": len(learnt.pieces)}
    return Trained(Artifact(LearntConfig(pieces=learnt.pieces), arrays), metrics, tuple(warnings))


def _load(artifact: Artifact, dependencies: Dependencies) -> SemanticParser:
    try:
        if facts := dependencies.get("facts"):
            return LearntParser(artifact, facts.knowledge)
        definition = Definition.model_validate_json("".join(artifact.strings("tables")))
        return LearntParser(artifact, KnowledgeBase(definition))
    except ValidationError:
        raise InvalidArtifactError("The model's tables are damaged.") from None
    except InvalidInputError as error:
        raise InvalidArtifactError(error.detail) from None


LEARNT_SEMANTICS = Algorithm(
    task=Task.SEMANTIC_PARSER,
    name="learnt_semantics",
    summary="Learns to turn questions about your tables into formulas, from examples of both.",
    params=LearntSemanticsParams,
    train=_train,
    trains_on=(FORMULA_QUESTIONS,),
    load=_load,
    evaluator=ANSWER_EVALUATOR,
)
