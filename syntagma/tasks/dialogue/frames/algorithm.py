"""The `frames` row of the catalog, and the importing of its two formats."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from syntagma.core.algorithm import (
    Algorithm,
    Dependencies,
    ModelRef,
    Params,
    Progress,
    Task,
    Trained,
    Training,
    ignore_progress,
)
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.yaml_files import parse_as, read_source
from syntagma.tasks.dialogue.evaluation import DIALOGUE_EVALUATOR
from syntagma.tasks.dialogue.frames.definition import Definition
from syntagma.tasks.dialogue.frames.frame import Frame
from syntagma.tasks.dialogue.frames.model import LEARNT, MAX_FILE_BYTES, FrameAgent, FramesSource
from syntagma.tasks.dialogue.frames.topics import own_utterances
from syntagma.tasks.dialogue.frames.voicexml import is_xml, voicexml_as_yaml
from syntagma.tasks.understanding.training import UnderstandingParams, train_understanding
from syntagma.tasks.understanding.utterances import OUT_OF_SCOPE, UTTERANCES
from syntagma.text.labels import quote_some

# Within a frame most turns are answers, which belong to no topic.
_SHARE_WITHOUT_TOPIC = 0.3
_FEW_EXAMPLES = 5


class FramesParams(Params):
    """The file sets these, and the registry pins them."""

    understanding: Annotated[str | None, ModelRef(Task.UNDERSTANDING)] = Field(
        None, description="The model that finds intents and slots, if the file names one."
    )
    encoder: Annotated[str | None, ModelRef(Task.ENCODER)] = Field(
        None, description="The encoder that reads the file's own examples, if it has any."
    )
    values: Annotated[str | None, ModelRef(Task.VALUE_EXTRACTOR)] = Field(
        None, description="The model that resolves dates and amounts."
    )


def _import_yaml(path: Path, progress: Progress = ignore_progress) -> Trained:
    source, warnings = read_source(path, MAX_FILE_BYTES)
    if is_xml(source):
        raise InvalidInputError("format: the file is XML. For VoiceXML, set this to voicexml.")
    return _prepare(source, warnings)


def _import_voicexml(path: Path, progress: Progress = ignore_progress) -> Trained:
    source, warnings = read_source(path, MAX_FILE_BYTES)
    converted, left_out = voicexml_as_yaml(source)
    return _prepare(converted, (*warnings, *left_out))


def _check(path: Path) -> Trained:
    source, _ = read_source(path, MAX_FILE_BYTES)
    return _prepare(voicexml_as_yaml(source)[0] if is_xml(source) else source, ())


def _prepare(source: str, warnings: Sequence[str]) -> Trained:
    """Check the file. Learning from its examples waits until the encoder has been loaded."""
    definition = parse_as(Definition, source)
    frames = [Frame(name, own) for name, own in definition.frames.items()]
    rows = list(own_utterances(definition))
    learns = any(row.intent not in (None, OUT_OF_SCOPE) for row in rows)
    needs = {
        "understanding": definition.understanding,
        "encoder": definition.encoder if learns else None,
        "values": definition.values,
    }
    if few := [own.name for own in frames if 0 < len(own.definition.examples) < _FEW_EXAMPLES]:
        advice = (
            f"These frames have under {_FEW_EXAMPLES} examples: {quote_some(few)}. Aim for ten."
        )
        warnings = [*warnings, advice]
    checked = Trained(
        Artifact(FramesSource(text=source), {}),
        {
            "frames": {frame.name: list(frame.slots) for frame in frames},
            "faq_entries": len(definition.faq),
            "examples": sum(row.intent not in (None, OUT_OF_SCOPE) for row in rows),
        },
        tuple(warnings),
        {role: name for role, name in needs.items() if name},
    )

    def learn(dependencies: Dependencies, progress: Progress) -> Trained:
        training = Training(Corpus(UTTERANCES, rows), None, dependencies, progress=progress)
        params = UnderstandingParams.model_validate({"out_of_scope_share": _SHARE_WITHOUT_TOPIC})
        learnt = train_understanding(training, params, reads_names=False)
        return replace(checked, artifact=checked.artifact.with_part(LEARNT, learnt.artifact))

    return replace(checked, finish=learn) if learns else checked


FRAMES = Algorithm[FramesParams, Any](
    task=Task.DIALOGUE,
    name="frames",
    summary="A dialogue that fills forms and answers an FAQ, from one YAML or VoiceXML file.",
    params=FramesParams,
    load=FrameAgent,
    evaluator=DIALOGUE_EVALUATOR,
    importers={"frames": _import_yaml, "voicexml": _import_voicexml},
    check_import=_check,
    exporters={"frames": FrameAgent.export},
)
