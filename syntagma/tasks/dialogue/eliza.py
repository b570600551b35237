"""ELIZA (Weizenbaum 1966): ranked keywords, patterns, and a queue of memories."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, model_validator

from syntagma.core.algorithm import (
    Algorithm,
    Dependencies,
    Params,
    Progress,
    Task,
    Trained,
    ignore_progress,
)
from syntagma.core.artifact import Artifact
from syntagma.core.validation import Request
from syntagma.formats.files.yaml_files import parse_as, read_source
from syntagma.tasks.dialogue.agent import Agent, DialogueAct, Reply
from syntagma.tasks.dialogue.evaluation import DIALOGUE_EVALUATOR
from syntagma.tasks.dialogue.templates import (
    FilePart,
    Line,
    Lines,
    Phrase,
    Phrases,
    check_template,
    fill,
)
from syntagma.tasks.understanding.understander import Occasion
from syntagma.text.normalize import fold, normalize
from syntagma.text.splitting import JOINED_WORDS
from syntagma.text.typography import plain

_MAX_BYTES = 1_000_000
_MAX_ELEMENTS = 12  # of a pattern
_MAX_WORDS = 60  # of a clause
_MAX_MEMORIES = 5
_MAX_REPLY_CHARS = 2000
_RULES_REMEMBERED = 50
_CLAUSE_END = re.compile(r"[.,;:!?](?:\s|$)|\n|\bbut\b", re.IGNORECASE)

Element = int | frozenset[str]
"""Of a pattern: 0 for any words, n for exactly n words, or one word of a set."""


class _Rule(FilePart):
    pattern: Phrase = "0"
    replies: Annotated[Lines, Field(min_length=1)]

    @model_validator(mode="after")
    def _copies_what_exists(self) -> Self:
        if (size := len(self.pattern.split())) > _MAX_ELEMENTS:
            raise ValueError(f"a pattern may have up to {_MAX_ELEMENTS} elements")
        for reply in self.replies:
            check_template(reply, [str(number + 1) for number in range(size)])
        return self


class _Keyword(FilePart):
    words: Annotated[Phrases, Field(min_length=1)]
    rank: int = 0
    rules: list[_Rule] = Field(min_length=1, max_length=30)
    memories: list[_Rule] = Field([], max_length=10)


class _Script(FilePart):
    greeting: Line = "Hello. What is on your mind?"
    goodbye: Line = "Goodbye."
    quit: Phrases = Field([])
    expansions: dict[Phrase, Phrase] = Field({})  # of the user's words, before matching
    reflections: dict[Phrase, Phrase] = Field({})  # of the words that a reply copies
    keywords: list[_Keyword] = Field(min_length=1, max_length=500)
    neutral: Annotated[Lines, Field(min_length=1)]


class _Source(BaseModel):
    text: str = Field(max_length=_MAX_BYTES)


class _ElizaState(Request):
    memories: list[Annotated[str, Field(max_length=_MAX_REPLY_CHARS)]] = Field(
        [], max_length=_MAX_MEMORIES
    )
    # The next reply of each rule that was used lately, so that its replies take turns.
    uses: dict[Annotated[str, Field(max_length=20)], Annotated[int, Field(ge=0, le=50)]] = Field(
        {}, max_length=_RULES_REMEMBERED
    )


def read_pattern(pattern: str) -> list[Element]:
    return [
        int(part) if part.isdecimal() else frozenset(fold(part).split("|"))
        for part in pattern.split()
    ]


def decompose(pattern: Sequence[Element], words: Sequence[str]) -> tuple[int, ...] | None:
    """Where each element's words end. An earlier 0 takes as few words as it can."""

    @cache
    def rest(element: int, first: int) -> tuple[int, ...] | None:
        if element == len(pattern):
            return () if first == len(words) else None
        own = pattern[element]
        if own == 0:
            ends: Sequence[int] = range(first, len(words) + 1)
        elif isinstance(own, int):
            ends = [first + own] if first + own <= len(words) else []
        else:
            ends = [first + 1] if own.intersection(words[first : first + 1]) else []
        for end in ends:
            if (later := rest(element + 1, end)) is not None:
                return end, *later
        return None

    return rest(0, 0)


class Eliza(Agent[_ElizaState]):
    state_type = _ElizaState
    seconds_per_word = 2e-6

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._source = artifact.config(_Source).text
        self._script = script = parse_as(_Script, self._source)
        self._numbers = {fold(w): n for n, own in enumerate(script.keywords) for w in own.words}
        self._expansions = {fold(word): own for word, own in script.expansions.items()}
        self._reflections = {fold(word): own for word, own in script.reflections.items()}
        self._quits = set(map(fold, script.quit))

    def respond(
        self, text: str, state: _ElizaState, occasion: Occasion, confidence: float = 1.0
    ) -> Reply[_ElizaState]:
        if not text.strip():
            return Reply(self._script.greeting, DialogueAct.GREET, state)
        clauses = [words for own in _CLAUSE_END.split(plain(text)) if (words := self._words(own))]
        if clauses and fold(" ".join(clauses[-1])) in self._quits:
            return Reply(self._script.goodbye, DialogueAct.GOODBYE, _ElizaState(), done=True)
        state = state.model_copy(deep=True)
        for number, words in self._keywords(clauses):
            keyword = self._script.keywords[number]
            if reply := self._apply(keyword.rules, words, str(number), state):
                if memory := self._apply(keyword.memories, words, f"{number}m", state):
                    state.memories = [*state.memories, memory][-_MAX_MEMORIES:]
                return Reply(reply, DialogueAct.CHAT, state, topic=keyword.words[0])
        if state.memories:
            return Reply(state.memories.pop(0), DialogueAct.CHAT, state)
        return Reply(_in_turn(self._script.neutral, "neutral", state), DialogueAct.CHAT, state)

    def export(self) -> Iterator[bytes]:
        yield self._source.encode()

    def _words(self, clause: str) -> list[str]:
        written = JOINED_WORDS.findall(normalize(clause))
        expanded = (self._expansions.get(fold(word), word).split() for word in written)
        return [word for own in expanded for word in own][:_MAX_WORDS]

    def _keywords(self, clauses: Sequence[list[str]]) -> list[tuple[int, list[str]]]:
        """Each keyword with its first clause: the highest rank first, and then the earliest."""
        found: dict[int, list[str]] = {}
        for words in clauses:
            for word in words:
                if (number := self._numbers.get(fold(word))) is not None:
                    found.setdefault(number, words)
        ranked = sorted(found.items(), key=lambda own: -self._script.keywords[own[0]].rank)
        return ranked[:10]

    def _apply(
        self, rules: Sequence[_Rule], words: list[str], name: str, state: _ElizaState
    ) -> str | None:
        folded = list(map(fold, words))
        swapped = [
            self._reflections.get(key, word) for key, word in zip(folded, words, strict=True)
        ]
        for number, rule in enumerate(rules):
            if (ends := decompose(read_pattern(rule.pattern), folded)) is not None:
                spans = enumerate(zip((0, *ends), ends, strict=False), 1)
                parts: Mapping[str, str] = {str(n): " ".join(swapped[a:b]) for n, (a, b) in spans}
                reply = fill(_in_turn(rule.replies, f"{name}.{number}", state), parts)
                return re.sub(r" (?=[ ?.!,])", "", reply[:_MAX_REPLY_CHARS]).strip()
        return None


def _in_turn(replies: Sequence[str], rule: str, state: _ElizaState) -> str:
    turn = state.uses.pop(rule, 0) % len(replies)
    state.uses = dict([*state.uses.items(), (rule, turn + 1)][-_RULES_REMEMBERED:])
    return replies[turn]


def _import(path: Path, progress: Progress = ignore_progress) -> Trained:
    source, warnings = read_source(path, _MAX_BYTES)
    keywords = parse_as(_Script, source).keywords
    metrics = {"keywords": len(keywords), "rules": sum(len(own.rules) for own in keywords)}
    return Trained(Artifact(_Source(text=source), {}), metrics, warnings)


ELIZA = Algorithm[Params, Any](
    task=Task.DIALOGUE,
    name="eliza",
    summary="A chatbot that follows a script of keywords and patterns, as ELIZA did.",
    params=Params,
    load=Eliza,
    evaluator=DIALOGUE_EVALUATOR,
    importers={"eliza": _import},
    check_import=_import,
    exporters={"eliza": Eliza.export},
)
