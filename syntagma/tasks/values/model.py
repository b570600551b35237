"""A value extractor that applies a rule set."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache, partial

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checked, slices
from syntagma.tasks.values.contacts import ContactFinder
from syntagma.tasks.values.extractor import (
    DEFAULT_LOCALE,
    TIME_TYPES,
    Extraction,
    TimeDirection,
    Value,
    ValueExtractor,
    ValueType,
)
from syntagma.tasks.values.rules.chart import ChartParser
from syntagma.tasks.values.rules.codes import is_inside_code
from syntagma.tasks.values.rules.frames import Frame, plain_decimal, total
from syntagma.tasks.values.rules.grammar import NOTHING, Grammar
from syntagma.tasks.values.rules.matches import Match
from syntagma.tasks.values.rules.patterns import MAX_TOKENS
from syntagma.tasks.values.rules.rule_set import Locale, RuleSet
from syntagma.tasks.values.rules.selection import Placed, best_matches
from syntagma.tasks.values.rules.tokens import Tokens, tokenize
from syntagma.tasks.values.times.tense import Tense, TenseReader
from syntagma.tasks.values.times.values import TimeResolver, contradicts_weekday
from syntagma.text.typography import read

_PARSERS = 16  # kept, each for the locales that have one set of traits
_WINDOW = 500  # tokens in the chart at once; a larger chart keeps the garbage collector busy
_MAX_WARNINGS = 10
_NO_CONVENTIONS = Locale()
_CUT = "The model's rules are too ambiguous for this text, so some values may be missing."


class RuleExtractor(ValueExtractor):
    seconds_per_word = 1.5e-6

    def __init__(self, rules: RuleSet, own_rules: RuleSet | None = None) -> None:
        self.rules = rules
        self.own_rules = own_rules or rules  # without those of the model that it extends
        self._muted = frozenset(rules.muted)
        self._contacts = ContactFinder(rules)
        self._tenses = TenseReader(rules)
        self._parser = lru_cache(_PARSERS)(
            lambda traits: ChartParser(Grammar(rules, traits), traits)
        )

    def extract(
        self,
        text: str,
        reference: date | None = None,
        locale: str = DEFAULT_LOCALE,
        prefer: TimeDirection | None = None,
    ) -> Extraction:
        conventions = self.conventions(locale)
        reading = read(text)
        contacts, rest = self._contacts.find(reading.text, conventions.calling_code)
        tokens = tokenize(rest, spaces_group_digits="space_groups" in conventions.traits)
        warnings: dict[str, None] = {}
        matches = self._matches(tokens, conventions, warnings)
        resolver = TimeResolver(reference, prefer and TimeDirection(prefer))
        values = list(self._values(rest, tokens, matches, resolver, conventions, warnings))
        if contacts:
            values = sorted(values + [own for own in contacts if own.rule not in self._muted])
        if reading.edits:
            spans = [reading.span(own.start, own.end) for own in values]
            values = [
                own._replace(start=start, end=end)
                for own, (start, end) in zip(values, spans, strict=True)
            ]
        return Extraction(values, list(warnings)[:_MAX_WARNINGS])

    def conventions(self, locale: str) -> Locale:
        """Those of the whole tag, or else of its region, or else of its language."""
        locales = self.rules.locales
        language, _, region = locale.partition("-")
        own = locales.get(locale) or locales.get(region or language)
        if own is None and locales:
            known = ", ".join(sorted(name for name in locales if name.isupper()))
            raise InvalidInputError(
                f"locale: the model does not know {locale!r}. Give a language with one of these "
                f"regions, as in en-GB, or add the locale to its rules: {known}."
            )
        return own or _NO_CONVENTIONS

    def _matches(
        self, tokens: Tokens, conventions: Locale, warnings: dict[str, None]
    ) -> Iterator[Placed]:
        parser = self._parser(frozenset(conventions.traits))
        waiting: list[Placed] = []
        for window in slices(len(tokens.words), _WINDOW):
            parse = parser.parse(tokens, window.start, window.stop)
            if parse.is_cut:
                warnings[_CUT] = None
            waiting += (own for own in parse.matches if self._is_allowed(tokens, *own))
            chosen = best_matches(waiting)
            if window.stop == len(tokens.words):
                yield from chosen
                return
            # The last choices may yet lose to matches of the next window.
            settled = [own for own in chosen if own[0] < window.stop - 4 * MAX_TOKENS]
            yield from settled
            done = settled[-1][0] + settled[-1][1].mentions[-1].end if settled else 0
            done = max(done, window.stop - 6 * MAX_TOKENS)
            waiting = [own for own in waiting if own[0] + own[1].mentions[0].first >= done]

    def _is_allowed(self, tokens: Tokens, start: int, match: Match) -> bool:
        rule = match.production.rule
        if rule.kind != NOTHING and is_inside_code(tokens, start, match):
            return False
        end = start + match.length
        return not rule.unless_past or self._tenses.at(tokens.words, start, end) is not Tense.PAST

    def _values(
        self,
        text: str,
        tokens: Tokens,
        matches: Iterator[Placed],
        resolver: TimeResolver,
        conventions: Locale,
        warnings: dict[str, None],
    ) -> Iterator[Value]:
        for start, match in checked(matches):
            rule = match.production.rule
            if rule.kind == NOTHING or match.rule in self._muted:
                continue
            kind, found = ValueType(rule.kind), []
            for first, end, frame in match.mentions:
                span = tokens.span(start + first, start + end)
                value = Value(*span, kind, "", mod=frame.get("mod"), rule=match.rule)
                if kind not in TIME_TYPES:
                    found.append(self._amount(value, frame, conventions))
                    continue
                tense = partial(self._tenses.at, tokens.words, start + first, start + end)
                written = text[value.start : value.end]
                try:
                    found.append(resolver.resolve(value, frame, start + end, tense))
                except (ValueError, ArithmeticError):
                    warnings[f"{written!r} is not a possible {kind}, so it is left out."] = None
                    continue
                if contradicts_weekday(found[-1], frame):
                    warnings[f"The weekday in {written!r} does not match its date."] = None
            found = [value for value in found if value.value]
            if rule.op == "range" and len(found) == 2:
                found[0] = found[0]._replace(opens_range=True)
            yield from found

    def _amount(self, blank: Value, frame: Frame, conventions: Locale) -> Value:
        value = frame.get("value") or (plain_decimal(total(frame)) if "amount" in frame else "")
        unit = frame.get("unit")
        if unit and blank.type is ValueType.MONEY:
            usual = self.rules.locales.get("default", _NO_CONVENTIONS).currencies
            unit = conventions.currencies.get(unit) or usual.get(unit, unit)
        return Value(blank.start, blank.end, blank.type, value, unit, blank.mod, rule=blank.rule)
