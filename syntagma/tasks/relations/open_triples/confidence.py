"""What a triple's confidence is computed from, and whether a dependency tree bears it out."""

from collections.abc import Sequence

from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.relations.anaphors import RELATIVES
from syntagma.tasks.relations.extractor import Mention
from syntagma.tasks.relations.open_triples.phrases import Triple

FEATURES = 15

_OBJECTS = frozenset({"obj", "iobj", "obl", "nmod", "xcomp"})
_LONG_SENTENCE, _LONG_PHRASE = 25, 5


def attachments(
    triple: Triple, heads: Sequence[int], relations: Sequence[str]
) -> tuple[bool, bool]:
    """Whether the tree has the subject, and the object, as such. Heads count from 1."""

    def relation(word: int) -> str:
        return relations[word].partition(":")[0]

    def words_of(span: Mention) -> range:
        return range(span.first, span.end)

    predicate = set(words_of(triple.phrase))
    predicate |= {heads[word] - 1 for word in predicate if relation(word) == "cop"}
    clause = predicate | {heads[word] - 1 for word in predicate if relation(word) == "conj"}
    subject = words_of(triple.subject)
    is_subject = any(relation(word) == "nsubj" and heads[word] - 1 in clause for word in subject)
    has_own_subject = any(
        relation(word) == "nsubj" and head - 1 in predicate and word < triple.subject.first
        for word, head in enumerate(heads)
    )
    is_modified = any(relation(word) == "acl" and heads[word] - 1 in subject for word in clause)
    is_object = any(
        word in predicate or (relation(word) in _OBJECTS and heads[word] - 1 in predicate)
        for word in words_of(triple.object)
    )
    return is_subject or (is_modified and not has_own_subject), is_object


def features(triple: Triple, parse: Parse) -> list[float]:
    subject, phrase, object_ = triple
    has_subject, has_object = attachments(triple, parse.heads, parse.relations)
    # Parsers often hang a relative clause on the wrong noun, so the tree is not asked about one.
    between = [word for word in parse.words[subject.end : phrase.first] if word != ","]
    is_relative = len(between) == 1 and between[0].lower() in RELATIVES
    has_subject |= is_relative

    def upos(word: int) -> str:
        return parse.tags[word].upos if 0 <= word < len(parse.tags) else "PUNCT"

    tests = [
        has_subject,
        has_object,
        has_subject and has_object,
        is_relative,
        subject.end == phrase.first,
        phrase.end == object_.first,
        subject.first == 0,
        upos(subject.first - 1) == "ADP",
        upos(subject.end - 1) == "PRON",
        upos(subject.end - 1) == "PROPN",
        upos(phrase.end - 1) == "ADP",
        upos(object_.end) == "PUNCT",
        upos(object_.end) in ("VERB", "AUX"),
        phrase.end - phrase.first > _LONG_PHRASE,
        len(parse.words) > _LONG_SENTENCE,
    ]
    return list(map(float, tests))
