"""The algorithms whose task is `understanding`."""

from syntagma.core.algorithm import Algorithm, Task
from syntagma.tasks.understanding.evaluation import UNDERSTANDING_EVALUATOR
from syntagma.tasks.understanding.model import IntentsAndSlots
from syntagma.tasks.understanding.training import UnderstandingParams, train_understanding
from syntagma.tasks.understanding.understander import Understander
from syntagma.tasks.understanding.utterances import UTTERANCES

INTENTS_AND_SLOTS = Algorithm[UnderstandingParams, Understander](
    task=Task.UNDERSTANDING,
    name="intents_and_slots",
    summary="Intents, out-of-scope detection and slots, from ten examples an intent or more.",
    params=UnderstandingParams,
    train=train_understanding,
    trains_on=(UTTERANCES,),
    load=IntentsAndSlots,
    evaluator=UNDERSTANDING_EVALUATOR,
)

ALGORITHMS = (INTENTS_AND_SLOTS,)
