"""Describes how two mentions stand to each other in a sentence, by words and by dependency path."""

from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.relations.extractor import Mention
from syntagma.text.normalize import fold

_LONGEST_GAP = 8  # words
_LONGEST_PATH = 5  # arcs
_CONTENT = frozenset({"NOUN", "VERB", "ADJ"})


class Context:
    """A pattern reads as text, such as `PER <nsubj work >obl:for ORG`."""

    def __init__(self, parse: Parse) -> None:
        self._parse = parse
        self._words = [fold(word) for word in parse.words]
        self._cases = {
            head - 1: self._words[word]
            for word, (head, relation) in enumerate(zip(parse.heads, parse.relations, strict=True))
            if relation == "case"
        }

    def patterns(self, subject: Mention, object_: Mention) -> list[str]:
        """Those that are specific enough to stand alone. One with no word of content gets one."""
        found = []
        between = self._between(subject, object_)
        if len(between) <= _LONGEST_GAP:
            has_content = any(self._parse.tags[word].upos in _CONTENT for word in between)
            found.append(self._wording(subject, object_, 0, 0 if has_content else 1))
        steps = self._path(subject, object_)
        if 1 < len(steps) < 2 * _LONGEST_PATH:
            found.append(" ".join([subject.label, *steps, object_.label]))
            keywords = [lemma for lemma in steps[1::2] if lemma != "*"]
            if len(keywords) == 1:  # the same word, whatever its arcs
                order = ">" if subject < object_ else "<"
                found.append(f"{subject.label} {order} {object_.label} through {keywords[0]}")
        return found

    def features(self, subject: Mention, object_: Mention) -> list[str]:
        """The conjunctions of Mintz et al. (2009), and their single words for a small corpus."""
        labels = f"{subject.label} {object_.label}"
        ordered = f"{labels} {'>' if subject < object_ else '<'}"
        between, steps = self._between(subject, object_), self._path(subject, object_)
        found = [ordered, f"{labels} path {' '.join(steps)}", f"{labels} arcs {len(steps)}"]
        found += [f"{labels} step {step}" for step in steps]
        found += [f"{labels} ends {' '.join(steps[-2:])}", f"{labels} starts {' '.join(steps[:2])}"]
        if len(between) <= _LONGEST_GAP:
            found += [self._wording(subject, object_, window, window) for window in range(3)]
        near = sorted({*between[:3], *between[-3:]})
        found += [f"{ordered} has {self._parse.lemmas[word].lower()}" for word in near]
        for role, own in (("subject", subject), ("object", object_)):
            before, after = (
                self._words[max(own.first - 1, 0) : own.first],
                self._words[own.end :][:1],
            )
            found += [f"{labels} {role} after {before}", f"{labels} {role} before {after}"]
        return found

    def _between(self, a: Mention, b: Mention) -> range:
        return range(min(a.end, b.end), max(a.first, b.first))

    def _wording(self, subject: Mention, object_: Mention, before: int, after: int) -> str:
        earlier, later = sorted([(subject, "subject"), (object_, "object")])
        first, end, words = earlier[0].first, later[0].end, self._words
        return " ".join(
            [
                *words[max(first - before, 0) : first],
                f"[{earlier[0].label} {earlier[1]}]",
                *words[earlier[0].end : later[0].first],
                f"[{later[0].label} {later[1]}]",
                *words[end : end + after],
            ]
        )

    def _path(self, subject: Mention, object_: Mention) -> list[str]:
        """Arcs and the lemmas between them, up from the subject and down to the object."""
        up, down = self._ancestors(subject), self._ancestors(object_)
        shared = set(up) & set(down)
        top = next(word for word in up if word in shared)
        up, down = up[: up.index(top)], down[: down.index(top)]
        steps = []
        for word in up:
            steps += [f"<{self._arc(word)}", self._lemma(self._parse.heads[word] - 1)]
        for word in reversed(down):
            steps += [f">{self._arc(word)}", self._lemma(word)]
        return steps[:-1]

    def _ancestors(self, mention: Mention) -> list[int]:
        """From the mention's head to the root."""
        inside, heads = range(mention.first, mention.end), self._parse.heads
        chain = [next(word for word in reversed(inside) if heads[word] - 1 not in inside)]
        while heads[chain[-1]]:
            chain.append(heads[chain[-1]] - 1)
        return chain

    def _arc(self, word: int) -> str:
        relation = self._parse.relations[word].partition(":")[0]
        return f"{relation}:{self._cases[word]}" if word in self._cases else relation

    def _lemma(self, word: int) -> str:
        is_name = self._parse.tags[word].upos in ("PROPN", "NUM")
        return "*" if is_name else self._parse.lemmas[word].lower()
