"""A knowledge base: all that a model's file states, checked and ready for questions."""

from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cached_property

from syntagma.core.work import checked
from syntagma.tasks.semantics.knowledge.chaining import ForwardChaining, ground
from syntagma.tasks.semantics.knowledge.checking import World
from syntagma.tasks.semantics.knowledge.definition import Definition, located
from syntagma.tasks.semantics.knowledge.facts import Facts, Predicate, predicate_of
from syntagma.tasks.semantics.knowledge.rules import (
    Rule,
    RuleSet,
    rules_in,
    rules_of_inclusion,
    uses,
)
from syntagma.tasks.semantics.knowledge.tableau import (
    Concept,
    Terminology,
    conjuncts,
    inclusions_in,
    parts_of,
)
from syntagma.tasks.semantics.knowledge.tables import Tables
from syntagma.tasks.semantics.logic.limits import Steps
from syntagma.tasks.semantics.logic.reading import read_formula
from syntagma.tasks.semantics.logic.reduction import reduce, reduction_steps
from syntagma.tasks.semantics.logic.terms import (
    Constant,
    FormulaError,
    Individual,
    arguments_of,
    operands,
)
from syntagma.text.normalize import normalize

MAX_FORWARD_STEPS = 3_000_000


class KnowledgeBase:
    def __init__(self, definition: Definition) -> None:
        self.chaining = definition.chaining
        self.facts = Facts()
        self.tables = Tables(definition.tables, self.facts)
        self.warnings: list[str] = []
        self._synonyms = {normalize(name): own for name, own in definition.synonyms.items()}
        for number, text in enumerate(checked(definition.facts)):
            with located(f"facts[{number}]"):
                self._add_facts(text)
        stated: list[Rule] = []
        for number, text in enumerate(checked(definition.rules)):
            with located(f"rules[{number}]"):
                stated += rules_in(reduce(read_formula(text), reduction_steps()), text)
        RuleSet(stated).check()
        axioms = []
        for number, text in enumerate(checked(definition.concepts)):
            with located(f"concepts[{number}]"):
                axioms.append((text, inclusions_in(read_formula(text))))
        self.rules = self._with_concepts(stated, axioms)

        inclusions = [inclusion for _, own in axioms for inclusion in own]
        named = (part for pair in inclusions for side in pair for part in parts_of(side))
        vocabulary = [Predicate(part.name, 1 + len(part.parts)) for part in named if part.name]
        concluded = (p.value for rule in stated for p in rule.arguments if isinstance(p, Constant))
        self.world = World(
            dict.fromkeys(
                [*self.facts.individuals, *map(normalize, definition.individuals), *concluded]
            ),
            dict.fromkeys([*self.facts.rows, *self.rules.concluding, *vocabulary]),
            Terminology(inclusions),
        )
        premises = dict.fromkeys(used for rule in stated for used, _ in uses(rule.premise))
        missing = [used for used in premises if used not in self.world.predicates]
        self.warnings += [f"rules: {self.describe_unknown(used)}" for used in missing[:20]]

    @cached_property
    def closure(self) -> ForwardChaining:
        advice = "Set `chaining: backward`, or check for a rule that makes ever more numbers."
        steps = Steps("Forward chaining", MAX_FORWARD_STEPS, advice)
        return ForwardChaining(self.world, self.facts, self.rules, steps)

    def names_of(self, individual: Individual) -> list[str]:
        """What a question may call it."""
        name = str(self.tables.labels.get(individual, individual))
        return [name, *self._synonyms.get(name, ())]

    def describe_unknown(self, predicate: Predicate) -> str:
        known = [f"{name}/{arity}" for name, arity in checked(self.world.predicates)]
        wanted = f"{predicate.name[:60]}/{predicate.arity}"
        hint = "".join(f" Did you mean {close}?" for close in get_close_matches(wanted, known, 1))
        return f"No fact or rule gives the predicate {wanted}, so it holds of nothing.{hint}"

    def _add_facts(self, text: str) -> None:
        for atom in operands(read_formula(text), "&"):
            predicate, arguments = predicate_of(atom), arguments_of(atom)
            if not predicate or not all(isinstance(part, Constant) for part in arguments):
                raise FormulaError(
                    "A fact is a predicate of names and numbers, such as Likes(Ann,Rio). Quote a "
                    'name that looks like a variable, such as "a4". What is not stated is false.'
                )
            self.facts.add(predicate, ground(arguments, {}))

    def _with_concepts(
        self, stated: list[Rule], axioms: list[tuple[str, list[tuple[Concept, Concept]]]]
    ) -> RuleSet:
        """Axioms also classify the individuals, as far as rules can say what they mean."""
        implied = list(self._rules_of_axioms(stated, axioms))
        rules = RuleSet(stated + implied)
        cyclic = {rules.stratum_of[rule.predicate] for rule in rules.paradoxes()}
        unusable = {rule for rule in implied if rules.stratum_of[rule.predicate] in cyclic}
        if not unusable:
            return rules
        self.warnings += [
            f"concepts: {text[:80]!r} is in a cycle through a negation or `all`, so it serves "
            "subsumption, but does not classify the individuals."
            for text in sorted({rule.text for rule in unusable})[:20]
        ]
        return RuleSet(stated + [rule for rule in implied if rule not in unusable])

    def _rules_of_axioms(
        self, stated: list[Rule], axioms: list[tuple[str, list[tuple[Concept, Concept]]]]
    ) -> Iterator[Rule]:
        # What is a member only by a definition already has all that the definition requires.
        # Leaving out the rules that would say so again avoids most cycles.
        asserted = {name for name, _ in [*self.facts.rows, *(rule.predicate for rule in stated)]}
        asserted |= {part.name for _, own in axioms for part in conjuncts(own[0][1])}
        definitions = Counter(own[0][0] for _, own in axioms if len(own) == 2)
        for text, own in checked(axioms):
            left = own[0][0]
            is_only_defined = (
                len(own) == 2
                and left.kind == "name"
                and left.name not in asserted
                and definitions[left] == 1
            )
            for narrower, wider in own[1:] if is_only_defined else own:
                yield from rules_of_inclusion(narrower, wider, text)
