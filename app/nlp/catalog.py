"""The one table of algorithms. Routes, jobs and storage know algorithms only through it."""

from app.errors import InvalidInputError
from app.nlp.algorithm import AnyAlgorithm
from app.nlp.attachment import algorithms as attachment
from app.nlp.classify import algorithms as classify
from app.nlp.constituency import algorithms as constituency
from app.nlp.lm import algorithms as lm
from app.nlp.parsing import algorithms as parsing
from app.nlp.sentiment import algorithms as sentiment
from app.nlp.similarity.static_encoder import STATIC
from app.nlp.similarity.term_encoders import LSA, TFIDF
from app.nlp.spelling import algorithms as spelling
from app.nlp.tagging import algorithms as tagging
from app.nlp.text import algorithms as text
from app.nlp.transformer import algorithms as transformer
from app.nlp.words import algorithms as words

ALGORITHMS: tuple[AnyAlgorithm, ...] = (
    *text.ALGORITHMS,
    *classify.ALGORITHMS,
    *sentiment.ALGORITHMS,
    *lm.ALGORITHMS,
    *spelling.ALGORITHMS,
    STATIC,
    TFIDF,
    LSA,
    *transformer.ALGORITHMS,
    *words.ALGORITHMS,
    *tagging.ALGORITHMS,
    *parsing.ALGORITHMS,
    *constituency.ALGORITHMS,
    *attachment.ALGORITHMS,
)


def find_algorithm(task: str, name: str) -> AnyAlgorithm:
    of_task = {algorithm.name: algorithm for algorithm in ALGORITHMS if algorithm.task == task}
    if name not in of_task:
        raise InvalidInputError(
            f"algorithm: task {str(task)!r} has no algorithm {name!r}. "
            f"Choose from: {', '.join(of_task)}.",
            code="unknown_algorithm",
        )
    return of_task[name]
