"""Joins the sources into one list of English word forms, with each form's likeliest lemma first."""

import tomllib
from collections import defaultdict
from functools import partial
from itertools import product
from pathlib import Path

from syntagma.tasks.parsing.lexicon.entries import WordForm
from syntagma.tasks.parsing.lexicon.slips import meant_spellings

from . import sources
from .inflection import BASE, ENDINGS, GERUND, PAST, PLURAL, features_of, spellings

_ADDITIONS = tomllib.loads((Path(__file__).parent / "additions.toml").read_text("utf-8"))
_PREFIXES = ("be", "co", "dis", "for", "fore", "inter", "mis", "off", "out", "over", "pre", "re")
_PREFIXES += ("sub", "un", "under", "up", "with")
_FREQUENT = 5  # uses in WordNet's tagged text
_PREFERENCE = 1000  # added to the uses of a lemma that must win
_EVERYDAY = 35  # SCOWL's level of a small dictionary
_USUAL = 60  # and of a spelling checker


def word_forms() -> list[WordForm]:
    forms = _Forms()
    forms.add_wordnet()
    forms.add_additions()
    forms.add_irregular_compounds()
    forms.add_regular_forms()
    forms.add_scowl_paradigms()
    forms.add_names()
    return forms.rows()


def _is_regular(past: str, lemma: str) -> bool:
    """WordNet also lists the forms that only double a letter or turn y into i."""
    return past.endswith("ed") and len(past) > len(lemma)


class _Forms:
    def __init__(self) -> None:
        self._levels = sources.scowl_levels("words")
        self._counts = sources.wordnet_counts()
        self._lemmas: defaultdict[str, set[str]] = defaultdict(set)
        self._irregular: defaultdict[tuple[str, str, str], list[str]] = defaultdict(list)
        self._certain: set[tuple[str, str]] = set()  # inflected, whether SCOWL has the forms or not
        self._verbs_by_past: defaultdict[str, set[str]] = defaultdict(set)  # irregular ones
        self._shortened: set[tuple[str, str]] = set()
        # For each form, its lemmas, parts of speech and features, and whether each is doubtful.
        self._readings: defaultdict[str, dict[tuple[str, str, str], bool]] = defaultdict(dict)

    def add_wordnet(self) -> None:
        for upos, lemmas in sources.wordnet_lemmas().items():
            for lemma in lemmas:
                if upos == "NOUN" and not lemma.islower():
                    self._add_lemma(lemma, "PROPN")
                else:
                    self._add_lemma(lemma, upos)
        for form, lemma, upos in sources.wordnet_exceptions():
            self._add_irregular(form, lemma, upos)
            if "-" in form and "-" in lemma:  # WordNet has "baby-sat", and writers "babysat"
                self._add_irregular(form.replace("-", ""), lemma.replace("-", ""), upos)

    def add_additions(self) -> None:
        for upos, lemmas in _ADDITIONS["regular"].items():
            for lemma in lemmas.split():
                self._add_lemma(lemma, upos)
                self._certain.add((lemma, upos))
        for upos, lemmas in _ADDITIONS["preferred"].items():
            self._counts.update({(lemma, upos): _PREFERENCE for lemma in lemmas.split()})
        for upos, lemmas in _ADDITIONS["invariable"].items():
            for lemma in lemmas.split():
                self._add(lemma, lemma, upos, BASE)
                self._add(lemma, lemma, upos, PLURAL)
                self._counts[lemma.lower(), upos] += _PREFERENCE
        for upos, lemmas in _ADDITIONS["irregular"].items():
            for form, lemma in lemmas.items():
                self._add_irregular(form, lemma, upos)
        for upos, lemmas in _ADDITIONS["shortened"].items():
            for lemma, forms in lemmas.items():
                for form in forms.split():
                    self._add(form, lemma, upos, BASE)
                    self._shortened.add((form, lemma))

    def add_irregular_compounds(self) -> None:
        """WordNet has "wrote" and "rewrote", and lacks "miswrote" and "fieldmice"."""
        pasts = {
            lemma: list(forms)
            for (lemma, _, feats), forms in self._irregular.items()
            if feats == PAST
        }
        for lemma, forms in sorted(pasts.items()):
            for prefix, form in product(_PREFIXES, forms):
                self._add_compound_verb(prefix, form, lemma)
        for lemma in sorted(self._lemmas["NOUN"] | self._levels.keys()):
            for start in range(2, len(lemma) - 2):
                for form in self._irregular.get((lemma[start:], "NOUN", PLURAL), ()):
                    whole = lemma[:start] + form
                    if whole in self._levels and whole not in self._readings:
                        self._add_lemma(lemma, "NOUN")
                        self._add_irregular(whole, lemma, "NOUN")

    def add_regular_forms(self) -> None:
        for upos in ENDINGS:
            for lemma in sorted(self._lemmas[upos]):
                self._inflect(lemma, upos)

    def add_scowl_paradigms(self) -> None:
        """SCOWL has no parts of speech, but a word that takes all a verb's endings is a verb."""
        usual = sorted(word for word, level in self._levels.items() if level <= _USUAL)
        for upos in ("VERB", "ADJ", "NOUN"):
            for word in usual:
                if self._explains_new_forms(word, upos):
                    self._add_lemma(word, upos)
                    self._inflect(word, upos)
        for word in usual:
            if not any(lemma.islower() for lemma, _, _ in self._readings.get(word, ())):
                self._add(word, word, "X", BASE)
        common = {word for word, level in self._levels.items() if level <= _EVERYDAY}
        for word in self._levels.keys() - self._readings.keys():
            if not common.isdisjoint(meant_spellings(word)):  # or it would be taken for a typo
                self._add(word, word, "X", BASE)

    def add_names(self) -> None:
        listed = sources.scowl_levels("upper", "proper-names", "abbreviations")
        names = {name for name in listed if not name.islower()} | self._lemmas["PROPN"]
        for name in sorted(names):
            self._add(name, name, "PROPN", BASE)
            for plural in {*spellings(name, "s"), name + "s"} & names:
                self._add(plural, name, "PROPN", PLURAL)

    def rows(self) -> list[WordForm]:
        def rank(form: str, reading: tuple[tuple[str, str, str], bool]) -> tuple[object, ...]:
            (lemma, upos, _), is_doubtful = reading
            count, level = self._counts[lemma.lower(), upos], self._levels.get(lemma, 100)
            is_other = (form, lemma) not in self._shortened
            return (
                is_other,
                is_doubtful,
                -count,
                level,
                lemma.isupper(),
                not lemma.islower(),
                reading,
            )

        return [
            WordForm(
                form=form,
                lemma=lemma,
                upos=upos,
                feats=feats,
                # "A hewn stone" has an adjective, and "it was hewn" a verb, whatever the tag.
                deprel="amod" if upos == "ADJ" and form in self._verbs_by_past else "_",
                common=self._levels.get(form, 100) <= _EVERYDAY,
            )
            for form, readings in sorted(self._readings.items())
            for (lemma, upos, feats), _ in sorted(readings.items(), key=partial(rank, form))
            if not self._yields_to_verb(form, lemma, upos)
        ]

    def _add(self, form: str, lemma: str, upos: str, feats: str, *, doubtful: bool = False) -> None:
        self._readings[form.lower()].setdefault((lemma, upos, feats), doubtful)

    def _add_lemma(self, lemma: str, upos: str) -> None:
        self._lemmas[upos].add(lemma)
        self._add(lemma, lemma, upos, BASE)

    def _add_irregular(self, form: str, lemma: str, upos: str) -> None:
        feats = features_of(form, lemma, upos)
        self._add(form, lemma, upos, feats)
        if feats == GERUND:
            self._add(form, form, "NOUN", BASE, doubtful=True)
        if feats == PAST and form.isalpha() and not _is_regular(form, lemma):
            self._verbs_by_past[form].add(lemma)
        if feats != BASE and form not in self._irregular[lemma, upos, feats]:
            self._irregular[lemma, upos, feats].append(form)

    def _add_compound_verb(self, prefix: str, form: str, lemma: str) -> None:
        if _is_regular(form, lemma):
            return
        whole, verb = prefix + form, prefix + lemma
        is_verb = verb in self._lemmas["VERB"] or {whole, verb, verb + "s"} <= self._levels.keys()
        if is_verb:
            self._add(whole, verb, "VERB", PAST, doubtful=whole in self._readings)
            self._add_lemma(verb, "VERB")
        elif whole not in self._levels and whole not in self._readings and prefix != "un":
            self._add(whole, verb, "VERB", PAST, doubtful=True)

    def _yields_to_verb(self, form: str, lemma: str, upos: str) -> bool:
        """A tagger often errs on a rare past form. The rarer word of its spelling must not win."""
        verbs = self._verbs_by_past.get(form)
        if not verbs or lemma != form or upos not in ("NOUN", "VERB") or self._counts[form, upos]:
            return False
        is_in_use = self._levels.get(spellings(form, "s")[0], 100) <= _EVERYDAY
        verb_count = max(self._counts[verb, "VERB"] for verb in verbs)
        return verb_count >= _FREQUENT and not (upos == "NOUN" and is_in_use)

    def _inflect(self, lemma: str, upos: str) -> None:
        """Adds the spellings that SCOWL has, or else the usual one where the form must exist."""
        is_certain = (lemma, upos) in self._certain or upos == "VERB"
        is_certain |= upos == "NOUN" and self._levels.get(lemma, 100) <= _EVERYDAY
        if upos == "NOUN" and lemma.endswith("ss"):  # it teaches that "-ss" is no plural ending
            self._add(lemma, lemma, upos, PLURAL)
        for feats, ending in ENDINGS[upos].items():
            has_irregular = bool(self._irregular.get((lemma, upos, feats)))
            possible = spellings(lemma, ending)
            forms = [form for form in possible if form in self._levels]
            if not forms and is_certain and not has_irregular:
                forms = possible if (lemma, upos) in self._certain else possible[:1]
            for form in forms:
                if has_irregular and form in self._lemmas[upos] and feats != PLURAL:
                    continue  # "seed" is not the past of "see"
                self._add(form, lemma, upos, feats, doubtful=has_irregular and feats != PLURAL)
                if feats == GERUND:
                    self._add(form, form, "NOUN", BASE, doubtful=True)
                if feats == GERUND and self._levels.get(lemma, 100) <= 10:
                    self._add(form[:-1], lemma, upos, feats, doubtful=True)  # as in "talkin"

    def _explains_new_forms(self, word: str, upos: str) -> bool:
        readings = self._readings.get(word, {})
        if word in self._lemmas[upos] or (readings and all(own[2] != BASE for own in readings)):
            return False
        found = {
            feats: [form for form in spellings(word, ending) if form in self._levels]
            for feats, ending in ENDINGS[upos].items()
        }
        if not all(found.values()):
            return False
        telling = found[PAST] if upos == "VERB" else next(iter(found.values()))
        return any(
            all(own[1] != upos for own in self._readings.get(form, ()))
            if upos == "VERB"
            else form not in self._readings
            for form in telling
        )
