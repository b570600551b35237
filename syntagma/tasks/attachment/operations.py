"""Where a prepositional phrase attaches."""

from collections.abc import Sequence

from syntagma.core.algorithm import Task
from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Call, Operation, Options, Result
from syntagma.core.work import checked
from syntagma.tasks.attachment.cases import Attacher, Phrase, Site


class AttachmentResult(Result):
    """`basis` names the evidence that decided, such as `triples` or `preposition`."""

    attachment: Site
    noun_probability: float
    basis: str


def _attach(call: Call[Attacher, Options], texts: Sequence[str]) -> list[AttachmentResult]:
    results: list[AttachmentResult] = []
    for index, words in enumerate(map(str.split, checked(texts)), call.first):
        if len(words) != 4:
            raise InvalidInputError(
                f"texts[{index}]: it has {len(words)} words. Give four: the verb, its object, the "
                "preposition and that one's object, as in 'eat pizza with fork'."
            )
        site, probability, basis = call.model.decide(Phrase(*words))
        unseen = ["The preposition is not in the training data."] * (basis == "default")
        results.append(
            {
                "attachment": site,
                "noun_probability": probability,
                "basis": basis,
                "warnings": unseen,
            }
        )
    return results


ATTACHMENT = Operation(
    name="attachment",
    summary="Given verb, noun, preposition and object, say which of the first two is modified.",
    tasks=(Task.ATTACHMENT,),
    default_model=None,
    options=Options,
    result=AttachmentResult,
    example={"model": "attachments", "texts": ["eat pizza with fork"]},
    run=_attach,
)

OPERATIONS = (ATTACHMENT,)
